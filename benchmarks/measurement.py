"""One line of the benchmark's table."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    work: str
    seconds: Sequence[float]
    result: str = ""
    plotted: bool = False

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    def as_row(self) -> str:
        cells = (self.work, _duration(self.median), _duration(max(self.seconds)), self.result)
        return f"| {' | '.join(cells)} |"


HEADER = "| work | median | worst | result |\n" + "| --- " * 4 + "|"


def _duration(seconds: float) -> str:
    if seconds < 0.1:
        return f"{1000 * seconds:.{0 if seconds >= 0.01 else 1}f} ms"
    return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.0f} s"


def span(values: Sequence[float], digits: int = 0) -> str:
    low, high = (f"{value:,.{digits}f}" for value in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"
