"""One attempt at a claimed run: the heartbeat, the log, the hard time limit, and the ending."""

import logging
import time
from dataclasses import replace
from functools import cached_property

from django.conf import settings
from django.db import OperationalError, connection

from scenarios.files.verdicts import run_verdict
from scenarios.models import Run, Snapshot
from scenarios.operations import lifecycle
from scenarios.operations.busy import is_busy
from scenarios.queries.inference.runs import seeks_a_confidential_column
from scenarios.queries.snapshots import snapshot_problem
from scenarios.worker.child import Report
from scenarios.worker.scheduling import must_give_way
from scenarios.worker.solver_process import SolverDied, SolverProcess
from solver import Progress

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 0.25
LOG_EVERY_SECONDS = 5
WARM_UP_SECONDS = 300
DIED = "The solver's process died."
DIED_STARTING = "The solver's process died while starting. The server's log says why."


class RunAttempt:
    def __init__(self, run: Run, child: SolverProcess) -> None:
        self.run, self.child = run, child
        self._started = self._beaten = time.monotonic()
        self._progress: Progress | None = None
        self._logged: Progress | None = None
        self._lines = [f"Attempt {run.attempts}: goal {run.goal}, seed {run.seed}."]

    def carry_out(self) -> None:
        """It leaves the run ended or queued again, and the child either idle or ended."""
        report = None
        try:
            report = self._follow()
        except SolverDied:
            self.child.end()
            lifecycle.retry_run(self.run, DIED if self.child.is_warm else DIED_STARTING)
        finally:
            # A new process gives back the memory that a large model or a long search took.
            is_quick = self._seconds < settings.BRP_SHORT_RUN_SECONDS and self.run.engine == "auto"
            if not (report and report.result and is_quick):
                self.child.end()
        if report and report.result:
            outcome = run_verdict(report.result, self.run.options).text
            self._lines.append(f"{report.result.seconds:.1f} s: {outcome}")
        while report and not self._conclude_unless_busy(report):
            self._beat()

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._started

    @cached_property
    def _hides_figures(self) -> bool:
        """Every reader sees the progress and the log.

        Ask only once the solver has read the snapshot, so that it reports a damaged one.
        """
        return seeks_a_confidential_column(snapshot_problem(self.run))

    def _follow(self) -> Report | None:
        """The child's last report, or None if the attempt was broken off."""
        while not self.child.is_warm:
            self.child.next_report(HEARTBEAT_SECONDS)
            if self._seconds > WARM_UP_SECONDS:
                raise SolverDied
            if not self._beat():
                return None
        problem = Snapshot.objects.values_list("problem", flat=True).get(run=self.run)
        self.child.submit(self.run.options, problem)
        self._started = time.monotonic()
        while self._seconds < 1.1 * self.run.time_limit + settings.BRP_OVERRUN_SECONDS:
            if report := self.child.next_report(HEARTBEAT_SECONDS):
                if not report.progress:
                    return report
                plain = replace(report.progress, best=None, bound=None)
                self._note(plain if self._hides_figures else report.progress)
            if not self._beat():
                return None
        return Report(
            refusal=f"The solver overran its time limit of {self.run.time_limit:g} s and was "
            "stopped. Try the automatic engine, or a longer limit."
        )

    def _note(self, progress: Progress) -> None:
        self._progress, last = progress, self._logged
        is_due = last and progress.seconds - last.seconds >= LOG_EVERY_SECONDS
        if not last or last.phase != progress.phase or (is_due and last.best != progress.best):
            self._logged = progress
            figures = {"best": progress.best, "bound": progress.bound}
            known = "".join(f", {name} {n:,.8g}" for name, n in figures.items() if n is not None)
            self._lines.append(f"{progress.seconds:.1f} s: {progress.phase}{known}")

    def _beat(self) -> bool:
        """False once the run is cancelled, back in the queue, or another worker's."""
        if time.monotonic() - self._beaten < HEARTBEAT_SECONDS:
            return True
        self._beaten = time.monotonic()
        try:
            if not self._write_progress():
                lifecycle.end_if_cancelled(self.run)
            elif must_give_way(self.run, self._seconds):
                lifecycle.requeue_run(self.run, "It is a long run, so it gave way to shorter ones.")
            else:
                return True
        except OperationalError:  # the solver can go on while the database is busy or restarts
            connection.close()
            return True
        return False

    def _write_progress(self) -> bool:
        is_wanted = lifecycle.report_progress(self.run, self._progress, "\n".join(self._lines))
        self._lines.clear()
        return is_wanted

    def _conclude_unless_busy(self, report: Report) -> bool:
        """A result is worth waiting with, however long someone else's change takes."""
        try:
            self._conclude(report)
        except OperationalError as error:
            if not is_busy(error):
                raise
            return False
        return True

    def _conclude(self, report: Report) -> None:
        self._write_progress()
        if report.result:
            lifecycle.finish_run(self.run, report.result)
        elif report.refusal:
            lifecycle.fail_run(self.run, report.refusal)
        else:
            logger.error("The solver failed on run %s.\n%s", self.run.pk, report.fault)
            kind = (report.fault or "").rpartition("\n")[2]
            reason = f"The solver met an error ({kind}). The server's log says where."
            lifecycle.fail_run(self.run, reason)
