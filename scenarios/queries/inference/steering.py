"""How far a scenario's author chooses who is in a company, rather than leaving it to the solver.

Nothing here reads a confidential value of any one student.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from solver import Problem, Rule

# Up to this share of a company, chosen students are hidden among those whom the solver adds.
MOST_CHOSEN = 1 / 4

Places = dict[int, float]
"""A number of students for each company."""


def company_sizes(problem: Problem) -> dict[int, int]:
    """The even size, or less where the rules on size hold a company below it."""
    everyone, even = len(problem.students), len(problem.students) // len(problem.companies)
    least, most = dict.fromkeys(problem.companies, 0), dict.fromkeys(problem.companies, even)
    for rule in (limit.rule for limit in problem.limits if limit.rule.is_size):
        for company in _companies_of(problem, rule):
            least[company] = max(least[company], math.ceil(rule.min or 0))
            if rule.max is not None:
                most[company] = min(most[company], 0 if rule.brigade else int(rule.max))
    spare = everyone - sum(least.values())
    # With none to spare the sizes clash, whoever is where.
    return {c: min(most[c], least[c] + spare) if spare >= 0 else most[c] for c in most}


def is_steered(problem: Problem) -> bool:
    """Whether a company is so small, or so largely chosen, that its figures tell of people."""
    sizes, chosen = company_sizes(problem), chosen_places(problem)
    return any(max(1, chosen[company]) > MOST_CHOSEN * size for company, size in sizes.items())


def chosen_places(problem: Problem) -> Places:
    """The most places in each company that the pins and the open rules can give to chosen students.

    A student who is left two companies counts a half in each.
    """
    places: Places = dict.fromkeys(problem.companies, 0.0)
    sizes = company_sizes(problem)
    spelt_out = (replace(r, of=of) for r in problem.rules for of in problem.columns.expand(r.of))
    rules = (rule for rule in spelt_out if not problem.is_confidential(rule.of))
    local = (rule for rule in rules if is_local(problem, rule) and not rule.is_size)
    by_rules = (each for rule in local for each in _sent_by(problem, rule, sizes))
    for students, companies in (*_pinned(problem), *by_rules):
        for company in companies:
            places[company] += students / len(companies)
    return places


def is_local(problem: Problem, rule: Rule) -> bool:
    """Whether the rule holds in some companies only."""
    return _companies_of(problem, rule) != set(problem.companies)


def _companies_of(problem: Problem, rule: Rule) -> set[int]:
    return set(problem.companies).intersection(rule.companies or problem.companies)


def _pinned(problem: Problem) -> Iterator[tuple[float, set[int]]]:
    left: dict[str, set[int]] = defaultdict(lambda: set(problem.companies))
    for pin in problem.pins:
        left[pin.alpha] -= set(pin.not_in)
        if pin.company is not None:
            left[pin.alpha] &= {pin.company}
    return ((1, companies) for companies in left.values())


def _sent_by(
    problem: Problem, rule: Rule, sizes: dict[int, int]
) -> Iterator[tuple[float, set[int]]]:
    """A rule on a small group is a pin by another name: it draws them in, or sends them away."""
    inside = _companies_of(problem, rule)
    if rule.measure == "average":  # an extreme one picks the whole company
        yield from ((sizes[company], {company}) for company in inside)
        return
    group = problem.columns.group(rule.of) & problem.alphas
    room = 0.0
    for company in inside:
        least, most = head_count_limits(rule, sizes[company])
        room += most
        yield least, {company}
    yield max(0.0, len(group) - room), set(problem.companies) - inside
    # A cap on nearly everyone leaves the company to the few who are not in the group.
    for company in inside:
        others = sizes[company] - head_count_limits(rule, sizes[company])[1]
        if len(problem.students) - len(group) < 2 * others * len(inside):
            yield others, {company}


def head_count_limits(rule: Rule, size: int) -> tuple[int, int]:
    """The fewest and the most of its group that a rule allows a company of this size."""
    scale = size / 100 if rule.measure == "share" else 1
    most = size if rule.max is None else math.floor(rule.max * scale + 1e-9)
    return max(0, math.ceil((rule.min or 0) * scale - 1e-9)), min(most, size)
