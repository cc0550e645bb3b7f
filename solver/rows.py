"""Count, share and average limits as linear rows over a company's members."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from solver.problem import Measure, Problem, Rule

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

EXACT_SUMS_BELOW = 2**52
MOST_STEPS = 10_000  # in one coefficient: scores that hardly differ must not blow a row up


@dataclass(frozen=True)
class Row:
    """In each company c: low[c] <= the sum of its members' coefficients <= high[c].

    Coefficients are whole numbers, so sums of them are exact. `step` is about what one student
    changes, which makes rows comparable; dividing by `unit` instead gives the paper's row.
    A `barred` sum misses by one step even within the limits: it leaves one student alone.
    """

    coefficients: Floats
    low: Floats
    high: Floats
    step: float = 1
    unit: float = 1
    measure: Measure = "count"
    barred: Floats | None = None

    @property
    def counts_heads(self) -> bool:
        return self.measure == "count" and self.barred is None

    def applies_to(self, company: int) -> bool:
        ends = (self.low, self.high) if self.barred is None else (self.barred,)
        return any(math.isfinite(each[company]) for each in ends)


class RowWriter:
    """Coefficients are in the order of `alphas`, and limits in that of `companies`."""

    def __init__(self, problem: Problem, alphas: Sequence[str], companies: Sequence[int]) -> None:
        self.problem = problem
        self.companies = companies
        self.place_of = {alpha: place for place, alpha in enumerate(alphas)}

    def rows(self, rule: Rule) -> Iterator[Row]:
        columns = self.problem.columns
        if rule.measure == "count":
            low = -math.inf if rule.min is None else math.ceil(rule.min)
            high = math.inf if rule.max is None else math.floor(rule.max)
            members = dict.fromkeys(columns.group(rule.of), 1)
            if rule.min is not None or rule.max is not None:
                yield self._row(rule, members, (low, high), 1, 1)
            if rule.never_alone:
                one = self._row(rule, members, (1, 1), 1, 1)
                anything = np.full(len(self.companies), math.inf)
                yield replace(one, low=-anything, high=anything, barred=one.high)
            return
        if rule.measure == "share":
            group = columns.group(rule.of)
            values = {alpha: 100 * (alpha in group) for alpha in self.problem.by_alpha}
            scale, step, unit = 1, 100.0, 100
        else:
            score = columns.score(rule.of)
            values, scale, unit = score.units, score.scale, score.scale
            step = float(np.std(np.array(sorted(values.values()) or [0], dtype=float)))
        for end, ends in ((rule.min, (0.0, math.inf)), (rule.max, (-math.inf, 0.0))):
            if end is not None:
                # A mean is at least p/q exactly when the sum of q * value - p is at least 0.
                p, q = (Fraction(str(end)) * scale).as_integer_ratio()
                terms = {alpha: q * value - p for alpha, value in values.items()}
                least_step = max(map(abs, terms.values()), default=0) / MOST_STEPS
                yield self._row(rule, terms, ends, max(q * step, least_step, 1), q * unit)

    def _row(
        self,
        rule: Rule,
        terms: Mapping[str, int],
        ends: tuple[float, float],
        step: float,
        unit: float,
    ) -> Row:
        if (excess := sum(map(abs, terms.values())) // EXACT_SUMS_BELOW) > 0:
            # Scores with more digits than a float holds: the evaluator still judges them exactly.
            terms = {alpha: round(Fraction(term, 2 * excess)) for alpha, term in terms.items()}
            step, unit = step / (2 * excess), unit / (2 * excess)
        coefficients = np.zeros(len(self.place_of))
        own = [alpha for alpha in terms if alpha in self.place_of]
        coefficients[[self.place_of[alpha] for alpha in own]] = [terms[alpha] for alpha in own]
        present = dict.fromkeys(self.companies, 0)
        for other in self.problem.others if rule.brigade else ():
            if other.company in present:
                present[other.company] += terms.get(other.alpha, 0)
        offset = np.array(list(present.values()), dtype=float)
        applies = np.isin(self.companies, rule.companies) if rule.companies is not None else True
        low = np.where(applies, ends[0] - offset, -math.inf)
        high = np.where(applies, ends[1] - offset, math.inf)
        return Row(coefficients, low, high, step, unit, rule.measure)
