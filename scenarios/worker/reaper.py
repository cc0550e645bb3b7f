"""Mends what dead processes leave behind. Every `brp serve` does this, outside the workers."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.core.management import call_command
from django.db.models import QuerySet
from django_q.brokers import get_broker

from scenarios.access import WORKER
from scenarios.models import Run, Worker
from scenarios.operations.lifecycle import retry_run
from scenarios.operations.runs import wake_a_worker
from scenarios.operations.uploads import discard_old_uploads
from scenarios.queries.workers import silence_began
from scenarios.worker.scheduling import open_to

logger = logging.getLogger(__name__)


def reap_silent_runs() -> None:
    silent = Run.with_side_runs.filter(heartbeat_at__lt=silence_began())
    release_runs(silent, retry_run, "Its worker stopped answering.")


def release_runs(runs: QuerySet[Run], release: Callable[[Run, str], bool], reason: str) -> None:
    running = runs.filter(state=Run.State.RUNNING)
    for pk in list(running.values_list("pk", flat=True)):
        with WORKER.recording():
            # Read again under the write lock, for which a live worker may have been waiting too.
            if run := running.filter(pk=pk).first():
                logger.info("Run %s: %s", pk, reason)
                release(run, reason)


def wake_for_waiting_runs(cluster: str) -> None:
    """Send the wake-up again: a cluster may have died with it, or be too busy to act on it."""
    if open_to(cluster).exists() and not get_broker().queue_size():
        wake_a_worker()


def tidy_up() -> None:
    discard_old_uploads()
    call_command("clearsessions")
    Worker.objects.filter(seen_at__lt=silence_began()).delete()
    longest_run_began = time.time() - 2 * settings.BRP_MAX_TIME_LIMIT
    for file in settings.BRP_SCRATCH_DIR.glob("*"):
        with suppress(OSError):
            if file.stat().st_mtime < longest_run_began:
                file.unlink()
