"""Which companies are open to each student, and who must move as one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from solver.options import Goal
from solver.problem import Problem
from solver.student import Student


def closed_to(problem: Problem, student: Student, goal: Goal) -> set[int]:
    """The companies that the student has been in and may not be in again."""
    closed = set(student.former_companies) if problem.no_return else set()
    if student.company is not None:
        closed.discard(student.company)
        if problem.must_leave(goal):
            closed.add(student.company)
    return closed - {problem.pinned.get(student.alpha)}


def restricted_students(problem: Problem) -> dict[str, set[int]]:
    """The companies left by pins, battalion ties and partners in other classes, by alpha."""
    left: dict[str, set[int]] = defaultdict(lambda: set(problem.companies))
    for pin in problem.pins:
        left[pin.alpha].difference_update(pin.not_in)
        if pin.company is not None:
            left[pin.alpha] &= {pin.company}
    battalions = defaultdict(set)
    for company in problem.companies:
        battalions[problem.battalion_of(company)].add(company)
    for alpha, old in problem.tied.items():
        left[alpha] &= battalions[problem.battalion_of(old)] - {old}
    for pair in problem.binding_pairs:
        for alpha, partner in ((pair.alpha_1, pair.alpha_2), (pair.alpha_2, pair.alpha_1)):
            if partner not in problem.alphas:
                there = {problem.by_alpha[partner].company}
                left[alpha] = left[alpha] - there if pair.kind == "apart" else left[alpha] & there
    return dict(left)


def open_to(problem: Problem, alphas: list[str], goal: Goal) -> dict[str, set[int]]:
    restricted = restricted_students(problem)
    return {
        alpha: restricted.get(alpha, set(problem.companies))
        - closed_to(problem, problem.by_alpha[alpha], goal)
        for alpha in alphas
    }


def units_of(alphas: Iterable[str], linked: Mapping[str, tuple[str, ...]]) -> list[tuple[str, ...]]:
    """The `chains` that these students are in, and the rest each alone, in order of alpha."""
    firsts = {linked.get(alpha, (alpha,))[0] for alpha in alphas}
    return [linked.get(alpha, (alpha,)) for alpha in sorted(firsts)]


def chains(problem: Problem) -> dict[str, tuple[str, ...]]:
    """For each student of a keep-together pair, everyone they are linked to, themselves too."""
    linked: dict[str, set[str]] = {}
    for pair in problem.binding_pairs:
        if pair.kind == "together" and {pair.alpha_1, pair.alpha_2} <= problem.alphas:
            sets = (linked.setdefault(alpha, {alpha}) for alpha in (pair.alpha_1, pair.alpha_2))
            small, large = sorted(sets, key=len)
            large |= small
            linked.update(dict.fromkeys(small, large))
    ordered = {id(chain): chain for chain in linked.values()}
    frozen = {key: tuple(sorted(chain)) for key, chain in ordered.items()}
    return {alpha: frozen[id(chain)] for alpha, chain in linked.items()}
