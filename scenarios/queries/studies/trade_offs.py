"""Two wishes in both orders, and points between, where the first is met only up to a level.

A study's `details` hold the keys of the `first` and `second` wish, whether it is `guarded`, and
for each point that has been `opened` as a plan, that plan's id.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scenarios.models import Run, Study
from scenarios.queries.studies.costs import Inquiry
from scenarios.queries.studies.parts import GoalPart, goal_parts, outcome_of, side_runs
from solver import Options, Problem, Wish
from solver.rule_checks import MAX_PRIORITY
from solver.terms import WISH_KINDS
from solver.terms.wished_rule import WishedRule

ENDS = ("first", "second")
POINTS_BETWEEN = 3


@dataclass(frozen=True)
class TradeOffPoint:
    """It is `beaten` if another point is as good on both wishes, and better on one."""

    key: str
    values: tuple[float, float]
    texts: tuple[str, str]
    plan: int | None
    beaten: bool = False


@dataclass(frozen=True)
class TradeOff:
    """`own` are the values of the run's plan. The points go from best to worst on the first."""

    id: int
    parts: tuple[GoalPart, GoalPart]
    own: tuple[float, float]
    points: list[TradeOffPoint]
    waiting: bool
    complete: bool

    @property
    def text(self) -> str:
        best = [point for point in self.points if not point.beaten]
        if self.waiting:
            return "Solving…"
        if not self.complete:
            return "Not every point was solved. Draw it again to fill them in."
        (first, second), ends = self.parts, list(zip(best[0].values, best[-1].values, strict=True))
        price, gain = -first.gain(*ends[0]), second.gain(*ends[1])
        if not (first.matters(price) and second.matters(gain)):
            return "These two do not pull against each other: one plan does best on both."
        return (
            f"From the first point to the last, doing better by {second.amount(gain)} "
            f"costs {first.amount(price)}."
        )


def tradable_parts(inquiry: Inquiry) -> list[GoalPart]:
    """None unless the whole goal can be written as wishes, to be put in another order."""
    every = goal_parts(inquiry.problem, inquiry.run.options)
    kinds = {WishedRule, *WISH_KINDS.values()}
    can_reorder = not inquiry.refusal and all(type(part.term) in kinds for part in every)
    return inquiry.parts if can_reorder and len(inquiry.parts) > 1 else []


def reordered(
    problem: Problem, options: Options, first: str, second: str, enough: float | None = None
) -> Problem:
    """For the goal `wishes`. The two come one after the other, where the earlier of them was."""
    parts = goal_parts(problem, options)
    start = min(part.stage for part in parts if part.key in (first, second))
    places = {first: start, second: start + 1}
    wishes, rules = [], list(problem.rules)
    for part in parts:
        place = places.get(part.key, part.stage + 2 * (part.stage >= start))
        term, priority = part.term, min(place + 1, MAX_PRIORITY)
        if isinstance(term, WishedRule):
            rules[term.index] = replace(term.rule, priority=priority)
        else:
            wishes.append(Wish(term.kind, term.of, priority))
    return problem.varied(
        rules=tuple(rules),
        wishes=tuple(sorted(wishes, key=lambda wish: wish.priority)),
        may_stay=not problem.must_leave(options.goal),
        enough={} if enough is None else {start + 1: enough},
    )


def problems_between(study: Study, problem: Problem) -> dict[str, Problem]:
    """By question, once both ends are solved. The wish that is held must count whole things."""
    parts = {part.key: part for part in goal_parts(problem, study.run.options)}
    pair, runs = [parts[study.details[end]] for end in ENDS], side_runs(study)
    held, other = sorted(pair, key=lambda part: not part.term.whole)
    results = [runs[end].result for end in ENDS]
    ends = [outcome_of(result.wishes) for result in results if result and result.wishes]
    if len(ends) < len(ENDS) or len(runs) > len(ENDS) or not held.term.whole:
        return {}
    if not other.matters(abs(ends[0][other.key].value - ends[1][other.key].value)):
        return {}
    best, worst = sorted((end[held.key].value for end in ends), reverse=held.term.sense < 0)
    # The first steps away from the best buy the most, so the points lie closer there.
    shares = (2.0**-n for n in range(POINTS_BETWEEN, 0, -1))
    levels = {round(best + (worst - best) * share) for share in shares} - {best, worst}
    options = study.run.options
    return {
        f"at-{level}": reordered(problem, options, held.key, other.key, level)
        for level in sorted(levels)
    }


def trade_offs_of(inquiry: Inquiry) -> list[TradeOff]:
    """Newest first, and only the newest for each two wishes."""
    parts, found = {part.key: part for part in tradable_parts(inquiry)}, {}
    for study in inquiry.run.studies.filter(kind=Study.Kind.TRADE_OFF):
        keys = first, second = study.details["first"], study.details["second"]
        is_open = inquiry.confidential or not study.details["guarded"]
        if is_open and parts.keys() >= set(keys) and frozenset(keys) not in found:
            found[frozenset(keys)] = _trade_off(inquiry, study, parts[first], parts[second])
    return list(found.values())


def _trade_off(inquiry: Inquiry, study: Study, first: GoalPart, second: GoalPart) -> TradeOff:
    runs = side_runs(study)
    points: dict[tuple[float, float], TradeOffPoint] = {}
    for key, run in runs.items():
        if (result := run.result) and result.wishes:
            a, b = (outcome_of(result.wishes)[part.key] for part in (first, second))
            plan = study.details.get("opened", {}).get(key)
            point = TradeOffPoint(key, (a.value, b.value), (a.text, b.text), plan)
            points.setdefault(point.values, point)
    return TradeOff(
        study.pk,
        (first, second),
        (inquiry.kept[first.key].value, inquiry.kept[second.key].value),
        _in_order(list(points.values()), first.term.sense, second.term.sense),
        any(run.is_active for run in runs.values()),
        not study.stopped and all(map(_has_plan, runs.values())),
    )


def _has_plan(run: Run) -> bool:
    return run.status in (Run.Status.OPTIMAL, Run.Status.FEASIBLE)


def _in_order(points: Sequence[TradeOffPoint], *senses: int) -> list[TradeOffPoint]:
    def costs(point: TradeOffPoint) -> list[float]:
        return [sense * value for sense, value in zip(senses, point.values, strict=True)]

    ordered = sorted(points, key=costs)
    return [
        replace(point, beaten=any(costs(each)[1] <= costs(point)[1] for each in ordered[:place]))
        for place, point in enumerate(ordered)
    ]
