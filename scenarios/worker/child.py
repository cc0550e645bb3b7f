"""The solver's process. It reads jobs and writes reports, one line each, and knows no Django."""

import gc
import sys
import threading
from dataclasses import dataclass
from queue import SimpleQueue
from typing import BinaryIO

import solver
from scenarios.worker.processes import end_own_family, take_stream
from scenarios.worker.tracebacks import describe_exception
from solver import InputError, Options, Problem, Progress, Result, stored


@dataclass(frozen=True)
class Report:
    """One field is set. The first report, which says that the solver is warm, has none."""

    progress: Progress | None = None
    result: Result | None = None
    refusal: str | None = None
    fault: str | None = None


def main() -> None:
    """A job is two lines: the options, then the problem."""
    lines: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(take_stream(0), lines), daemon=True).start()
    reports = take_stream(1)
    try:
        solver.warm_up()
    except Exception as error:
        print(
            f"The solver could not start.\n{describe_exception(error)}", file=sys.stderr, flush=True
        )
        end_own_family()
    gc.freeze()  # one sweep over numba's objects takes as long as a solve
    _send(reports, Report())
    while True:
        _send(reports, _solve(lines.get(), lines.get(), reports))


def _listen(jobs: BinaryIO, lines: SimpleQueue[bytes]) -> None:
    """Read the pipe in a thread. It runs during a solve, as the search and HiGHS free the GIL."""
    for line in jobs:
        lines.put(line)
    end_own_family()


def _solve(options: bytes, problem: bytes, reports: BinaryIO) -> Report:
    try:
        result = solver.solve(
            stored.loads(problem, Problem),
            stored.loads(options, Options),
            lambda progress: _send(reports, Report(progress=progress)),
        )
    except InputError as error:
        return Report(refusal=str(error))
    except Exception as error:
        return Report(fault=describe_exception(error))
    return Report(result=result)


def _send(reports: BinaryIO, report: Report) -> None:
    try:
        reports.write(f"{stored.dumps(report)}\n".encode())
        reports.flush()
    except OSError:
        end_own_family()


if __name__ == "__main__":
    main()
