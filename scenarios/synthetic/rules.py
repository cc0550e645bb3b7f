"""Tolerances like the paper's for a synthetic class."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor

from scenarios.files.rule_tables import RuleEntry
from scenarios.files.rules_file import RulesFile
from scenarios.synthetic.classes import SyntheticClass, international_companies
from solver.evaluator.figures import current_members, figure
from solver.problem import Problem, Rule

USUAL_SIZE = 36


def paper_rules(synthetic: SyntheticClass, tight: bool = False) -> RulesFile:
    """Tight rules leave about as little room as whole students allow."""
    problem = Problem(synthetic.students, synthetic.companies)
    hosts = international_companies(synthetic.year, synthetic.companies)
    rules = [*_counts(problem, tight, hosts), *_averages(problem, tight), *_shares(problem, tight)]
    rules += _sport_caps(problem, tight)
    if len(synthetic.companies) == 2:
        rules = [_allowing_exchange(problem, rule) for rule in rules]
    return RulesFile(tuple(map(RuleEntry, rules)), companies=synthetic.companies)


def _each(problem: Problem, of: str) -> float:
    return len(problem.columns.group(of)) / len(problem.companies)


def _counts(problem: Problem, tight: bool, hosts: tuple[int, ...]) -> Iterator[Rule]:
    size, room = _each(problem, "students"), 0 if tight else 1
    yield Rule("count", "students", floor(size * (1 - 0.09 * room)), ceil(size * (1 + 0.14 * room)))
    for flag in ("task_force", "prior_service"):
        each = _each(problem, flag)
        yield Rule("count", flag, max(0, floor(each) - room), ceil(each) + room)
    if _each(problem, "sapr_guide") >= 1:
        yield Rule("count", "sapr_guide", 1)
    if len(problem.columns.group("international")) == len(hosts):
        yield Rule("count", "international", 1, 1, hosts)


def _averages(problem: Problem, tight: bool) -> Iterator[Rule]:
    # Fewer members give coarser averages.
    coarseness = max(1, USUAL_SIZE / _each(problem, "students"))
    for score in ("aom", "mom", "prt"):
        exact = figure(problem, Rule("average", score), problem.alphas)
        if exact is None:
            continue
        average = float(exact)
        if score == "prt":
            room = (0.3 if tight else 3) * coarseness
            yield Rule("average", score, round(average - room, 1), round(average + room, 1))
        else:
            room = max(1, (0.005 if tight else 0.08) * average) * coarseness
            yield Rule("average", score, floor(average - room), ceil(average + room))


def _shares(problem: Problem, tight: bool) -> Iterator[Rule]:
    """Bands in tenths of a percent, widened until whole students can fill them."""
    for of in ("gender:M", "race:White"):
        members = len(problem.columns.group(of))
        middle = round(1000 * members / len(problem.students))
        room = 25 if tight else 90
        while not _fillable(problem, members, middle - room, middle + room):
            room += 5
        yield Rule("share", of, max(0, middle - room) / 10, min(1000, middle + room) / 10)


def _fillable(problem: Problem, members: int, low: int, high: int) -> bool:
    size, larger = divmod(len(problem.students), len(problem.companies))
    sizes = [size + 1] * larger + [size] * (len(problem.companies) - larger)
    least = [ceil(Fraction(low * each, 1000)) for each in sizes]
    most = [floor(Fraction(high * each, 1000)) for each in sizes]
    each_can = all(a <= b for a, b in zip(least, most, strict=True))
    return each_can and sum(least) <= members <= sum(most)


def _sport_caps(problem: Problem, tight: bool) -> Iterator[Rule]:
    for of in problem.columns.expand("sport:*"):
        yield Rule("count", of, max=ceil(_each(problem, of)) + (0 if tight else 1))


def _allowing_exchange(problem: Problem, rule: Rule) -> Rule:
    """Two companies can only change places, so each must be allowed the other's figures."""
    figures = (figure(problem, rule, each) for each in current_members(problem.students).values())
    today = [value for value in figures if value is not None]
    low = None if rule.min is None else min([rule.min, *map(floor, today)])
    high = None if rule.max is None else max([rule.max, *map(ceil, today)])
    return replace(rule, min=low, max=high)
