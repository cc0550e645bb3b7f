"""A run's time limit and its progress reports."""

import copy
import time

from solver.options import OnProgress, Phase, Progress

REPORT_EVERY_SECONDS = 0.2


class Clock:
    def __init__(self, limit: float, on_progress: OnProgress | None = None) -> None:
        self._started = time.perf_counter()
        self._limit = limit
        self._on_progress = on_progress
        self._last: Progress | None = None

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def left(self) -> float:
        return max(0.0, self._limit - self.elapsed)

    def share(self, fraction: float) -> "Clock":
        """A silent clock that runs out after this fraction of the time that is left."""
        part = copy.copy(self)
        part._limit = self.elapsed + fraction * self.left
        part._on_progress = None
        return part

    def report(self, phase: Phase, best: float | None = None, bound: float | None = None) -> None:
        last, now = self._last, Progress(phase, round(self.elapsed, 3), best, bound)
        is_news = not last or last.phase != phase
        is_due = last and now.seconds - last.seconds >= REPORT_EVERY_SECONDS
        if self._on_progress and (is_news or is_due):
            self._last = now
            self._on_progress(now)
