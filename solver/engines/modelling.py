"""Where PuLP stands behind a plan: the full model, and the model of the plan's own choices."""

import math
from dataclasses import replace
from typing import Any

from solver.clock import Clock
from solver.engines.attempt import Attempt
from solver.errors import InputError
from solver.milp.linear import added
from solver.milp.models import Model, all_choices, build_model, choices_of
from solver.milp.program import DEFAULT_SOLVER, ModelTooLargeError, Outcome
from solver.milp.relaxations import has_plan
from solver.result import ModelReport
from solver.stages import Stage

SECONDS_TO_CONFIRM = 30
LARGE = 2_000  # choices
SHARE_BEFORE_LAST = 0.7  # of the time, for a stage that others follow


def solve_full_model(
    attempt: Attempt,
    stages: list[Stage],
    clock: Clock,
    nodes: int | None = None,
    unaided: bool = False,
) -> None:
    """Stage by stage over all choices, each stage held at its cost while the next is solved.

    `unaided` solves proven stages too and keeps our own bounds out, so that the solver's bound
    is a second opinion.
    """
    attempt.report("model")
    first_bound = None
    for place, stage in enumerate(stages):
        if attempt.is_served(stage) and not unaided:
            continue
        if place and (attempt.where is None or not clock.left):
            return
        stage_clock = clock.share(1 if stage is stages[-1] else SHARE_BEFORE_LAST)
        bound = None
        if unaided and attempt.compiled.open.sum() > LARGE:
            bound = _solve_stage(attempt, stages[: place + 1], stage_clock, relaxed=True)
        if bound != stage.shown(attempt.costs[stage]):
            whole = _solve_stage(attempt, stages[: place + 1], stage_clock, nodes, unaided)
            found = (each for each in (bound, whole) if each is not None)
            bound = max(found, key=stage.shown, default=None)
        if attempt.model:
            first_bound = first_bound if place else bound
            attempt.model = replace(attempt.model, full=True, bound=first_bound)


def _solve_stage(
    attempt: Attempt,
    stages: list[Stage],
    clock: Clock,
    nodes: int | None = None,
    unaided: bool = True,
    relaxed: bool = False,
) -> float | None:
    """The last of these stages. `relaxed` allows parts of students, which bounds a large model
    in seconds. Returns the solver's bound."""
    if not clock.left:
        return None
    model = build_model(attempt.compiled, attempt.options, stages, all_choices(attempt.compiled))
    _set_objective(attempt, model, stages, unaided)
    if relaxed:
        outcome = _solve(attempt, model, clock.left, whole=False, interior=True)
        outcome = Outcome(finished=False, bound=outcome.bound)
    else:
        start = None if attempt.where is None else model.placement.start_at(attempt.where)
        outcome = _solve(attempt, model, clock.left, nodes=nodes, start=start)
    attempt.model = _report(attempt, model)
    return _take_outcome(attempt, model, stages, outcome)


def confirm(attempt: Attempt) -> None:
    """Solve the goal's model over the plan's own choices: it must agree with the evaluator."""
    if attempt.where is None or (attempt.model and attempt.model.full):
        return
    attempt.report("model")
    choices = choices_of(attempt.compiled, attempt.where)
    expected = sum(attempt.costs[stage] for stage in attempt.decisive)
    for formulation in dict.fromkeys((attempt.options.formulation, "compact")):
        options = replace(attempt.options, formulation=formulation)
        try:
            model = build_model(attempt.compiled, options, attempt.decisive, choices)
        except ModelTooLargeError:
            attempt.warnings.append(f"The {formulation} PuLP model is too large to build.")
            continue
        model.program.minimise(added(model.costs))
        found = _solve(attempt, model, SECONDS_TO_CONFIRM).objective
        if found is not None and abs(found - expected) <= _tolerance(found):
            attempt.model = _report(attempt, model)
        else:
            attempt.warnings.append(
                "The PuLP model did not confirm this plan. The exact check of every rule did."
            )
        return


def _set_objective(attempt: Attempt, model: Model, stages: list[Stage], unaided: bool) -> None:
    *held, (stage, cost) = zip(stages, model.costs, strict=True)
    for place, (earlier, its_cost) in enumerate(held, 1):
        most = max(attempt.costs[earlier], earlier.enough)
        model.program.require(f"held_{place}", its_cost, high=most + _slack(earlier, most))
    bound = attempt.bounds[stage]
    if bound > 0 and attempt.options.formulation == "compact" and not unaided:
        # With the bound as a row, the solver can stop as soon as it gets there.
        model.program.require("known_bound", cost, low=bound - _slack(stage, bound))
    model.program.minimise(cost)


def _take_outcome(
    attempt: Attempt, model: Model, stages: list[Stage], outcome: Outcome
) -> float | None:
    """Keep the model's plan and its bound, as far as they can be trusted. Returns that bound."""
    stage, trusted = stages[-1], all(each.is_well_scaled for each in stages)
    if outcome.objective is not None:
        attempt.offer(model.placement.solution(), "model")
    if outcome.infeasible and attempt.where is None:
        attempt.impossible = trusted or has_plan(attempt.compiled, attempt.clock) is False
    if not trusted or not math.isfinite(outcome.bound):
        return None
    gap, tolerance = attempt.costs[stage] - outcome.bound, _tolerance(outcome.bound)
    if gap < -tolerance:  # a bound beyond a checked plan is no bound
        return None
    if stage.whole:
        bound: float = math.ceil(outcome.bound - tolerance)
    else:
        bound = attempt.costs[stage] if outcome.finished and gap <= tolerance else outcome.bound
    attempt.tighten(stage, min(bound, attempt.costs[stage]), "full model")
    return stage.shown(min(bound, attempt.costs[stage]))


def _solve(attempt: Attempt, model: Model, seconds: float, **how: Any) -> Outcome:
    """An outside solver that fails, as for want of a licence, must not cost us the plan."""
    outcome = model.program.solve(attempt.options.solver, seconds, **how)
    if outcome.failure is None:
        return outcome
    if attempt.options.engine == "milp":
        raise InputError(f"{outcome.failure} Try {DEFAULT_SOLVER}.")
    attempt.warnings.append(f"{outcome.failure} {DEFAULT_SOLVER} was used in its place.")
    attempt.options = replace(attempt.options, solver=DEFAULT_SOLVER)
    return _solve(attempt, model, seconds, **how)


def _report(attempt: Attempt, model: Model) -> ModelReport:
    program = model.program
    return ModelReport(program.name, attempt.options.solver, program.variables, program.constraints)


def _slack(stage: Stage, cost: float) -> float:
    """Room for rounding in a row that holds a cost."""
    return 0 if stage.whole else 1e-7 + 1e-9 * abs(cost)


def _tolerance(objective: float) -> float:
    return 1e-4 + 1e-8 * abs(objective)
