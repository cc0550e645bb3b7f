"""How a rule's limits are widened."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from solver.problem import Problem, Rule


@dataclass(frozen=True)
class Scale:
    """The round steps in which a rule's limits move, and the widest that they need to go."""

    step: Fraction
    lowest: float
    highest: float
    students_per_point: float

    @classmethod
    def of(cls, problem: Problem, rule: Rule) -> "Scale":
        size = len(problem.students) / len(problem.companies)
        if rule.measure == "count":
            return cls(Fraction(1), 0, len(problem.by_alpha), 1)
        if rule.measure == "share":
            return cls(Fraction(1, 10), 0, 100, size / 100)
        score = problem.columns.score(rule.of)
        values = np.array(sorted(score.units.values()) or [0], dtype=float) / score.scale
        spread = float(values.std()) or 1.0
        step = Fraction(10) ** math.floor(math.log10(spread / 50))
        return cls(step, values[0], values[-1], size / spread)

    def widen(self, rule: Rule, sides: tuple[bool, bool], steps: int) -> Rule:
        low, high = rule.min, rule.max
        if sides[0] and low is not None:
            stepped = math.ceil(Fraction(str(low)) / self.step) - steps
            low = min(low, self._round(max(stepped, math.floor(self.lowest / self.step))))
        if sides[1] and high is not None:
            stepped = math.floor(Fraction(str(high)) / self.step) + steps
            high = max(high, self._round(min(stepped, math.ceil(self.highest / self.step))))
        return replace(rule, min=low, max=high)

    def most_steps(self, rule: Rule) -> int:
        ends = [end for end in (rule.min, rule.max, self.lowest, self.highest) if end is not None]
        return math.ceil((max(ends) - min(ends)) / self.step) + 2

    def _round(self, steps: int) -> float:
        value = steps * self.step
        return int(value) if value.denominator == 1 else float(value)
