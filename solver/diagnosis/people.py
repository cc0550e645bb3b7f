"""Students whom pins, ties and pairs leave nowhere to go."""

from collections import defaultdict
from collections.abc import Iterator

from solver.choices import chains, open_to, restricted_students
from solver.diagnosis.statements import conflict_about
from solver.options import Goal
from solver.problem import Problem
from solver.result import Conflict
from solver.wording import (
    companies_text,
    listing,
)


def stranded_students(problem: Problem, goal: Goal) -> Iterator[Conflict]:
    linked = chains(problem)
    at_risk = set(restricted_students(problem)) | set(linked)
    at_risk.update(
        student.alpha
        for student in problem.students
        if len(student.former_companies) + 1 >= len(problem.companies)
    )
    left = open_to(problem, sorted(at_risk), goal)
    for unit in sorted({linked.get(alpha, (alpha,)) for alpha in at_risk}):
        if not set.intersection(*(left[alpha] for alpha in unit)):
            yield _stranded(problem, goal, unit, left)
            return  # one is enough to show the kind; the next is found once it is mended


def _stranded(
    problem: Problem, goal: Goal, unit: tuple[str, ...], left: dict[str, set[int]]
) -> Conflict:
    if alone := [alpha for alpha in unit if not left[alpha]]:
        reasons, confidential = _reasons(problem, goal, alone[0])
        text = f"No company is open to {alone[0]}, who {listing(reasons)}."
        return conflict_about(text, [], alone[:1], confidential)
    options = "; ".join(f"{alpha} may go to {companies_text(left[alpha])}" for alpha in unit[:6])
    text = f"{listing(unit)} must be together, but no company is open to them all: {options}."
    return conflict_about(text, [], unit, confidential=True)


def _reasons(problem: Problem, goal: Goal, alpha: str) -> tuple[list[str], bool]:
    student = problem.by_alpha[alpha]
    reasons = [
        f"is pinned to company {pin.company}"
        if pin.company is not None
        else f"must avoid {companies_text(pin.not_in)}"
        for pin in problem.pins
        if pin.alpha == alpha
    ]
    if alpha in problem.tied:
        battalion = problem.battalion_of(problem.tied[alpha])
        reasons.append(f"must leave company {student.company} but stay in battalion {battalion}")
    elif alpha not in problem.pinned and student.company is not None and goal != "min":
        reasons.append(f"must leave company {student.company}")
    if problem.no_return and student.former_companies and alpha not in problem.pinned:
        reasons.append(f"may not return to {companies_text(student.former_companies)}")
    partners = [
        f"must be {'apart from' if pair.kind == 'apart' else 'with'} {partner} "
        f"in company {problem.by_alpha[partner].company}"
        for pair in problem.binding_pairs
        if alpha in (pair.alpha_1, pair.alpha_2)
        for partner in {pair.alpha_1, pair.alpha_2} - problem.alphas
    ]
    return reasons + partners, bool(partners)


def chains_with_couples(problem: Problem) -> Iterator[Conflict]:
    linked = chains(problem)
    for pair in problem.binding_pairs:
        if pair.kind == "apart" and pair.alpha_2 in linked.get(pair.alpha_1, ()):
            path = _path(problem, pair.alpha_1, pair.alpha_2)
            text = (
                f"{pair.alpha_1} and {pair.alpha_2} must be apart, but keep-together pairs "
                f"put them in one company: {' with '.join(path)}."
            )
            yield conflict_about(text, [], path, confidential=True)


def _path(problem: Problem, start: str, end: str) -> list[str]:
    """The shortest run of keep-together pairs from one student to the other."""
    partners = defaultdict(list)
    for pair in problem.binding_pairs:
        if pair.kind == "together":
            partners[pair.alpha_1].append(pair.alpha_2)
            partners[pair.alpha_2].append(pair.alpha_1)
    paths, queue = {start: [start]}, [start]
    for alpha in queue:
        for partner in sorted(set(partners[alpha]) - paths.keys()):
            paths[partner] = [*paths[alpha], partner]
            queue.append(partner)
    return paths[end]
