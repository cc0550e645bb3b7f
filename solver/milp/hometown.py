"""BRP-HOMETOWN: the lowest company's average distance between home towns."""

import numpy as np

from solver.geography import distances
from solver.milp.placement import Placement
from solver.milp.program import Terms, Variable


def hometown_terms(placement: Placement, most: float) -> Terms:
    """Minus the lowest average, which is known not to exceed `most`."""
    program, compiled = placement.program, placement.compiled
    program.expect(sum(len(units) ** 2 for units in placement.candidates))
    counts = np.array(
        [len(compiled.home_towns(unit)) for unit in range(len(compiled.units))], float
    )
    lowest = program.variable("lowest", 0, most)
    for company in range(len(placement.x)):
        miles = _miles_within(placement, company)
        for n, chosen in placement.head_counts(f"homes_{company}", company, counts).items():
            average = [(each, 1 / (n * (n - 1))) for each in miles] if n > 1 else []
            row = [*average, (lowest, -1), (chosen, -most)]
            program.require(f"lowest_{company}_{n}", row, low=-most)
    return [(lowest, -1)]


def _miles_within(placement: Placement, company: int) -> list[Variable]:
    """For each unit: at most its miles to the company's members, and 0 unless it is one."""
    program, x = placement.program, placement.x[company]
    units = [unit for unit in x if placement.compiled.home_towns(unit)]
    if not units:
        return []
    homes = [placement.compiled.home_towns(unit) for unit in units]
    starts, flat = np.cumsum([0, *map(len, homes[:-1])]), [home for each in homes for home in each]
    between = np.add.reduceat(np.add.reduceat(distances(flat, flat), starts, 0), starts, 1)
    variables = []
    for unit, row in zip(units, between.tolist(), strict=True):
        name = f"miles_{unit}_{company}"
        miles = program.variable(name)
        others = [(x[other], -far) for other, far in zip(units, row, strict=True) if far]
        program.require(f"{name}_to_members", [(miles, 1), *others], high=0)
        program.require(f"{name}_if_member", [(miles, 1), (x[unit], -sum(row))], high=0)
        variables.append(miles)
    return variables
