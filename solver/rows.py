"""Count, share and average limits as linear rows over a company's members."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.problem import Problem, Rule

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

EXACT_SUMS_BELOW = 2**52
MAX_COEFFICIENTS = 30_000_000
MOST_STEPS = 10_000  # in one coefficient: scores that hardly differ must not blow a row up


@dataclass(frozen=True)
class Row:
    """In each company c: low[c] <= the sum of its members' coefficients <= high[c].

    Coefficients are whole numbers, so sums of them are exact. `step` is about what one student
    changes, which makes rows comparable; dividing by `unit` instead gives the paper's row.
    `limit` is a place in `Problem.limits`.
    """

    coefficients: Floats
    low: Floats
    high: Floats
    step: float
    unit: float
    limit: int


def compile_rows(problem: Problem, alphas: Sequence[str], companies: Sequence[int]) -> list[Row]:
    if len(alphas) * len(problem.limits) * 2 > MAX_COEFFICIENTS:
        raise InputError("There are too many rules for a class of this size. Use fewer rules.")
    writer = _RowWriter(problem, alphas, companies)
    return [
        row for place, limit in enumerate(problem.limits) for row in writer.rows(limit.rule, place)
    ]


class _RowWriter:
    def __init__(self, problem: Problem, alphas: Sequence[str], companies: Sequence[int]) -> None:
        self.problem = problem
        self.companies = companies
        self.place_of = {alpha: place for place, alpha in enumerate(alphas)}

    def rows(self, rule: Rule, place: int) -> Iterator[Row]:
        columns = self.problem.columns
        if rule.measure == "count":
            low = -math.inf if rule.min is None else math.ceil(rule.min)
            high = math.inf if rule.max is None else math.floor(rule.max)
            yield self._row(
                rule, place, dict.fromkeys(columns.group(rule.of), 1), (low, high), 1, 1
            )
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
                yield self._row(rule, place, terms, ends, max(q * step, least_step, 1), q * unit)

    def _row(
        self,
        rule: Rule,
        place: int,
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
        return Row(coefficients, low, high, step, unit, place)
