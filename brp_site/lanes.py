"""Shares the web server's threads, so that no kind of request and no one user can take them all.

A request that has to wait its turn holds no thread, and is never refused.
"""

import re
import threading
from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http.cookie import parse_cookie


@dataclass(frozen=True)
class Lane:
    name: str
    threads: int
    threads_per_client: int


HEALTH = Lane("health", 1, 1)
MODELS = Lane("models", 1, 1)  # building one takes seconds, and hundreds of megabytes
WRITES = Lane("writes", 6, 2)  # these are the ones that wait for a busy database
READS = Lane("reads", 8, 3)
THREADS = sum(lane.threads for lane in (HEALTH, MODELS, WRITES, READS))
MODEL_PATH = re.compile(r"/runs/[^/]+/model[./]")


def lane_of(method: str, path: str) -> Lane:
    if path == "/healthz":
        return HEALTH
    if MODEL_PATH.search(path):
        return MODELS
    return READS if method in ("GET", "HEAD") else WRITES


class Turn:
    """The next request of one of waitress's channels, as a task for its threads."""

    def __init__(self, channel: Any, lanes: "Lanes") -> None:
        self._channel, self._lanes = channel, lanes
        request = channel.requests[0]  # a malformed one has neither method nor path
        self.lane = lane_of(getattr(request, "command", ""), getattr(request, "path", ""))
        session = parse_cookie(request.headers.get("COOKIE", "")).get(settings.SESSION_COOKIE_NAME)
        self.client = request.headers.get("AUTHORIZATION") or session or channel.addr[0]

    def service(self) -> None:
        try:
            self._channel.service()
        finally:
            self._lanes.finish(self)

    def cancel(self) -> None:
        self._channel.cancel()


class Lanes:
    """Stands before waitress's dispatcher, which must have `THREADS` threads."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self.shutdown = dispatcher.shutdown
        self._lock = threading.Lock()
        self._waiting: list[Turn] = []
        self._running: list[Turn] = []

    def add_task(self, channel: Any) -> None:
        with self._lock:
            self._waiting.append(Turn(channel, self))
            self._start_those_that_may()

    def finish(self, turn: Turn) -> None:
        with self._lock:
            self._running.remove(turn)
            self._start_those_that_may()

    def _start_those_that_may(self) -> None:
        by_lane = Counter(turn.lane for turn in self._running)
        by_client = Counter((turn.lane, turn.client) for turn in self._running)
        for turn in list(self._waiting):
            lane, own = turn.lane, (turn.lane, turn.client)
            if by_lane[lane] < lane.threads and by_client[own] < lane.threads_per_client:
                by_lane[lane] += 1
                by_client[own] += 1
                self._waiting.remove(turn)
                self._running.append(turn)
                self._dispatcher.add_task(turn)
