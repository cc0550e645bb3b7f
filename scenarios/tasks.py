"""The one django-q task. Queued messages name it, so it keeps its name and place."""

import logging
import os
import socket

from scenarios.operations.lifecycle import retry_run
from scenarios.operations.runs import wake_a_worker
from scenarios.queries.runs import queued_runs
from scenarios.worker.attempt import RunAttempt
from scenarios.worker.scheduling import CLUSTER_VARIABLE, claim_next
from scenarios.worker.solver_process import waiting_solver

logger = logging.getLogger(__name__)


def solve_next() -> None:
    """Solve the run whose turn it is, if any. A message carries nothing, so it may come twice."""
    run = claim_next(os.environ.get(CLUSTER_VARIABLE) or socket.gethostname())
    if run is None:
        return
    try:
        RunAttempt(run, waiting_solver()).carry_out()
    except Exception:
        logger.exception("The worker failed on run %s.", run.pk)
        retry_run(run, "The worker met an error. The server's log says where.")
    if queued_runs().exists():
        wake_a_worker()
    waiting_solver()  # if the last one was ended, the next warms up now
