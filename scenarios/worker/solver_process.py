"""A worker's hold on its solver process, which waits warm between runs."""

import threading
from contextlib import suppress
from queue import Empty, SimpleQueue

from django.conf import settings

from scenarios.worker.child import Report
from scenarios.worker.processes import end_process, start_module
from solver import Options, stored


class SolverDied(Exception):
    pass


class SolverProcess:
    """The child that solves. Threads use its pipes, so that it can never block the worker."""

    def __init__(self) -> None:
        # Outside solvers pass the model through files, which belong in a private folder.
        scratch = settings.BRP_SCRATCH_DIR
        scratch.mkdir(mode=0o700, exist_ok=True)
        folders = dict.fromkeys(("TMPDIR", "TMP", "TEMP"), str(scratch))
        self._process = start_module("scenarios.worker.child", folders, answers=True)
        self._lines: SimpleQueue[bytes] = SimpleQueue()
        self.is_warm = self._has_hung_up = self._is_ended = False
        threading.Thread(target=self._read, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return not self._has_hung_up and self._process.poll() is None

    def submit(self, options: Options, stored_problem: str) -> None:
        job = f"{stored.dumps(options)}\n{stored_problem}\n".encode()
        threading.Thread(target=self._write, args=(job,), daemon=True).start()

    def next_report(self, wait: float | None) -> Report | None:
        try:
            line = self._lines.get(timeout=wait)
        except Empty:
            return None
        if not line:
            self._lines.put(line)  # so that whoever asks next is told as well
            raise SolverDied
        self.is_warm = True
        return stored.loads(line, Report)

    def end(self) -> None:
        """Only once, since its number may go to another process."""
        if not self._is_ended:
            self._is_ended = True
            end_process(self._process)

    def _read(self) -> None:
        assert self._process.stdout
        with self._process.stdout as reports:
            for line in reports:
                if line.endswith(b"\n"):
                    self._lines.put(line)
        self._has_hung_up = True
        self._lines.put(b"")

    def _write(self, job: bytes) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # it has died, which `next_report` will say
            self._process.stdin.write(job)
            self._process.stdin.flush()


_waiting: SolverProcess | None = None


def waiting_solver() -> SolverProcess:
    """This worker's solver: a new one if the last has ended."""
    global _waiting
    if _waiting is None or not _waiting.is_alive:
        if _waiting:
            _waiting.end()
        _waiting = SolverProcess()
    return _waiting
