"""The django-q cluster's process. If any of its members dies, all end, and are started afresh.

django-q would replace the one member, but a worker killed while idle takes the queue's lock with it
and leaves the others waiting for ever.
"""

import logging
import multiprocessing
import os
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess
from multiprocessing.synchronize import Lock
from typing import Any, BinaryIO

import django

django.setup()

import django_q.cluster  # noqa: E402
from django.conf import settings  # noqa: E402
from django_q.worker import worker  # noqa: E402

import scenarios.tasks  # noqa: E402, F401  (loaded once, before the workers fork)
from scenarios.worker.processes import end_own_family, take_stream  # noqa: E402
from scenarios.worker.solver_process import SolverDied, waiting_solver  # noqa: E402


def get_mp_context() -> Any:
    return multiprocessing.get_context(settings.BRP_START_METHOD)


django_q.cluster.get_mp_context = get_mp_context  # its own forks wherever it can, macOS included


class Cluster(django_q.cluster.Sentinel):
    def __init__(self) -> None:
        context = get_mp_context()
        # django-q makes its queues in the default context, whose locks a kill may leave on disk.
        multiprocessing.set_start_method(context.get_start_method(), force=True)
        self._warming = context.Lock()
        super().__init__(context.Event(), context.Event(), uuid.uuid4())

    def spawn_process(self, target: Callable[..., None], *args: Any) -> BaseProcess:
        member = get_mp_context().Process(target=_run_member, args=(target, args, self._warming))
        if target is worker:
            member.timer = args[2]
            self.pool.append(member)
        member.start()
        return member

    def reincarnate(self, process: BaseProcess) -> None:
        end_own_family()


def main() -> None:
    threading.Thread(target=_end_with_supervisor, args=(take_stream(0),), daemon=True).start()
    try:
        Cluster()
    except Exception:
        logging.getLogger("scenarios.worker.cluster").exception("The cluster failed.")
    end_own_family()


def _run_member(target: Callable[..., None], args: tuple[Any, ...], warming: Lock) -> None:
    threading.Thread(target=_end_with_sentinel, daemon=True).start()
    if target is worker:
        # In turn: the first solver ever compiles the search, and the others find it on disk.
        with warming, suppress(SolverDied):
            waiting_solver().next_report(wait=None)
    target(*args)


def _end_with_supervisor(lifeline: BinaryIO) -> None:
    os.read(lifeline.fileno(), 1)  # unbuffered, so that no lock is held across a fork
    end_own_family()


def _end_with_sentinel() -> None:
    if sentinel := multiprocessing.parent_process():
        sentinel.join()
        os._exit(1)


if __name__ == "__main__":
    main()
