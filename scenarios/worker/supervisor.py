"""Keeps this host's cluster alive, and runs the reaper."""

import logging
import math
import secrets
import socket
import time
from collections.abc import Callable

from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from scenarios.models import Run, Worker
from scenarios.operations.lifecycle import requeue_run, retry_run
from scenarios.worker import reaper
from scenarios.worker.processes import end_process, start_module
from scenarios.worker.scheduling import CLUSTER_VARIABLE

logger = logging.getLogger(__name__)

TICK_SECONDS = 0.2
RESTART_SECONDS = 2
TIDY_SECONDS = 600


class ClusterProcess:
    def __init__(self) -> None:
        self.name = f"{socket.gethostname()[:150]}-{secrets.token_hex(3)}"
        self._process = start_module("scenarios.worker.cluster", {CLUSTER_VARIABLE: self.name})

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def announce(self) -> None:
        if self.is_alive:
            Worker.objects.update_or_create(name=self.name, defaults={"seen_at": timezone.now()})

    def end(self, release: Callable[[Run, str], bool], reason: str) -> None:
        """Kill the cluster. Nothing is lost, because each write by a worker is one transaction."""
        end_process(self._process)
        reaper.release_runs(Run.with_side_runs.filter(worker=self.name), release, reason)
        Worker.objects.filter(name=self.name).delete()


class Supervisor:
    def __init__(self, with_cluster: bool) -> None:
        self._with_cluster = with_cluster
        self._cluster: ClusterProcess | None = None
        self._last_done: dict[str, float] = {}
        self._has_database = True

    def tick(self) -> None:
        """Do whatever is due. Call it every `TICK_SECONDS`."""
        try:
            if self._with_cluster:
                self._keep_cluster()
            if self._is_due("reap", 1):
                reaper.reap_silent_runs()
            if self._is_due("tidy", TIDY_SECONDS):
                reaper.tidy_up()
        except Error:
            if self._has_database:
                logger.exception("The database does not answer. Trying again.")
            self._has_database = False
            connection.close()
        else:
            self._has_database = self._has_database or connection.connection is not None

    def stop(self) -> None:
        try:
            if self._cluster:
                self._cluster.end(requeue_run, "The server was stopped.")
        except Error:
            logger.warning("The database does not answer. Runs in progress will be tried again.")

    def _keep_cluster(self) -> None:
        if self._cluster and not self._cluster.is_alive:
            logger.warning("A worker process died. Starting the workers again.")
            dead, self._cluster = self._cluster, None
            dead.end(retry_run, "A worker process died.")
        if self._cluster is None and self._is_due("start", RESTART_SECONDS):
            connection.ensure_connection()
            self._cluster = ClusterProcess()
            self._last_done.pop("announce", None)
        if self._cluster and self._is_due("announce", settings.BRP_SILENCE_SECONDS / 4):
            self._cluster.announce()
        if self._cluster and self._is_due("wake", 0.5):
            reaper.wake_for_waiting_runs(self._cluster.name)

    def _is_due(self, chore: str, every: float) -> bool:
        now = time.monotonic()
        if is_due := now - self._last_done.get(chore, -math.inf) >= every:
            self._last_done[chore] = now
        return is_due
