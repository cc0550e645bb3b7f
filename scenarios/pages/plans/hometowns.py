"""How varied each company's home towns are, against the class as a whole."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from scenarios.pages.charts.bands import Band
from scenarios.pages.plans.metric_charts import Chart, chart
from solver import Audit, Problem
from solver.geography import Point, distances
from solver.goals import is_sought
from solver.options import Goal
from solver.terms.varied_homes import VariedHomes

EXACT_UP_TO = 1500
BLOCK = 100


@dataclass(frozen=True)
class HomeTowns:
    """Distances are in miles. `left_out` counts the students by their code that has no place."""

    chart: Chart
    class_wide: float
    estimated: bool
    lowest: float
    lowest_company: int
    lowest_before: float | None
    left_out: list[tuple[str, int]]
    without_code: int
    sought: bool

    @property
    def reaches_class_wide(self) -> bool:
        return self.lowest >= self.class_wide

    @property
    def students_left_out(self) -> int:
        return sum(count for _, count in self.left_out)


def home_towns(problem: Problem, audit: Audit, goal: Goal) -> HomeTowns | None:
    metric = next((metric for metric in audit.metrics if metric.key == "hometown"), None)
    if metric is None or not (after := metric.after.values):
        return None
    homes = tuple(student.home for student in problem.students if student.home)
    class_wide, lowest = class_wide_distance(homes), min(after, key=after.__getitem__)
    codes = Counter(s.values.get("home_zip", "") for s in problem.students if s.home is None)
    without_code = codes.pop("", 0)
    return HomeTowns(
        chart(metric, dict.fromkeys(problem.companies, Band(low=class_wide)), problem.names),
        class_wide,
        len(homes) > EXACT_UP_TO,
        after[lowest],
        lowest,
        min(metric.before.values.values(), default=None),
        sorted(codes.items()),
        without_code,
        is_sought(VariedHomes, problem, goal),
    )


@lru_cache(maxsize=16)
def class_wide_distance(homes: tuple[Point, ...]) -> float:
    """The average over all pairs. A very large class is measured from homes spaced west to east."""
    ordered, count = sorted(homes, key=lambda home: home[1]), min(len(homes), EXACT_UP_TO)
    origins = [ordered[(2 * n + 1) * len(homes) // (2 * count)] for n in range(count)]
    total = sum(distances(origins[n : n + BLOCK], homes).sum() for n in range(0, count, BLOCK))
    return float(total) / (count * (len(homes) - 1))
