"""One line of the benchmark's table."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    """`target` is in seconds, for the median. `sound` is whether the results were as required."""

    work: str
    seconds: Sequence[float]
    result: str = ""
    target: float | None = None
    sound: bool | None = None
    plotted: bool = False

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    @property
    def met(self) -> bool | None:
        if self.target is None:
            return self.sound
        return self.median <= self.target and self.sound is not False

    def as_row(self) -> str:
        target = "" if self.target is None else _duration(self.target)
        met = {True: "yes", False: "**no**", None: ""}[self.met]
        cells = (self.work, _duration(self.median), _duration(max(self.seconds)), target, met)
        return f"| {' | '.join(cells)} | {self.result} |"


HEADER = "| work | median | worst | target | met | result |\n" + "| --- " * 6 + "|"


def _duration(seconds: float) -> str:
    if seconds < 0.1:
        return f"{1000 * seconds:.{0 if seconds >= 0.01 else 1}f} ms"
    return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.0f} s"


def span(values: Sequence[float], digits: int = 0) -> str:
    low, high = (f"{value:,.{digits}f}" for value in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"
