"""BRP-PAIRS: pairs of old company-mates who land together."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from solver.compiled import Compiled
from solver.evaluator.figures import pairs_among
from solver.milp.linear import Expression
from solver.search.costs import Costs
from solver.terms.base import PlanView, Term, counted
from solver.terms.even_deal import fewest_pairs

if TYPE_CHECKING:
    from solver.milp.placement import Placement


class FreshFaces(Term):
    kind = "fresh_faces"
    title = "Fresh faces"
    description = "As few old company-mates as possible land together."

    @cached_property
    def old_companies(self) -> list[list[str]]:
        """The alphas in each, those of earlier rounds included."""
        found: dict[tuple[int, str], list[str]] = {}
        for student in self.problem.students:
            keys = [] if student.company is None else [(student.company, "")]
            for key in (*keys, *((0, name) for name in set(student.earlier_groups))):
                found.setdefault(key, []).append(student.alpha)
        return [found[key] for key in sorted(found)]

    def lacks(self) -> str | None:
        if any(len(alphas) > 1 for alphas in self.old_companies):
            return None
        return "Nobody has shared a company, so there are no old company-mates to part."

    def value(self, view: PlanView) -> float:
        landings = (Counter(map(view.plan.__getitem__, alphas)) for alphas in self.old_companies)
        return sum(pairs_among(each.values()) for each in landings)

    def bound(self, compiled: Compiled) -> float:
        return sum(fewest_pairs(compiled, self._groups(compiled)))

    def span(self) -> float:
        return pairs_among(map(len, self.old_companies))

    def objective(self, placement: Placement, name: str) -> Expression:
        write = _by_pair if placement.published else _by_head_count
        return write(placement, self._groups(placement.compiled))

    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        costs.old_groups = self._groups(compiled)
        costs.fewest_pairs = fewest_pairs(compiled, costs.old_groups)

    def state(self, view: PlanView) -> str:
        pairs = counted(self.value(view), "pair", "pairs")
        return f"{pairs} of old company-mates {'lands' if pairs == '1 pair' else 'land'} together."

    def _groups(self, compiled: Compiled) -> list[list[int]]:
        return [sorted(map(compiled.unit_of.__getitem__, each)) for each in self.old_companies]


def _by_pair(placement: Placement, groups: list[list[int]]) -> Expression:
    """Objective (5) with rows (6a) and (6b): a variable for each two old company-mates."""
    program = placement.program
    heads = [placement.choices[group].sum(axis=0) for group in groups]
    rows = float(sum((count * (count - 1) // 2).sum() for count in heads))
    program.expect(3 * rows, rows)
    pairs, inseparable = [], 0
    for place, group in enumerate(groups):
        for (i, u), (j, v) in combinations(enumerate(group), 2):
            shared = np.flatnonzero(placement.choices[u] & placement.choices[v]).tolist()
            if u == v:
                inseparable += 1
            elif shared:
                together = program.variable(f"u_{place}_{i}_{j}", 0, 1, whole=True)
                pairs.append((together, 1.0))
                for c in shared:
                    row = [(together, 1.0), (placement.x[c][u], -1.0), (placement.x[c][v], -1.0)]
                    program.require(f"pair_{place}_{i}_{j}_{c}", row, low=-1)
    return [*pairs, (program.one, inseparable)]


def _by_head_count(placement: Placement, groups: list[list[int]]) -> Expression:
    """The k-th extra student from one old company into one new company adds k pairs.

    Each costs more than the last, so the cheapest way to cover a head count prices it exactly.
    """
    program, copies, pairs = placement.program, placement.copies.tolist(), []
    for place, group in enumerate(groups):
        heads = Counter(group)
        crowded = placement.choices[group].sum(axis=0) * max(copies[unit] for unit in heads) > 1
        for company in np.flatnonzero(crowded).tolist():
            x = placement.x[company]
            going = {unit: count for unit, count in heads.items() if unit in x}
            most = sum(count * copies[unit] for unit, count in going.items())
            name = f"flow_{place}_{company}"
            extras = [program.variable(f"{name}_{k}", 0, 1) for k in range(1, most)]
            row: Expression = [(x[unit], count) for unit, count in going.items()]
            program.require(name, row + [(extra, -1) for extra in extras], high=1)
            pairs += [(extra, float(k)) for k, extra in enumerate(extras, 1)]
    return pairs
