"""A run's time limit and its progress reports."""

import copy
import time

from solver.options import OnProgress, Phase, Progress

REPORT_EVERY_SECONDS = 0.2


class _Reporter:
    """Shared by a clock and its parts, so that any of them repeats the latest report."""

    def __init__(self, on_progress: OnProgress) -> None:
        self.on_progress = on_progress
        self.latest: Progress | None = None
        self._sent: Progress | None = None

    def send(self, progress: Progress) -> None:
        self.latest, sent = progress, self._sent
        is_news = sent is None or sent.phase != progress.phase
        if is_news or (sent and progress.seconds - sent.seconds >= REPORT_EVERY_SECONDS):
            self._sent = progress
            self.on_progress(progress)


class Clock:
    def __init__(self, limit: float, on_progress: OnProgress | None = None) -> None:
        self._started = time.perf_counter()
        self._limit = limit
        self._reporter = _Reporter(on_progress) if on_progress else None

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def left(self) -> float:
        return max(0.0, self._limit - self.elapsed)

    def share(self, fraction: float) -> "Clock":
        """A clock that runs out after this fraction of the time that is left."""
        part = copy.copy(self)
        part._limit = self.elapsed + fraction * self.left
        return part

    def silent(self) -> "Clock":
        """For another thread, from which the caller expects no report."""
        part = copy.copy(self)
        part._reporter = None
        return part

    def report(self, phase: Phase, best: float | None = None, bound: float | None = None) -> None:
        if self._reporter:
            self._reporter.send(Progress(phase, round(self.elapsed, 3), best, bound))

    def tick(self) -> None:
        """Repeat the latest report, to show that the work goes on."""
        if self._reporter and (latest := self._reporter.latest):
            self.report(latest.phase, latest.best, latest.bound)
