"""Ready-made rules that count every class, so that nobody has to work out lists of companies."""

import heapq
from dataclasses import replace

from scenarios.models import Scenario
from scenarios.operations.errors import Invalid
from scenarios.pages.scenario.typed_rules import TypedRule
from scenarios.queries.problems import scenario_problem
from solver import Rule
from solver.evaluator.figures import figures

BRIGADE_RULES = {
    "sapr_guide": "A SAPR guide in every company",
    "international": "International students where there are fewest",
}


def with_brigade_rule(scenario: Scenario, typed: list[TypedRule], group: str) -> list[TypedRule]:
    """The ready-made rules take the place of those that count this group."""
    if group not in BRIGADE_RULES:
        raise Invalid("Choose one of the rules that are offered.")
    rule = Rule("count", group, min=1, brigade=True)
    made = [rule] if group == "sapr_guide" else _spread(scenario, rule)
    old = [each.subject.measure == "count" and each.subject.of == group for each in typed]
    at = old.index(True) if any(old) else len(typed)
    kept = [each for each, replaced in zip(typed, old, strict=True) if not replaced]
    return [*kept[:at], *map(TypedRule.spelling, made), *kept[at:]]


def _spread(scenario: Scenario, rule: Rule) -> list[Rule]:
    """Rules for an even spread. A company that other classes already overfill gets nobody."""
    problem = scenario_problem(scenario, [rule])
    if not problem.companies:
        return [rule]
    empty: dict[int, list[str]] = {company: [] for company in problem.companies}
    held = {company: int(count or 0) for company, count in figures(problem, rule, empty).items()}
    low, high = _levels(list(held.values()), len(problem.columns.group(rule.of) & problem.alphas))
    even = replace(rule, min=low or None, max=high)
    full = tuple(company for company, count in held.items() if count > high)
    if not full:
        return [even]
    others = tuple(company for company in held if company not in full)
    return [replace(even, companies=others), Rule("count", rule.of, max=0, companies=full)]


def _levels(counts: list[int], arriving: int) -> tuple[int, int]:
    """The lowest count, and the highest reached, once each arrival joins the emptiest company."""
    heapq.heapify(counts)
    highest = counts[0]
    for _ in range(arriving):
        highest = counts[0] + 1
        heapq.heapreplace(counts, highest)
    return counts[0], highest
