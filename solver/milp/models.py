"""Each goal's model, built over any set of choices."""

import math
from dataclasses import dataclass

import numpy as np

from solver.bounds import arithmetic_bound
from solver.compiled import Compiled
from solver.goals import Value
from solver.milp.gaps import gap_terms, is_well_scaled, most_average_gaps
from solver.milp.hometown import hometown_terms
from solver.milp.pairs import pair_terms
from solver.milp.placement import Placement
from solver.milp.program import Outcome, Program, Terms, scaled
from solver.options import Options
from solver.result import ModelReport
from solver.rows import Ints, Mask

COUNTING_GOALS = ("min", "pairs", "all", "repair")


@dataclass(frozen=True)
class Model:
    """The program minimises `per_point` times the goal's objective, plus under `all` the gaps."""

    options: Options
    placement: Placement
    per_point: float

    @property
    def program(self) -> Program:
        return self.placement.program

    @property
    def report(self) -> ModelReport:
        program = self.program
        return ModelReport(
            program.name, self.options.solver, program.variables, program.constraints
        )

    @property
    def can_prove(self) -> bool:
        """False where the scores are too fine or too large to take the solver at its word."""
        scores = self.placement.compiled.scores if self.options.goal in ("dev", "all") else ()
        return all(map(is_well_scaled, scores))

    def expects(self, value: Value) -> float:
        """The program's objective for a plan that the evaluator values so."""
        gaps = value.then[0] if self.options.goal == "all" else 0
        return self.per_point * value.objective + gaps

    def bound_from(self, outcome: Outcome) -> float | None:
        """The solver's bound, in the goal's own terms."""
        if not math.isfinite(outcome.bound):
            return None
        bound = outcome.bound / self.per_point
        if self.options.goal == "all":
            return math.floor(bound + 1e-6)
        return math.ceil(bound - 1e-6) if self.options.goal in COUNTING_GOALS else bound


def all_choices(compiled: Compiled) -> Mask:
    return np.ones(compiled.open.shape, dtype=bool)


def choices_of(compiled: Compiled, where: Ints) -> Mask:
    return np.arange(len(compiled.companies)) == where[:, None]


def cost_terms(placement: Placement) -> Terms:
    """Objective (2) of BRP-MIN, and the moves of BRP-REPAIR."""
    costs = placement.compiled.cost.T.astype(float)
    return [term for company, cost in enumerate(costs) for term in placement.terms(company, cost)]


def build_model(
    compiled: Compiled, options: Options, choices: Mask, bound: float | None = None
) -> Model:
    """The compact form also holds a known `bound` as a row, so that the solver can stop at it."""
    published = options.formulation == "published"
    placement = Placement(Program(f"BRP-{options.goal.upper()}"), compiled, choices, published)
    match options.goal:
        case "min" | "repair":
            terms = cost_terms(placement)
        case "pairs" | "all":
            terms = pair_terms(placement)
        case "dev":
            terms = gap_terms(placement, options.balance)
        case "hometown":
            most = arithmetic_bound(compiled, options) if bound is None else bound
            placement.program.minimise(hometown_terms(placement, most))
            return Model(options, placement, per_point=-1)
    if bound and not published:
        placement.program.require("known_bound", terms, low=bound - 1e-9 * (bound % 1 > 0))
    per_point = 1.0
    if options.goal == "all":
        per_point = math.ceil(1.01 * most_average_gaps(placement)) + 1
        terms = scaled(terms, per_point) + gap_terms(placement, "averages")
    placement.program.minimise(terms)
    return Model(options, placement, per_point)
