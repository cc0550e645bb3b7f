"""The ways to loosen one demand just enough to undo a clash."""

from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, replace

from solver.clock import Clock
from solver.diagnosis.clash import irreducible, search_plan
from solver.diagnosis.demands import Case, Demand, Tie
from solver.diagnosis.scale import Scale
from solver.evaluator.rules import broken_moves
from solver.problem import Limit, Pair, Pin, Problem, Rule, Waiver

# Costs are in students: raising a cap by one costs 1. Staff would rather bend a number than
# undo a decision about a person, and would least like to put a couple together.
PIN_COST, STAY_COST, TIE_COST, PAIR_COST = 2.5, 2.5, 4.0, 5.0
MOST_OF_A_KIND = 2
# A limit that clashes again moves by at least this share of its way so far, so it cannot creep.
STRIDE = 0.25


@dataclass(frozen=True)
class Loosened:
    case: Case
    cost: float


def loosenings(case: Case, clash: list[Demand], written: Problem, clock: Clock) -> list[Loosened]:
    """Each undoes this clash, though the case may hold another. Cheapest first.

    `written` is the problem before any loosening. Only its pins are dropped: to drop one that a
    loosening added would go round in circles.
    """
    problem = case.problem
    found = [
        loosened
        for demand in clash
        if isinstance(demand, Limit) and clock.left
        for loosened in _loosen_limit(case, clash, demand, written, clock)
    ]
    pins = set(written.pins)
    clashing = [each for each in clash if isinstance(each, Pin) and each in pins]
    found += _drop_pins(case, clashing, pins, clock)
    ties = [Waiver(each.alpha) for each in clash if isinstance(each, Tie)]
    pairs = [Waiver(each.alpha_1, each.alpha_2) for each in clash if isinstance(each, Pair)]
    pairs.sort(key=lambda waiver: waiver_cost(problem, waiver))
    for waiver in ties[:1] + pairs[:MOST_OF_A_KIND]:
        cost = waiver_cost(problem, waiver)
        found.append(Loosened(case.changed(waivers=(*problem.waivers, waiver)), cost))
    if "leave" in clash or "no_return" in clash:
        found += _let_some_stay(case, clash, clock)
    return sorted(found, key=lambda each: each.cost)


def waiver_cost(problem: Problem, waiver: Waiver) -> float:
    if waiver.partner is None:
        return TIE_COST
    is_together = Pair(waiver.alpha, waiver.partner, "together") in problem.pairs
    return PAIR_COST - is_together / 2


def _drop_pins(case: Case, clashing: list[Pin], written: Set[Pin], clock: Clock) -> list[Loosened]:
    """As few pins as free the whole case where pins alone can; else one that undoes the clash."""

    def without(pins: list[Pin]) -> Case:
        dropped = set(pins)
        return case.changed(pins=tuple(pin for pin in case.problem.pins if pin not in dropped))

    def suffices(pins: list[Pin]) -> bool:
        return search_plan(without(pins), clock, effort=1) is not None

    every = [pin for pin in dict.fromkeys([*clashing, *case.problem.pins]) if pin in written]
    options = [[pin] for pin in clashing[:MOST_OF_A_KIND]]
    if clashing and not suffices(options[0]) and suffices(every):
        options = [irreducible(every, suffices, clock)]
    return [Loosened(without(pins), PIN_COST * len(pins)) for pins in options]


def _let_some_stay(case: Case, clash: list[Demand], clock: Clock) -> list[Loosened]:
    """Pin the students who stay or return in a plan made without that rule."""
    lifted = "leave" if "leave" in clash else "no_return"
    for demands in (case.demands(), clash):
        part = case.only([demand for demand in demands if demand != lifted])
        if plan := search_plan(part, clock, effort=1, cheap=True):
            pins = [
                Pin(breach.alphas[0], breach.company)
                for breach in broken_moves(case.problem, plan, case.goal)
                if breach.alphas[0] not in case.problem.pinned
            ]
            pins = _needed_pins(case.only(demands), pins, clock)
            return [Loosened(_with_pins(case, pins), STAY_COST * len(pins))] if pins else []
    return []


def _needed_pins(case: Case, pins: list[Pin], clock: Clock) -> list[Pin]:
    """The search spares students a stay, but not a return: most returns in its plan are chance."""
    if all(case.problem.by_alpha[pin.alpha].company == pin.company for pin in pins):
        return pins
    return irreducible(
        pins, lambda some: search_plan(_with_pins(case, some), clock, effort=1) is not None, clock
    )


def _with_pins(case: Case, pins: list[Pin]) -> Case:
    return case.changed(pins=(*case.problem.pins, *pins))


def _loosen_limit(
    case: Case, clash: list[Demand], limit: Limit, written: Problem, clock: Clock
) -> Iterator[Loosened]:
    """One end of the limit or the other, and both only if neither will do alone."""
    is_written = limit.index is not None and limit.index < len(written.rules)
    first = written.rules[limit.index or 0] if is_written else limit.rule
    ends = ((True, False), (False, True))
    either = (_widen(case, clash, limit, sides, first, clock) for sides in ends)
    if found := [loosened for loosened in either if loosened]:
        yield from found
    elif both := _widen(case, clash, limit, (True, True), first, clock):
        yield both


def moved_by(rule: Rule, wider: Rule, sides: tuple[bool, bool]) -> float:
    down, up = (rule.min or 0) - (wider.min or 0), (wider.max or 0) - (rule.max or 0)
    return sides[0] * down + sides[1] * up


def _widen(
    case: Case,
    clash: list[Demand],
    limit: Limit,
    sides: tuple[bool, bool],
    first: Rule,
    clock: Clock,
) -> Loosened | None:
    """Enough for the whole case where this limit alone can do that; else enough for the clash.

    `first` is the rule as it was before any loosening.
    """
    rule, scale = limit.rule, Scale.of(case.problem, limit.rule)
    rest, most = [demand for demand in clash if demand != limit], scale.most_steps(rule)

    def undoes_clash(steps: int) -> bool:
        wider = scale.widen(rule, sides, steps)
        part = case.only([*rest, replace(limit, rule=wider)])
        return wider != rule and search_plan(part, clock, effort=0.3) is not None

    def suffices(steps: int) -> bool:
        whole = _with_limits(case, limit, scale.widen(rule, sides, steps))
        return search_plan(whole, clock, effort=1) is not None

    steps = fewest_steps(undoes_clash, 0, most)
    if steps is None:
        return None
    stride = int(STRIDE * moved_by(first, rule, sides) / scale.step)
    wider = scale.widen(rule, sides, fewest_steps(suffices, steps - 1, most) or max(steps, stride))
    cost = moved_by(rule, wider, sides) * scale.students_per_point
    return Loosened(_with_limits(case, limit, wider), cost)


def fewest_steps(works: Callable[[int], bool], too_few: int, most: int) -> int | None:
    if not works(most):
        return None
    stride = 1
    while (enough := min(too_few + stride, most)) < most and not works(enough):
        too_few, stride = enough, 4 * stride
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if works(middle) else (middle, enough)
    return enough


def _with_limits(case: Case, limit: Limit, wider: Rule) -> Case:
    rules = list(case.problem.rules)
    if limit.index is None:
        rules.append(wider)
    else:
        rules[limit.index] = replace(rules[limit.index], min=wider.min, max=wider.max)
    return case.changed(rules=tuple(rules))
