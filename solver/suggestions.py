"""Tolerances drawn from the class itself, so that staff start from rules that can be met."""

import math
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from solver.column_roles import USUAL_SCORES, is_label, score_columns
from solver.columns import fold
from solver.evaluator.figures import figure, figures, members_under
from solver.evaluator.rules import exact
from solver.problem import Problem, Rule
from solver.trial_plan import trial_plan

Tightness = Literal["loose", "normal", "tight"]

COUNTED = ("task_force", "prior_service")
CATEGORIES = ("gender", "race")
PAPER_FLAGS = (*COUNTED, "sapr_guide", "international", "stay_in_battalion")
MOST_VALUES = 4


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
    """Rules on size, groups, scores and categories. The problem's own rules are ignored.

    Each is widened, where it has to be, to let in one trial plan. So the rules have a plan.
    """
    if not problem.students or not problem.companies:
        return ()
    room = ROOM[tightness]
    rules: tuple[Rule, ...] = (
        _size_rule(problem, room),
        *_count_rules(problem, room),
        *_average_rules(problem, room, _scores(problem)),
        *_share_rules(problem, room),
        *_sport_rules(problem, room),
    )
    rules = tuple(rule for rule in rules if not problem.is_off_limits(rule.of))
    if _with_a_plan(problem, rules) == rules:
        return rules
    # Every reader sees the rules. So pairs and race may widen them only where nothing else will do.
    in_the_open = tuple(rule for rule in rules if not problem.is_confidential(rule.of))
    eased = _with_a_plan(problem.varied(pairs=()), in_the_open) or in_the_open
    rules = tuple(dict(zip(in_the_open, eased, strict=True)).get(rule, rule) for rule in rules)
    return _with_a_plan(problem, rules) or rules


def _with_a_plan(problem: Problem, rules: tuple[Rule, ...]) -> tuple[Rule, ...] | None:
    """None where pins and pairs clash, which no widening mends."""
    if (plan := trial_plan(problem, rules)) is None:
        return None
    members = members_under(problem, plan)
    reached = (figures(problem, rule, members).values() for rule in rules)
    return tuple(
        _widened(rule, [Fraction(value) for value in values if value is not None])
        for rule, values in zip(rules, reached, strict=True)
    )


def _widened(rule: Rule, reached: list[Fraction]) -> Rule:
    low, high = rule.min, rule.max
    if reached and low is not None and min(reached) < exact(low):
        low = _rounded(min(reached), math.floor)
    if reached and high is not None and max(reached) > exact(high):
        high = _rounded(max(reached), math.ceil)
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


def average_band(problem: Problem, score: str) -> Rule | None:
    """The usual room for one score's average, without a trial plan."""
    return next(_average_rules(problem, ROOM["normal"], [score]), None)


def _average_rules(problem: Problem, room: _Room, scores: list[str]) -> Iterator[Rule]:
    for column in scores:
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
    """The paper's, and the first few others that are weighted or, failing those, in the roster."""
    columns = problem.columns
    named = {fold(name): name for name in (*USUAL_SCORES, *problem.weights)}.values()
    known = [name for name in named if columns.values(name) and columns.kind(name) != "category"]
    if known and problem.weights != problem.usual_weights():
        return known
    own = (name for name in score_columns(columns) if not fold(name).startswith("home_"))
    return (known or list(own))[:MOST_VALUES]


def _share_rules(problem: Problem, room: _Room) -> Iterator[Rule]:
    """One rule for each category, on its largest group, as in the paper."""
    size = _per_company(problem, "students")
    # In a small company, a few students' worth either way would allow any mix at all.
    margin = 100 * min(room.share, max(size / 4, ROOM["tight"].share)) / size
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
        and not is_label(columns, name)
    ]


def _sport_rules(problem: Problem, room: _Room) -> Iterator[Rule]:
    for of in problem.columns.expand("sport:*"):
        if even := _per_company(problem, of):
            yield Rule("count", of, max=math.ceil(even) + room.heads)
