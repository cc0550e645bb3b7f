"""Tolerances drawn from the class itself, so that staff start from rules that can be met."""

import math
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from solver.columns import fold
from solver.evaluator.figures import current_members, figure
from solver.problem import Problem, Rule

Tightness = Literal["loose", "normal", "tight"]

COUNTED = ("task_force", "prior_service")
SCORES = ("aom", "mom", "prt")
CATEGORIES = ("gender", "race")
PAPER_FLAGS = (*COUNTED, "sapr_guide", "international", "stay_in_battalion")
MOST_VALUES = 4
LITTLE_CHOICE = 1.5  # a company that can draw on fewer companies' worth must take nearly all


@dataclass(frozen=True)
class _Room:
    """How far a company may stray from an even deal."""

    size: float  # a share of the even size
    heads: int  # members of a counted group
    share: float  # students' worth of a share
    average: float  # standard errors of a random company's average


ROOM: dict[Tightness, _Room] = {
    "loose": _Room(size=0.12, heads=2, share=5, average=1.5),
    "normal": _Room(size=0.08, heads=1, share=3, average=0.85),
    "tight": _Room(size=0, heads=0, share=1.25, average=0.25),
}


def suggest_rules(problem: Problem, tightness: Tightness = "normal") -> tuple[Rule, ...]:
    """Rules on size, groups, scores and categories. The problem's own rules are ignored."""
    if not problem.students or not problem.companies:
        return ()
    room = ROOM[tightness]
    rules = (
        _size_rule(problem, room),
        *_count_rules(problem, room),
        *_average_rules(problem, room),
        *_share_rules(problem, room),
        *_sport_rules(problem, room),
    )
    old = [set(a) for c, a in current_members(problem.students).items() if c in problem.companies]
    return tuple(_widened(rule, list(_forced_figures(problem, rule, old))) for rule in rules)


def _forced_figures(problem: Problem, rule: Rule, old: list[set[str]]) -> Iterator[Fraction]:
    """What an `old` company that holds much of the class, or of a group, forces by leaving."""
    others = len(problem.companies) - 1
    group = problem.columns.group(rule.of) & problem.alphas if rule.measure == "count" else None
    few = LITTLE_CHOICE * len(problem.students) / len(problem.companies)
    for members in old if others else ():
        takes_them_all = others == 1 or len(problem.students) - len(members) < few
        if group is not None:
            leaving = len(group & members)
            if takes_them_all or len(group) - leaving < (rule.min or 0):
                yield Fraction(len(group) - leaving)
            if takes_them_all or leaving > others * (math.inf if rule.max is None else rule.max):
                yield from map(Fraction, (leaving // others, -(-leaving // others)))
        elif takes_them_all:
            sides = (figure(problem, rule, side) for side in (members, problem.alphas - members))
            yield from (Fraction(value) for value in sides if value is not None)


def _widened(rule: Rule, figures: list[Fraction]) -> Rule:
    low, high = rule.min, rule.max
    if low is not None and min(figures, default=low) < low:
        low = _rounded(min(figures), math.floor)
    if high is not None and max(figures, default=high) > high:
        high = _rounded(max(figures), math.ceil)
    return replace(rule, min=low, max=high)


def _rounded(value: Fraction, outward: Callable[[Fraction], int]) -> float:
    hundredths = outward(100 * value)
    return hundredths / 100 if hundredths % 100 else hundredths // 100


def _per_company(problem: Problem, of: str) -> float:
    return len(problem.columns.group(of) & problem.alphas) / len(problem.companies)


def _size_rule(problem: Problem, room: _Room) -> Rule:
    even = _per_company(problem, "students")
    spare = round(even * room.size)
    return Rule("count", "students", math.floor(even) - spare, math.ceil(even) + spare)


def _count_rules(problem: Problem, room: _Room) -> Iterator[Rule]:
    for column in COUNTED:
        if even := _per_company(problem, column):
            low = max(math.floor(even) - room.heads, 0)
            yield Rule("count", column, low or None, math.ceil(even) + room.heads)
    if guides := _per_company(problem, "sapr_guide"):
        yield Rule("count", "sapr_guide", *((1, None) if guides >= 1 else (None, 1)))
    if even := _per_company(problem, "international"):
        yield Rule("count", "international", math.floor(even) or None, math.ceil(even))


def _average_rules(problem: Problem, room: _Room) -> Iterator[Rule]:
    for column in _scores(problem):
        score = problem.columns.score(column)
        values = sorted(score.units[a] / score.scale for a in problem.alphas if a in score.units)
        per_company = len(values) / len(problem.companies)
        if per_company < 2 or not (spread := statistics.pstdev(values)):
            continue
        # In a small company one student sways the average, so the band may not shrink below that.
        margin = spread * max(room.average / math.sqrt(per_company), 2 / per_company)
        decimals = max(0, 1 - math.floor(math.log10(margin)))
        mean = statistics.fmean(values)
        low, high = (round(mean + side * margin, decimals or None) for side in (-1, 1))
        yield Rule("average", column, low, high)


def _scores(problem: Problem) -> list[str]:
    """The paper's and the weighted ones, or for a roster with none of those, its own."""
    columns = problem.columns
    named = {fold(name): name for name in (*SCORES, *problem.weights)}.values()
    known = [name for name in named if columns.values(name) and columns.kind(name) != "category"]
    own = [name for name in columns.names if not fold(name).startswith("home_")]
    return known or [name for name in own if columns.kind(name) == "score"][:MOST_VALUES]


def _share_rules(problem: Problem, room: _Room) -> Iterator[Rule]:
    """One rule for each category, on its largest group, as in the paper."""
    margin = 100 * room.share / _per_company(problem, "students")
    for column in _categories(problem):
        groups = problem.columns.expand(f"{column}:*")
        of = max(groups, key=lambda group: _per_company(problem, group), default="students")
        share = float(figure(problem, Rule("share", of), problem.alphas) or 0)
        low, high = round(max(share - margin, 0), 1), round(min(share + margin, 100), 1)
        if 0 < share < 100 and (low, high) != (0, 100):
            yield Rule("share", of, low, high)


def _categories(problem: Problem) -> list[str]:
    """The paper's, or for a roster with neither, its own columns that have just a few values."""
    columns = problem.columns
    if any(columns.values(column) for column in CATEGORIES):
        return list(CATEGORIES)
    return [
        name
        for name in columns.names
        if fold(name) not in PAPER_FLAGS
        and columns.kind(name) != "score"
        and 1 < len(columns.values(name)) <= MOST_VALUES
    ]


def _sport_rules(problem: Problem, room: _Room) -> Iterator[Rule]:
    for of in problem.columns.expand("sport:*"):
        if even := _per_company(problem, of):
            yield Rule("count", of, max=math.ceil(even) + room.heads)
