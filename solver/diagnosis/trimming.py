"""Takes from a fix whatever it can do without: a later step can undo an earlier clash as well."""

from collections.abc import Iterator
from dataclasses import replace

from solver.clock import Clock
from solver.compiled import Compiled
from solver.diagnosis.clash import NODES_PER_QUESTION, fails_by_counting, search_plan
from solver.diagnosis.demands import Case
from solver.diagnosis.loosening import PIN_COST, STAY_COST, fewest_steps, moved_by, waiver_cost
from solver.diagnosis.scale import Scale
from solver.evaluator.rules import find_breaches
from solver.milp.relaxations import has_plan
from solver.problem import Problem, Rule
from solver.result import Fix, RuleChange

# The dearest come first, so that they are the first to go.
STEP_KINDS = ("waivers", "added_pins", "dropped_pins", "rules")
# Up to this many choices, a model is asked whether a plan exists that the search has missed.
MOST_CHOICES_TO_ASK = 2_000
EFFORT_WHERE_A_PLAN_EXISTS = 30


def works(case: Case, clock: Clock, effort: float = 2) -> bool:
    """Whether there is a plan that the evaluator accepts."""
    plan = search_plan(case, clock, effort)
    if (
        plan is None
        and clock.left
        and not fails_by_counting(case)
        and _model_finds_one(case, clock)
    ):
        plan = search_plan(case, clock, EFFORT_WHERE_A_PLAN_EXISTS)
    return plan is not None and not find_breaches(case.problem, plan, case.goal)


def _model_finds_one(case: Case, clock: Clock) -> bool:
    is_small = len(case.problem.students) * len(case.problem.companies) <= MOST_CHOICES_TO_ASK
    return is_small and bool(has_plan(Compiled(case.problem, case.goal), clock, NODES_PER_QUESTION))


def trimmed(case: Case, fix: Fix, clock: Clock) -> Fix:
    """No step can be dropped, and no limit can go back by a round step, unless time runs out."""
    while True:
        fewer = _without_needless_steps(case, fix, clock)
        for place in range(len(fewer.rules)):
            for end in ("min", "max"):
                fewer = _narrowed(case, fewer, place, end, clock)
        # Only a pin that was added can have stood in the way of what was tried before it went.
        if fewer.added_pins == fix.added_pins:
            return fewer
        fix = fewer


def cost_of(problem: Problem, fix: Fix) -> float:
    """In students, as `loosening` counts them."""
    cost = PIN_COST * len(fix.dropped_pins) + STAY_COST * len(fix.added_pins)
    cost += sum(waiver_cost(problem, waiver) for waiver in fix.waivers)
    for change in fix.rules:
        old = rule_before(problem, change)
        points = moved_by(old, change.rule or old, (True, True))
        cost += points * Scale.of(problem, old).students_per_point
    return cost


def rule_before(problem: Problem, change: RuleChange) -> Rule:
    """A rule that is added takes the place of the implied one on size."""
    return problem.limits[0].rule if change.index is None else problem.rules[change.index]


def _gives_a_plan(case: Case, fix: Fix, clock: Clock) -> bool:
    return works(replace(case, problem=fix.apply(case.problem)), clock, effort=1)


def _steps(fix: Fix) -> Iterator[tuple[str, object]]:
    return ((kind, step) for kind in STEP_KINDS for step in getattr(fix, kind))


def _without_needless_steps(case: Case, fix: Fix, clock: Clock) -> Fix:
    for kind, step in list(_steps(fix)):
        fewer = replace(fix, **{kind: tuple(each for each in getattr(fix, kind) if each != step)})  # type: ignore[arg-type]
        if clock.left and any(_steps(fewer)) and _gives_a_plan(case, fewer, clock):
            fix = fewer
    return fix


def _narrowed(case: Case, fix: Fix, place: int, end: str, clock: Clock) -> Fix:
    """With one end of one rule as near to where it was as will do."""
    change = fix.rules[place]
    old, wide = rule_before(case.problem, change), change.rule
    if wide is None or getattr(wide, end) == getattr(old, end):
        return fix
    scale, sides = Scale.of(case.problem, old), (end == "min", end == "max")

    def at(steps: int) -> Fix:
        rule = replace(wide, **{end: getattr(scale.widen(old, sides, steps), end)})
        rules = (*fix.rules[:place], replace(change, rule=rule), *fix.rules[place + 1 :])
        return replace(fix, rules=rules)

    def is_as_wide(steps: int) -> bool:
        return moved_by(old, scale.widen(old, sides, steps), sides) >= moved_by(old, wide, sides)

    taken = fewest_steps(is_as_wide, -1, scale.most_steps(old)) or 0
    if not taken:
        return fix
    fewer = fewest_steps(lambda steps: _gives_a_plan(case, at(steps), clock), -1, taken - 1)
    return fix if fewer is None else at(fewer)
