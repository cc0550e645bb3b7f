"""BRP-DEV: the weighted gaps in scores between each two companies."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from solver.compiled import UnitScore
from solver.milp.placement import Placement
from solver.milp.program import Program, Terms, Variable, scaled
from solver.options import Balance

# A solver counts to about a millionth. These leave it a margin.
LEAST_WEIGHTED_SPREAD, LARGEST_SCORE, MOST_SPREADS_FROM_ZERO = 1e-3, 1e6, 1e4


@dataclass(frozen=True)
class _Figure:
    """A company's total or average. Where `absent` is 1 it has no average, and reads 0."""

    company: int
    terms: Terms
    low: float
    high: float
    absent: Variable | None = None


def gap_terms(placement: Placement, balance: Balance) -> Terms:
    terms = []
    for place, score in enumerate(placement.compiled.scores):
        name = f"score{place}"
        figures = list((_totals if balance == "totals" else _averages)(placement, name, score))
        gaps = _published_gaps if placement.published else _compact_gaps
        terms += scaled(gaps(placement.program, name, figures), score.weight)
    return terms


def most_average_gaps(placement: Placement) -> float:
    """No plan's weighted gaps in averages are larger."""
    half = len(placement.compiled.companies) / 2
    ranges = ((score.weight, *_range(score)) for score in placement.compiled.scores)
    return sum(weight * (high - low) * half * half for weight, low, high in ranges)


def is_well_scaled(score: UnitScore) -> bool:
    """Whether a solver's tolerances are small beside the differences in this score."""
    low, high = _range(score)
    size, spread = max(abs(low), abs(high)), high - low
    resolved = (
        size <= MOST_SPREADS_FROM_ZERO * spread and score.weight * spread >= LEAST_WEIGHTED_SPREAD
    )
    return max(1, score.weight) * size <= LARGEST_SCORE and (resolved or not spread)


def _range(score: UnitScore) -> tuple[float, float]:
    each = score.totals[score.known > 0] / score.known[score.known > 0] / score.scale
    return float(each.min()), float(each.max())


def _totals(placement: Placement, name: str, score: UnitScore) -> Iterator[_Figure]:
    points = score.totals / score.scale
    for company in range(len(placement.x)):
        yield _Figure(company, placement.terms(company, points), *placement.reach(company, points))


def _averages(placement: Placement, name: str, score: UnitScore) -> Iterator[_Figure]:
    """An average is linear once the head count is chosen: split the total by head count."""
    program, (least, most) = placement.program, _range(score)
    for total in _totals(placement, name, score):
        label = f"{name}_heads_{total.company}"
        heads = placement.head_counts(label, total.company, score.known)
        if len(heads) == 1:
            if n := next(iter(heads)):
                yield _Figure(
                    total.company, scaled(total.terms, 1 / n), total.low / n, total.high / n
                )
            continue
        parts = {n: program.variable(f"{label}_average_{n}", None) for n in heads if n}
        for n, part in parts.items():
            program.require(f"{label}_from_{n}", [(part, 1), (heads[n], -least)], low=0)
            program.require(f"{label}_to_{n}", [(part, 1), (heads[n], -most)], high=0)
        program.require(f"{label}_split", total.terms + [(p, -n) for n, p in parts.items()], 0, 0)
        low, high = (min(least, 0), max(most, 0)) if 0 in heads else (least, most)
        yield _Figure(total.company, [(p, 1) for p in parts.values()], low, high, heads.get(0))


def _gap(program: Program, name: str, first: _Figure, second: _Figure) -> Variable:
    """Rows (4b) to (4f)."""
    label = f"{name}_gap_{first.company}_{second.company}"
    gap = program.variable(label)
    widest = max(abs(end) for each in (first, second) for end in (each.low, each.high))
    excused = [(each.absent, widest) for each in (first, second) if each.absent is not None]
    difference = first.terms + scaled(second.terms, -1)
    program.require(f"{label}_up", [(gap, 1), *excused, *difference], low=0)
    program.require(f"{label}_down", [(gap, 1), *excused, *scaled(difference, -1)], low=0)
    return gap


def _published_gaps(program: Program, name: str, figures: list[_Figure]) -> Terms:
    program.expect(2 * len(figures) * sum(len(each.terms) for each in figures))
    return [(_gap(program, name, *two), 1) for two in combinations(figures, 2)]


def _compact_gaps(program: Program, name: str, figures: list[_Figure]) -> Terms:
    """One variable for each company keeps the rows short; a gap of known sign needs no row."""
    named = []
    for each in figures:
        variable = program.variable(f"{name}_of_{each.company}", None)
        program.require(f"{name}_of_{each.company}", [*each.terms, (variable, -1)], 0, 0)
        named.append(_Figure(each.company, [(variable, 1)], each.low, each.high, each.absent))
    terms: Terms = []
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
