"""Groups too small or too large for the limits on their counts."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from solver.diagnosis.statements import companies_count, conflict_about, count_of, limit_statement
from solver.evaluator.figures import current_members
from solver.problem import Limit, Problem
from solver.result import Conflict
from solver.wording import Names, limits_text, listing, sentence_case


@dataclass(frozen=True)
class _End:
    """One company's tightest limit on a group, less the members it has from other classes."""

    heads: float
    limit: Limit | None = None


def head_count_conflicts(problem: Problem) -> Iterator[Conflict]:
    by_group = defaultdict(list)
    for limit in problem.limits:
        if limit.rule.measure == "count":
            by_group[limit.rule.column, (limit.rule.subject.value or "").casefold()].append(limit)
    for limits in by_group.values():
        if conflict := _group_conflict(problem, limits):
            yield conflict


def _tightest(problem: Problem, limits: list[Limit]) -> tuple[dict[int, _End], dict[int, _End]]:
    lows = dict.fromkeys(problem.companies, _End(0))
    highs = dict.fromkeys(problem.companies, _End(math.inf))
    for limit in limits:
        rule, group = limit.rule, problem.columns.group(limit.rule.of)
        others = current_members(problem.others) if rule.brigade else {}
        for company in problem.companies if rule.companies is None else rule.companies:
            present = len(group.intersection(others.get(company, ())))
            if rule.min is not None and math.ceil(rule.min) - present > lows[company].heads:
                lows[company] = _End(math.ceil(rule.min) - present, limit)
            if rule.max is not None and math.floor(rule.max) - present < highs[company].heads:
                highs[company] = _End(math.floor(rule.max) - present, limit)
    return lows, highs


def _group_conflict(problem: Problem, limits: list[Limit]) -> Conflict | None:
    of = limits[0].rule.of
    members = problem.columns.group(of) & problem.alphas
    lows, highs = _tightest(problem, limits)
    pinned = Counter(company for alpha, company in problem.pinned.items() if alpha in members)
    for company in sorted(problem.companies):
        low, high = lows[company], highs[company]
        if high.heads < low.heads:
            return _crossed_ends(problem.names, company, low, high)
        if high.heads < pinned[company]:
            alphas = sorted(a for a in members if problem.pinned.get(a) == company)
            text = (
                f"Pins send {count_of(len(alphas), of)} ({listing(alphas)}) to "
                f"{problem.names.company(company)}, which has room for {high.heads:.0f}."
            )
            return conflict_about(text, [high.limit], alphas)
    if len(members) < sum(end.heads for end in lows.values()):
        return _shortage(len(members), of, lows)
    if len(members) > sum(end.heads for end in highs.values()):
        return _surplus(len(members), of, highs)
    return None


def _crossed_ends(names: Names, company: int, low: _End, high: _End) -> Conflict:
    limits = list(dict.fromkeys(end.limit for end in (low, high) if end.limit))
    demands = listing(limit_statement(limit, names) for limit in limits)
    text = f"No whole number of students in {names.company(company)} meets this: {demands}."
    if high.heads < 0 and high.limit and high.limit.rule.max is not None:
        rule, limits = high.limit.rule, [high.limit]
        present = count_of(int(math.floor(high.limit.rule.max) - high.heads), rule.of)
        text = sentence_case(
            f"{names.company(company)} has {present} from other classes; "
            f"it may have {limits_text(rule)}."
        )
    return conflict_about(text, limits)


def _shortage(members: int, of: str, lows: dict[int, _End]) -> Conflict:
    needs = [end for end in lows.values() if end.heads]
    each = {end.heads for end in needs}
    brigade = any(end.limit and end.limit.rule.brigade for end in needs)
    amount = f"{needs[0].heads:,.0f} each" if len(each) == 1 else "their minimums"
    amount = amount if len(needs) > 1 else "its minimum"
    text = (
        f"{count_of(members, of)} cannot give {companies_count(len(needs))} {amount}"
        f"{', after counting the other classes' if brigade else ''}; "
        f"that takes {sum(end.heads for end in needs):,.0f}."
    )
    return conflict_about(text, [end.limit for end in needs])


def _surplus(members: int, of: str, highs: dict[int, _End]) -> Conflict:
    each = {end.heads for end in highs.values()}
    amount = f"at most {each.pop():,.0f} each" if len(each) == 1 else "their maximums"
    room = sum(end.heads for end in highs.values())
    brigade = any(end.limit and end.limit.rule.brigade for end in highs.values())
    text = (
        f"{count_of(members, of)} {'does' if members == 1 else 'do'} not fit in "
        f"{companies_count(len(highs))} with {amount}"
        f"{', after counting the other classes' if brigade else ''}; "
        f"there is room for {room:,.0f}."
    )
    return conflict_about(text, [end.limit for end in highs.values()])
