"""Equal averages, totals or variation of a score: BRP-DEV, and its kin.

The value is the sum of the gaps between each two companies, in the score's own points.
"""

from __future__ import annotations

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, ClassVar

from solver.columns import Score
from solver.compiled import Compiled
from solver.gap_bounds import best_totals, least_gaps
from solver.milp import gaps
from solver.milp.linear import Expression
from solver.search.costs import Costs, Figure
from solver.terms.base import PlanView, Term
from solver.wording import number, score_name

if TYPE_CHECKING:
    from solver.milp.placement import Placement

# A solver counts to about a millionth. These leave it a margin.
LEAST_WEIGHTED_RANGE, LARGEST_SCORE, MOST_RANGES_FROM_ZERO = 1e-3, 1e6, 1e4
SQUARE_DIGITS = 6  # to which a squared distance is kept, beside the score's own deviation


class EvenAverage(Term):
    kind = "even_average"
    title = "Even average"
    description = "All companies have the same average of a score."
    takes = "score"
    whole = False
    averaged: ClassVar[bool] = True
    by_range: ClassVar[bool] = False
    figures_name: ClassVar[str] = "averages"

    @cached_property
    def score(self) -> Score:
        """What is averaged or added up, for the class alone."""
        score = self.problem.columns.score(self.of or "")
        own = {alpha: units for alpha, units in score.units.items() if alpha in self.problem.alphas}
        return Score(own, score.scale)

    @property
    def label(self) -> str:
        return f"{self.title} {score_name(self.of or '')}"

    def lacks(self) -> str | None:
        if not self.score.units:
            return f"Nobody has a score for {score_name(self.of or '')}."
        if self.averaged and len(set(self.score.units.values())) == 1:
            return f"Students do not differ in {score_name(self.of or '')}."
        return None

    def per_student(self) -> float:
        """One student a standard deviation out, in one company, then costs about 1."""
        companies = len(self.problem.companies)
        deviation = _deviation(self.score.units.values()) / self.score.scale or 1
        size = len(self.score.units) / companies if self.averaged else 1
        return size / deviation / (1 if self.by_range else companies)

    def value(self, view: PlanView) -> float:
        ordered = sorted(self._figures(view))
        steps = enumerate((high - low for low, high in pairwise(ordered)), 1)
        # Each step between neighbours is part of the gap of every two that straddle it.
        return float(sum(step * (self.by_range or n * (len(ordered) - n)) for n, step in steps))

    def bound(self, compiled: Compiled) -> float:
        fewest, most = compiled.size_limits
        if most.max() - fewest.min() > 1 or len(self.score.units) < len(self.problem.students):
            return 0
        size, larger = divmod(len(self.problem.students), len(fewest))
        return self._least_for([size + 1] * larger + [size] * (len(fewest) - larger)) or 0

    def best_for_sizes(self, view: PlanView) -> bool:
        sizes = [len(self._known(alphas)) for alphas in view.members.values()]
        return self._least_for(sizes) == self.value(view)

    def span(self) -> float:
        low, high = self._ends
        widest = high - low if self.averaged else max(-low, high) * 2 * len(self.score.units)
        return widest * (1 if self.by_range else (len(self.problem.companies) / 2) ** 2)

    def objective(self, placement: Placement, name: str) -> Expression:
        if not self.score.units:
            return []
        score = placement.compiled.unit_score(self.score)
        figures = (gaps.averages if self.averaged else gaps.totals)(placement, name, score)
        return (gaps.widest_gap if self.by_range else gaps.all_gaps)(placement, name, list(figures))

    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        if self.score.units:
            score = compiled.unit_score(self.score)
            costs.figures.append(Figure(score, weight, self.averaged, self.by_range))

    def is_well_scaled(self, weight: float) -> bool:
        low, high = self._ends
        size, width = max(abs(low), abs(high)), high - low
        resolved = size <= MOST_RANGES_FROM_ZERO * width and weight * width >= LEAST_WEIGHTED_RANGE
        return max(1, weight) * size <= LARGEST_SCORE and (resolved or not width)

    def state(self, view: PlanView) -> str:
        shown = self._shown(view)
        low, high = min(shown, default=0), max(shown, default=0)
        decimals = 1 + max(0, -math.floor(math.log10(high - low))) if high > low else 2
        ends = dict.fromkeys(number(end, min(decimals, 4)) for end in (low, high))
        return f"The companies' {self.figures_name} are {' to '.join(ends)}."

    def outlook(self, bound: float) -> str:
        return "They are the most even that the search found."

    @cached_property
    def _ends(self) -> tuple[float, float]:
        units = self.score.units.values()
        return min(units, default=0) / self.score.scale, max(units, default=0) / self.score.scale

    def _known(self, alphas: Iterable[str]) -> list[int]:
        return [self.score.units[alpha] for alpha in alphas if alpha in self.score.units]

    def _figures(self, view: PlanView) -> list[Fraction]:
        known = map(self._known, view.members.values())
        return [Fraction(sum(each), len(each) * self.score.scale) for each in known if each]

    def _shown(self, view: PlanView) -> list[float]:
        return [float(figure) for figure in self._figures(view)]

    def _least_for(self, sizes: Sequence[int]) -> float | None:
        """Scores differ by multiples of one point, so totals cannot all be where they should."""
        units = self.score.units.values()
        lowest = min(units, default=0)
        point = math.gcd(*(each - lowest for each in units)) or 1
        means = best_totals(sum(each - lowest for each in units) // point, sizes)
        if means is None:
            return None
        return float(least_gaps(means, Counter(sizes)) * point / self.score.scale)


class EvenTotalGaps(EvenAverage):
    """The paper's objective (3), which compares totals."""

    kind = "even_total"
    title = "Even total"
    averaged = False
    figures_name = "totals"

    def bound(self, compiled: Compiled) -> float:
        """Totals are multiples of the scores' divisor, so a remainder r leaves r(C - r) gaps."""
        companies, units = len(self.problem.companies), self.score.units.values()
        point = math.gcd(*units) or 1
        remainder = sum(units) // point % companies
        count = min(remainder, 1) if self.by_range else remainder * (companies - remainder)
        return float(Fraction(count * point, self.score.scale))

    def best_for_sizes(self, view: PlanView) -> bool:
        return False

    def _figures(self, view: PlanView) -> list[Fraction]:
        return [
            Fraction(sum(self._known(each)), self.score.scale) for each in view.members.values()
        ]


class EvenTotal(EvenTotalGaps):
    """As a wish, the value is the highest total less the lowest, as teams are usually judged."""

    description = "All companies have the same total of a score."
    by_range = True


class EvenVariation(EvenAverage):
    """Evens the average squared distance from the class's mean, which keeps the model linear.

    Divided by twice the class's deviation, a gap in that is about the gap in standard deviations.
    """

    kind = "even_variation"
    title = "Even variation in"
    description = "High and low scores are mixed alike in all companies."
    figures_name = "standard deviations"

    @cached_property
    def score(self) -> Score:
        plain = self._plain.score
        deviation = _deviation(plain.units.values())
        if not deviation:
            return Score(dict.fromkeys(plain.units, 0), 1)
        mean = Fraction(sum(plain.units.values()), len(plain.units))
        scale = 10 ** max(0, SQUARE_DIGITS - math.ceil(math.log10(deviation / plain.scale)))
        factor = scale / plain.scale / (2 * deviation)
        squares = {a: round(float(each - mean) ** 2 * factor) for a, each in plain.units.items()}
        return Score(squares, scale)

    def per_student(self) -> float:
        """Squares vary less than the score, but staff read both in the score's own points."""
        return math.sqrt(super().per_student() * self._plain.per_student())

    @cached_property
    def _plain(self) -> EvenAverage:
        return EvenAverage(self.problem, self.of)

    def _shown(self, view: PlanView) -> list[float]:
        known = map(self._plain._known, view.members.values())
        return [statistics.stdev(each) / self._plain.score.scale for each in known if len(each) > 1]


def _deviation(units: Iterable[int]) -> float:
    return statistics.pstdev(list(units) or [0])
