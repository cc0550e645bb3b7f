"""BRP-PAIRS: pairs of old company-mates who land together."""

from collections import Counter
from itertools import combinations

import numpy as np

from solver.milp.placement import Placement
from solver.milp.program import Terms


def pair_terms(placement: Placement) -> Terms:
    return _by_pair(placement) if placement.published else _by_head_count(placement)


def _by_pair(placement: Placement) -> Terms:
    """Objective (5) with rows (6a) and (6b): a variable for each two old company-mates."""
    program, groups = placement.program, placement.compiled.old_groups
    heads = [placement.choices[group].sum(axis=0) for group in groups]
    rows = float(sum((count * (count - 1) // 2).sum() for count in heads))
    program.expect(3 * rows, rows)
    terms, inseparable = [], 0
    for place, group in enumerate(groups):
        for (i, u), (j, v) in combinations(enumerate(group), 2):
            shared = np.flatnonzero(placement.choices[u] & placement.choices[v]).tolist()
            if u == v:
                inseparable += 1
            elif shared:
                together = program.variable(f"u_{place}_{i}_{j}", 0, 1, whole=True)
                terms.append((together, 1.0))
                for c in shared:
                    row = [(together, 1.0), (placement.x[c][u], -1.0), (placement.x[c][v], -1.0)]
                    program.require(f"pair_{place}_{i}_{j}_{c}", row, low=-1)
    return [*terms, (program.one, inseparable)]


def _by_head_count(placement: Placement) -> Terms:
    """The k-th extra student from one old company into one new company adds k pairs.

    Each costs more than the last, so the cheapest way to cover a head count prices it exactly.
    """
    program, copies, terms = placement.program, placement.copies.tolist(), []
    for place, group in enumerate(placement.compiled.old_groups):
        heads = Counter(group)
        crowded = placement.choices[group].sum(axis=0) * max(copies[unit] for unit in heads) > 1
        for company in np.flatnonzero(crowded).tolist():
            x = placement.x[company]
            going = {unit: count for unit, count in heads.items() if unit in x}
            most = sum(count * copies[unit] for unit, count in going.items())
            name = f"flow_{place}_{company}"
            extras = [program.variable(f"{name}_{k}", 0, 1) for k in range(1, most)]
            row: Terms = [(x[unit], count) for unit, count in going.items()]
            program.require(name, row + [(extra, -1) for extra in extras], high=1)
            terms += [(extra, float(k)) for k, extra in enumerate(extras, 1)]
    return terms
