"""The figures of companies and of whole plans."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from solver.errors import InputError
from solver.geography import average_distance
from solver.problem import Plan, Problem, Rule
from solver.student import Student
from solver.wording import listing

Members = Mapping[int, Collection[str]]
"""The alphas in each company."""
ScoreSums = dict[str, dict[int, tuple[int, int]]]
"""By score and company: the total in the score's units, and how many members have one."""


@dataclass(frozen=True)
class ScoreBalance:
    """How even one score is. The gaps are summed over unordered pairs of companies."""

    sd_of_averages: float
    average_gaps: float
    total_gaps: float


def members_under(problem: Problem, plan: Plan) -> dict[int, list[str]]:
    if missing := problem.alphas - plan.keys():
        raise InputError(f"The plan has no company for {listing(sorted(missing))}. Add them.")
    if extra := plan.keys() - problem.alphas:
        raise InputError(
            f"The plan lists {listing(sorted(extra))}, not in this class. Remove them from it."
        )
    if unknown := set(plan.values()).difference(problem.companies):
        named = problem.names.companies(unknown)
        raise InputError(f"The plan uses unknown {named}. Correct the plan.")
    members: dict[int, list[str]] = {company: [] for company in problem.companies}
    for alpha, company in plan.items():
        members[company].append(alpha)
    return members


def current_members(students: Iterable[Student]) -> dict[int, list[str]]:
    members: dict[int, list[str]] = {}
    for student in students:
        if student.company is not None:
            members.setdefault(student.company, []).append(student.alpha)
    return dict(sorted(members.items()))


def figure(problem: Problem, rule: Rule, alphas: Collection[str]) -> Fraction | int | None:
    """What the rule measures among these students, or None where they have no such figure."""
    if rule.measure == "average":
        score = problem.columns.score(rule.of)
        known = [score.units[alpha] for alpha in alphas if alpha in score.units]
        return Fraction(sum(known), len(known) * score.scale) if known else None
    count = len(problem.columns.group(rule.of).intersection(alphas))
    if rule.measure == "count":
        return count
    return Fraction(100 * count, len(alphas)) if alphas else None


def figures(problem: Problem, rule: Rule, members: Members) -> dict[int, Fraction | int | None]:
    others = current_members(problem.others) if rule.brigade else {}
    return {
        company: figure(problem, rule, [*alphas, *others[company]] if company in others else alphas)
        for company, alphas in members.items()
    }


def flows(problem: Problem, plan: Plan) -> Counter[tuple[int, int]]:
    """How many students go from each old company to each new one."""
    return Counter((s.company, plan[s.alpha]) for s in problem.students if s.company is not None)


def pairs_among(head_counts: Iterable[int]) -> int:
    return sum(count * (count - 1) // 2 for count in head_counts)


def stayers_in(flow: Mapping[tuple[int, int], int]) -> int:
    return sum(count for (old, new), count in flow.items() if old == new)


def score_sums(problem: Problem, members: Members) -> ScoreSums:
    sums: ScoreSums = {}
    for name in problem.balanced_scores:
        units = problem.columns.score(name).units
        known = {c: [units[a] for a in alphas if a in units] for c, alphas in members.items()}
        sums[name] = {company: (sum(each), len(each)) for company, each in known.items()}
    return sums


def balance_from(problem: Problem, sums: ScoreSums) -> dict[str, ScoreBalance]:
    found = {}
    for name, companies in sums.items():
        scale = problem.columns.score(name).scale
        averages = [total / (count * scale) for total, count in companies.values() if count]
        total_gaps = _sum_of_gaps(total for total, _ in companies.values()) / scale
        found[name] = ScoreBalance(_deviation(averages), _sum_of_gaps(averages), total_gaps)
    return found


def balance(problem: Problem, members: Members) -> dict[str, ScoreBalance]:
    return balance_from(problem, score_sums(problem, members))


def _sum_of_gaps(values: Iterable[float]) -> float:
    """Each step between neighbours is part of the gap of every pair that straddles it."""
    ordered = sorted(values)
    steps = enumerate(pairwise(ordered), 1)
    return float(sum((high - low) * below * (len(ordered) - below) for below, (low, high) in steps))


def _deviation(values: list[float]) -> float:
    if len(values) < 2:
        return 0.0
    offsets = [value - values[0] for value in values]  # so that equal values give exactly 0
    mean = math.fsum(offsets) / len(offsets)
    return math.sqrt(math.fsum((each - mean) ** 2 for each in offsets) / (len(offsets) - 1))


def home_spread(problem: Problem, alphas: Iterable[str]) -> float | None:
    """Average miles between these students' home towns, over those that are known."""
    homes = (problem.by_alpha[alpha].home for alpha in sorted(alphas))
    return average_distance([home for home in homes if home])
