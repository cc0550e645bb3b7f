"""Companies' totals and averages in a model, and the gaps between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING

from solver.compiled import UnitScore
from solver.milp.linear import Expression, Variable, scaled

if TYPE_CHECKING:
    from solver.milp.placement import Placement
    from solver.milp.program import Program


@dataclass(frozen=True)
class ModelledFigure:
    """A company's total or average. Where `absent` is 1 it has no average, and reads 0."""

    company: int
    terms: Expression
    low: float
    high: float
    absent: Variable | None = None


def all_gaps(placement: Placement, name: str, figures: list[ModelledFigure]) -> Expression:
    write = _published_gaps if placement.published else _compact_gaps
    return write(placement.program, name, figures)


def widest_gap(placement: Placement, name: str, figures: list[ModelledFigure]) -> Expression:
    """For totals, which every company has."""
    program = placement.program
    lowest, highest = (program.variable(f"{name}_{end}", None) for end in ("lowest", "highest"))
    for each in figures:
        program.require(f"{name}_{each.company}", [*each.terms, (lowest, -1)], low=0)
        program.require(f"{name}_{each.company}", [*each.terms, (highest, -1)], high=0)
    return [(highest, 1), (lowest, -1)]


def _range(score: UnitScore) -> tuple[float, float]:
    each = score.totals[score.known > 0] / score.known[score.known > 0] / score.scale
    return float(each.min()), float(each.max())


def totals(placement: Placement, name: str, score: UnitScore) -> Iterator[ModelledFigure]:
    points = score.totals / score.scale
    for company in range(len(placement.x)):
        yield ModelledFigure(
            company, placement.sum_over(company, points), *placement.reach(company, points)
        )


def averages(placement: Placement, name: str, score: UnitScore) -> Iterator[ModelledFigure]:
    """An average is linear once the head count is chosen: split the total by head count."""
    program, (least, most) = placement.program, _range(score)
    for total in totals(placement, name, score):
        label = f"{name}_heads_{total.company}"
        heads = placement.head_counts(label, total.company, score.known)
        if len(heads) == 1:
            if n := next(iter(heads)):
                yield ModelledFigure(
                    total.company, scaled(total.terms, 1 / n), total.low / n, total.high / n
                )
            continue
        parts = {n: program.variable(f"{label}_average_{n}", None) for n in heads if n}
        for n, part in parts.items():
            program.require(f"{label}_from_{n}", [(part, 1), (heads[n], -least)], low=0)
            program.require(f"{label}_to_{n}", [(part, 1), (heads[n], -most)], high=0)
        program.require(f"{label}_split", total.terms + [(p, -n) for n, p in parts.items()], 0, 0)
        low, high = (min(least, 0), max(most, 0)) if 0 in heads else (least, most)
        yield ModelledFigure(
            total.company, [(p, 1) for p in parts.values()], low, high, heads.get(0)
        )


def _gap(program: Program, name: str, first: ModelledFigure, second: ModelledFigure) -> Variable:
    """Rows (4b) to (4f)."""
    label = f"{name}_gap_{first.company}_{second.company}"
    gap = program.variable(label)
    widest = max(abs(end) for each in (first, second) for end in (each.low, each.high))
    excused = [(each.absent, widest) for each in (first, second) if each.absent is not None]
    difference = first.terms + scaled(second.terms, -1)
    program.require(f"{label}_up", [(gap, 1), *excused, *difference], low=0)
    program.require(f"{label}_down", [(gap, 1), *excused, *scaled(difference, -1)], low=0)
    return gap


def _published_gaps(program: Program, name: str, figures: list[ModelledFigure]) -> Expression:
    program.expect(2 * len(figures) * sum(len(each.terms) for each in figures))
    return [(_gap(program, name, *two), 1) for two in combinations(figures, 2)]


def _compact_gaps(program: Program, name: str, figures: list[ModelledFigure]) -> Expression:
    """One variable for each company keeps the rows short; a gap of known sign needs no row."""
    named = []
    for each in figures:
        variable = program.variable(f"{name}_of_{each.company}", None)
        program.require(f"{name}_of_{each.company}", [*each.terms, (variable, -1)], 0, 0)
        named.append(
            ModelledFigure(each.company, [(variable, 1)], each.low, each.high, each.absent)
        )
    terms: Expression = []
    ranks: dict[int, int] = defaultdict(int)
    for lower, upper in combinations(sorted(named, key=lambda each: each.low), 2):
        if lower.high <= upper.low and lower.absent is None and upper.absent is None:
            ranks[upper.company] += 1
            ranks[lower.company] -= 1
        else:
            terms.append((_gap(program, name, lower, upper), 1))
    return terms + [
        (each.terms[0][0], ranks[each.company]) for each in named if ranks[each.company]
    ]
