"""Small models in which units that the rules cannot tell apart are counted, not named."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solver.clock import Clock
from solver.compiled import Compiled
from solver.milp.models import all_choices, cost_terms
from solver.milp.pairs import pair_terms
from solver.milp.placement import Placement
from solver.milp.program import DEFAULT_SOLVER, ModelTooLargeError, Program
from solver.rows import Ints, Row

MOST_CHOICES = 40_000


def has_plan(compiled: Compiled, clock: Clock, nodes: int | None = None) -> bool | None:
    """Whether any plan keeps every rule, or None if that stays undecided."""
    try:
        placement = _merged(compiled, compiled.rows, _copies(compiled, compiled.rows, False))
    except ModelTooLargeError:
        return None
    placement.program.minimise([])
    outcome = placement.program.solve(DEFAULT_SOLVER, clock.left, nodes)
    return False if outcome.infeasible else True if outcome.objective is not None else None


def rising_bounds(compiled: Compiled, clock: Clock) -> Iterator[int]:
    """Bounds on a goal that counts: first from the sizes alone, then from every head count."""
    limits = compiled.problem.limits
    sizes = [row for row in compiled.rows if limits[row.limit].rule.is_size]
    counts = [row for row in compiled.rows if compiled.measure_of(row) == "count"]
    for rows in [sizes, counts][: 1 + (len(counts) > len(sizes))]:
        copies = _copies(compiled, rows, True)
        if compiled.open[copies > 0].sum() > MOST_CHOICES or not clock.left:
            return
        try:
            placement = _merged(compiled, rows, copies)
            by_pairs = compiled.goal in ("pairs", "all")
            placement.program.minimise((pair_terms if by_pairs else cost_terms)(placement))
        except ModelTooLargeError:
            return
        outcome = placement.program.solve(DEFAULT_SOLVER, clock.left, whole=False)
        if math.isfinite(outcome.bound):
            yield math.ceil(outcome.bound - 1e-6)


def _merged(compiled: Compiled, rows: Sequence[Row], copies: Ints) -> Placement:
    return Placement(Program("BRP-RELAXED"), compiled, all_choices(compiled), False, copies, rows)


def _copies(compiled: Compiled, rows: Sequence[Row], with_goal: bool) -> Ints:
    """For the first unit of each set of like ones, their number; for the others 0."""
    coefficients = np.stack([row.coefficients for row in rows], axis=1)
    coupled = set(compiled.apart.ravel().tolist())
    copies = np.zeros(len(compiled.units), dtype=np.int64)
    first_like: dict[object, int] = {}
    for unit, students in enumerate(compiled.units):
        traits: object = (coefficients[unit].tobytes(), compiled.open[unit].tobytes())
        if with_goal:
            traits = (traits, compiled.cost[unit].tobytes(), *(each.company for each in students))
        copies[first_like.setdefault(unit if unit in coupled else traits, unit)] += 1
    return copies
