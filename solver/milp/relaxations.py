"""Small models in which units that the rules cannot tell apart are counted, not named."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solver.clock import Clock
from solver.compiled import Compiled
from solver.milp.models import all_choices
from solver.milp.placement import Placement
from solver.milp.program import DEFAULT_SOLVER, ModelTooLargeError, Program, value
from solver.rows import Ints, Row
from solver.search.costs import Costs
from solver.stages import Stage

MOST_CHOICES = 40_000
MOST_CHOICES_WITH_COUNTS = 8_000  # beyond this the model takes many seconds, and seldom helps


def has_plan(compiled: Compiled, clock: Clock, nodes: int | None = None) -> bool | None:
    """Whether any plan keeps every rule, or None if that stays undecided."""
    try:
        placement = _merged(compiled, compiled.rows, _firsts(compiled, compiled.rows, Costs()))
    except ModelTooLargeError:
        return None
    placement.program.minimise([])
    outcome = placement.program.solve(DEFAULT_SOLVER, clock.left, nodes)
    return False if outcome.infeasible else True if outcome.objective is not None else None


def rising_bounds(
    compiled: Compiled, stage: Stage, costs: Costs, clock: Clock
) -> Iterator[tuple[int, Ints]]:
    """Bounds on a stage of prices and pairs: first from the sizes alone, then from every count.

    Each comes with the plan that the model rounds down to, which may leave some units out.
    """
    if costs.rows or costs.convex_rows or costs.has_requests or costs.figures:
        return
    counts = [row for row in compiled.rows if row.counts_heads]
    sizes = [row for row in counts if np.array_equal(row.coefficients, compiled.sizes)]
    steps = [(sizes, MOST_CHOICES), (counts, MOST_CHOICES_WITH_COUNTS)]
    for rows, most in steps[: 1 + (len(counts) > len(sizes))]:
        firsts = _firsts(compiled, rows, costs)
        kinds = np.unique(firsts)
        # A unit of several students ties their old companies together, which slows the model.
        slowness = compiled.sizes[kinds] ** (2 if costs.old_groups else 0)
        if compiled.open[kinds].sum(axis=1) @ slowness > most or not clock.left:
            return
        try:
            placement = _merged(compiled, rows, firsts)
            placement.program.minimise(stage.objective(placement, "relaxed"))
        except ModelTooLargeError:
            return
        outcome = placement.program.solve(DEFAULT_SOLVER, clock.left, whole=False)
        if math.isfinite(outcome.bound):
            yield math.ceil(outcome.bound - 1e-6), _named(placement, firsts)


def _merged(compiled: Compiled, rows: Sequence[Row], firsts: Ints) -> Placement:
    copies = np.bincount(firsts, minlength=len(firsts))
    return Placement(Program("BRP-RELAXED"), compiled, all_choices(compiled), False, copies, rows)


def _firsts(compiled: Compiled, rows: Sequence[Row], costs: Costs) -> Ints:
    """For each unit, the first that neither the rows nor the costs can tell from it."""
    columns = [row.coefficients for row in rows]
    traits = np.column_stack([*columns, compiled.open, *costs.prices])
    origins: list[list[int]] = [[] for _ in compiled.units]
    for place, group in enumerate(costs.old_groups):
        for unit in group:
            origins[unit].append(place)
    coupled = set(compiled.apart.ravel().tolist())
    first_like: dict[object, int] = {}
    keys = (u if u in coupled else (each.tobytes(), *origins[u]) for u, each in enumerate(traits))
    return np.array([first_like.setdefault(key, unit) for unit, key in enumerate(keys)])


def _named(placement: Placement, firsts: Ints) -> Ints:
    """Give the places that the model has counted to units of the right kind."""
    places: dict[int, list[int]] = {}
    for company, variables in enumerate(placement.x):
        for first, x in variables.items():
            places.setdefault(first, []).extend([company] * int(value(x) + 1e-6))
    return np.array(
        [(places.get(first) or [-1]).pop() for first in firsts.tolist()], dtype=np.int64
    )
