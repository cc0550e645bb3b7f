"""Students whom pins, ties and pairs leave nowhere to go."""

from collections import defaultdict
from collections.abc import Iterator

from solver.choices import chains, open_to, restricted_students, units_of
from solver.diagnosis.statements import conflict_about, pin_text, tie_text
from solver.options import Goal
from solver.problem import Pair, Problem
from solver.result import Conflict
from solver.wording import listing

CHOICES_SHOWN = 6


def stranded_students(problem: Problem, goal: Goal) -> Iterator[Conflict]:
    linked = chains(problem)
    at_risk = set(restricted_students(problem)) | set(linked)
    at_risk.update(
        student.alpha
        for student in problem.students
        if len(student.former_companies) + 1 >= len(problem.companies)
    )
    left = open_to(problem, sorted(at_risk), goal)
    for unit in units_of(at_risk, linked):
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
    narrowest = sorted(unit, key=lambda alpha: len(left[alpha]))[:CHOICES_SHOWN]
    options = "; ".join(
        f"{alpha} may go to {problem.names.companies(left[alpha])}" for alpha in narrowest
    )
    text = f"{listing(unit)} must be together, but no company is open to them all: {options}."
    return conflict_about(text, [], unit, confidential=True)


def _reasons(problem: Problem, goal: Goal, alpha: str) -> tuple[list[str], bool]:
    student = problem.by_alpha[alpha]
    pins = dict.fromkeys(pin for pin in problem.pins if pin.alpha == alpha)
    reasons = [f"must {pin_text(pin, problem.names)}" for pin in pins]
    if alpha in problem.tied:
        reasons.append(f"must {tie_text(problem, alpha)}")
    elif alpha not in problem.pinned and student.company is not None and problem.must_leave(goal):
        reasons.append(f"must leave {problem.names.company(student.company)}")
    if problem.no_return and student.former_companies and alpha not in problem.pinned:
        reasons.append(f"may not return to {problem.names.companies(student.former_companies)}")
    partners = [
        f"must be {'apart from' if pair.kind == 'apart' else 'with'} {partner} "
        f"in {problem.names.company(problem.by_alpha[partner].company or 0)}"
        for pair in problem.binding_pairs
        if alpha in (pair.alpha_1, pair.alpha_2)
        for partner in {pair.alpha_1, pair.alpha_2} - problem.alphas
    ]
    return reasons + partners, bool(partners)


def chains_with_couples(problem: Problem) -> Iterator[Conflict]:
    """The first couple in each chain; the next is found once it is mended."""
    first_of = {alpha: chain[0] for alpha, chain in chains(problem).items()}
    partners, couples = defaultdict(list), dict[str, Pair]()
    for pair in problem.binding_pairs:
        if pair.kind == "together":
            partners[pair.alpha_1].append(pair.alpha_2)
            partners[pair.alpha_2].append(pair.alpha_1)
        elif pair.alpha_1 in first_of and first_of[pair.alpha_1] == first_of.get(pair.alpha_2):
            couples.setdefault(first_of[pair.alpha_1], pair)
    for pair in couples.values():
        path = _path(partners, pair.alpha_1, pair.alpha_2)
        text = (
            f"{pair.alpha_1} and {pair.alpha_2} must be apart, but keep-together pairs "
            f"put them in one company: {' with '.join(path)}."
        )
        yield conflict_about(text, [], path, confidential=True)


def _path(partners: dict[str, list[str]], start: str, end: str) -> list[str]:
    """The shortest run of keep-together pairs from one student to the other."""
    toward_end, queue = {end: end}, [end]
    for alpha in queue:
        for partner in sorted(partners[alpha]):
            if partner not in toward_end:
                toward_end[partner] = alpha
                queue.append(partner)
    path = [start]
    while path[-1] != end:
        path.append(toward_end[path[-1]])
    return path
