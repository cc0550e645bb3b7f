"""Shares and averages that the class as a whole cannot meet."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from solver.diagnosis.statements import conflict_about
from solver.evaluator.figures import figure
from solver.evaluator.rules import exact
from solver.problem import Problem, Rule
from solver.result import Conflict
from solver.wording import figure_name, figure_text, limits_text, listing

MOST_STEPS = 20_000


def class_wide_conflicts(problem: Problem) -> Iterator[Conflict]:
    """Companies cannot all be above, or all below, the figure of the class that they make up."""
    every = set(problem.companies)
    for limit in problem.limits:
        rule = limit.rule
        if rule.measure == "count" or (rule.companies is not None and every - set(rule.companies)):
            continue
        others = problem.others if rule.brigade else ()
        everyone = [*problem.alphas, *(s.alpha for s in others if s.company in every)]
        overall = figure(problem, rule, everyone)
        for end, sign, words in ((rule.min, 1, "at least"), (rule.max, -1, "at most")):
            if overall is not None and end is not None and sign * (exact(end) - overall) > 0:
                decimals = 6 if round(float(overall), 2) == end else 2
                text = (
                    f"The {figure_name(rule)} is {figure_text(rule, overall, decimals)} overall, "
                    f"so it cannot be {words} {figure_text(rule, end, 6)} in every company."
                )
                yield conflict_about(text, [limit])


def share_conflicts(problem: Problem) -> Iterator[Conflict]:
    """People come whole, so a band of shares allows only some counts at each company size."""
    everywhere = [
        limit for limit in problem.limits if limit.rule.companies is None and not limit.rule.brigade
    ]
    sizes = [limit for limit in everywhere if limit.rule.is_size]
    smallest = max((math.ceil(each.rule.min or 0) for each in sizes), default=0)
    caps = [math.floor(each.rule.max) for each in sizes if each.rule.max is not None]
    students, companies = len(problem.students), len(problem.companies)
    allowed = range(smallest, min([*caps, students - smallest * (companies - 1)]) + 1)
    if (
        not smallest
        or students > companies * (allowed.stop - 1)
        or not 0 < len(allowed) * companies <= MOST_STEPS
    ):
        return
    for limit in everywhere:
        if limit.rule.measure == "share" and (text := _whole_shares(problem, limit.rule, allowed)):
            yield conflict_about(text, [*sizes, limit])


def _whole_shares(problem: Problem, rule: Rule, sizes: range) -> str | None:
    low, high = (
        Fraction(exact(rule.min or 0)),
        Fraction(exact(100 if rule.max is None else rule.max)),
    )
    students, companies = len(problem.students), len(problem.companies)
    members = len(problem.columns.group(rule.of) & problem.alphas)
    if not low * students <= 100 * members <= high * students:
        return None  # the class-wide figure says it more simply
    fewest = {size: math.ceil(low * size / 100) for size in sizes}
    most = {size: math.floor(high * size / 100) for size in sizes}
    usable = [size for size in sizes if fewest[size] <= most[size]]
    size, larger = divmod(students, companies)
    even = [size + (place < larger) for place in range(companies)]
    if set(even) <= set(usable) and sum(map(fewest.__getitem__, even)) <= members <= sum(
        map(most.__getitem__, even)
    ):
        return None
    needed = _least_total({size: fewest[size] for size in usable}, students, companies)
    room = -_least_total({size: -most[size] for size in usable}, students, companies)
    span = f"{sizes[0]}" if len(sizes) == 1 else f"{sizes[0]} to {sizes[-1]}"
    start = f"With {span} students in a company, a {figure_name(rule)} of {limits_text(rule)}"
    if math.isinf(needed):
        if not usable:
            return f"{start} comes to no whole number of students."
        return (
            f"{start} is possible only in companies of {listing(usable)}, "
            f"and {companies} of those cannot make {students:,}."
        )
    if members < needed:
        return f"{start} takes at least {needed:,.0f} of them in all; the class has {members:,}."
    if members > room:
        return f"{start} leaves room for {room:,.0f} of them in all; the class has {members:,}."
    return None


def _least_total(by_size: dict[int, int], students: int, companies: int) -> float:
    """The least sum of `by_size` over any sizes of companies that add up to the class."""
    least = np.full(students + 1, np.inf)
    least[0] = 0
    for _ in range(companies):
        grown = np.full(students + 1, np.inf)
        for size, amount in by_size.items():
            np.minimum(grown[size:], least[:-size] + amount, out=grown[size:])
        least = grown
    return float(least[students])
