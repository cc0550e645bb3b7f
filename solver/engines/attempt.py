"""What an engine has established so far, and the steps that both engines take."""

import math
from dataclasses import replace

from solver.bounds import arithmetic_bound
from solver.clock import Clock
from solver.compiled import Compiled
from solver.diagnosis.demands import Demand
from solver.errors import InputError
from solver.evaluator.rules import find_breaches
from solver.goals import Value, sense, value_of
from solver.milp.models import Model, all_choices, build_model, choices_of
from solver.milp.program import DEFAULT_SOLVER, ModelTooLargeError, Outcome
from solver.milp.relaxations import has_plan
from solver.options import Options, Phase
from solver.result import ModelReport
from solver.rows import Ints

SECONDS_TO_CONFIRM = 30


class Attempt:
    """A plan gets in only through `offer`, which has the evaluator check it."""

    def __init__(self, compiled: Compiled, options: Options, clock: Clock) -> None:
        self.compiled, self.options, self.clock = compiled, options, clock
        self.bound = arithmetic_bound(compiled, options)
        self.where: Ints | None = None
        self.value: Value | None = None
        self.closest: Ints | None = None
        self.clash: list[Demand] | None = None
        self.impossible = False
        self.model: ModelReport | None = None
        self.warnings: list[str] = []
        self._solved_exactly = False

    @property
    def meets_bound(self) -> bool:
        value = self.value
        return value is not None and math.isclose(value.objective, self.bound, rel_tol=1e-12)

    @property
    def optimal(self) -> bool:
        """Under `all` that takes a proof for the averages as well as for the pairs."""
        unproven_gaps = self.options.goal == "all" and self.value and self.value.then[0] > 0
        return self._solved_exactly or (self.meets_bound and not unproven_gaps)

    def offer(self, where: Ints) -> bool:
        """Keep the plan if it is the best so far. Returns whether it keeps every rule."""
        problem, plan = self.compiled.problem, self.compiled.plan(where)
        if find_breaches(problem, plan, self.options.goal):
            self.closest = where.copy()
            return False
        new, old = value_of(problem, plan, self.options), self.value
        sign = sense(self.options.goal)
        if old is None or (sign * new.objective, new.then) < (sign * old.objective, old.then):
            self.where, self.value = where.copy(), new
        return True

    def tighten(self, bound: float | None) -> None:
        if bound is not None and sense(self.options.goal) * (bound - self.bound) > 0:
            self.bound = bound

    def solve_full_model(self, share: float = 1, nodes: int | None = None) -> None:
        self._report("model")
        model = build_model(self.compiled, self.options, all_choices(self.compiled), self.bound)
        outcome = self._solve(model, share * self.clock.left, nodes)
        self.model = self._report_of(model)
        accepted = outcome.objective is not None and self.offer(model.placement.solution())
        if outcome.infeasible:
            self.impossible = self.where is None and (
                model.can_prove or has_plan(self.compiled, self.clock) is False
            )
        elif model.can_prove:
            self._take_bound(model, outcome, accepted)

    def _take_bound(self, model: Model, outcome: Outcome, accepted: bool) -> None:
        """`accepted` says that the evaluator has accepted the model's own plan."""
        if self.value is None:
            self.tighten(model.bound_from(outcome))
            return
        gap, tolerance = model.expects(self.value) - outcome.bound, _tolerance(outcome.bound)
        if gap >= -tolerance:  # a bound beyond a checked plan is no bound
            self._solved_exactly = accepted and outcome.finished and gap <= tolerance
            bound = self.value.objective if self._solved_exactly else model.bound_from(outcome)
            self.tighten(bound)

    def confirm(self) -> None:
        """Solve the goal's model over the plan's own choices: it must agree with the evaluator."""
        if self.where is None or self.value is None:
            return
        self._report("model")
        choices = choices_of(self.compiled, self.where)
        for formulation in dict.fromkeys((self.options.formulation, "compact")):
            options = replace(self.options, formulation=formulation)
            try:
                model = build_model(self.compiled, options, choices, self.bound)
            except ModelTooLargeError:
                self.warnings.append(f"The {formulation} PuLP model is too large to build.")
                continue
            found = self._solve(model, SECONDS_TO_CONFIRM).objective
            if found is not None and abs(found - model.expects(self.value)) <= _tolerance(found):
                self.model = self._report_of(model)
            else:
                self.warnings.append(
                    "The PuLP model did not confirm this plan. The exact check of every rule did."
                )
            return

    def _solve(self, model: Model, seconds: float, nodes: int | None = None) -> Outcome:
        """An outside solver that fails, as for want of a licence, must not cost us the plan."""
        outcome = model.program.solve(self.options.solver, seconds, nodes)
        if outcome.failure is None:
            return outcome
        if self.options.engine == "milp":
            raise InputError(f"{outcome.failure} Try {DEFAULT_SOLVER}.")
        self.warnings.append(f"{outcome.failure} {DEFAULT_SOLVER} was used in its place.")
        self.options = replace(self.options, solver=DEFAULT_SOLVER)
        return self._solve(model, seconds, nodes)

    def _report_of(self, model: Model) -> ModelReport:
        return replace(model.report, solver=self.options.solver)

    def _report(self, phase: Phase) -> None:
        self.clock.report(phase, self.value.objective if self.value else None, self.bound)


def _tolerance(objective: float) -> float:
    return 1e-4 + 1e-8 * abs(objective) if math.isfinite(objective) else 0.0
