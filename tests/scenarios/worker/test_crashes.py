"""Real servers, workers and solvers, killed at awkward moments."""

import os
import signal
import sys
import threading
from contextlib import closing, contextmanager, suppress
from datetime import timedelta
from pathlib import Path

import pytest
from django.db import connection
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.utils import timezone
from django_q.models import OrmQ

from scenarios.access import COMMAND
from scenarios.models import Event, Plan, Run, Student
from scenarios.operations.runs import cancel_run, start_run, wake_a_worker
from scenarios.operations.users import create_token
from scenarios.queries.workers import any_alive
from tests.portal import small_roster
from tests.processes import ENDLESS, PATIENCE_SECONDS, ended, hard_scenario, run_reaches, wait_for

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="They send POSIX signals."),
]


def solved_once(run):
    return (ended(run).state, run.attempts, run.plans.count()) == ("done", 1, 1)


def in_highs(run, attempt):
    return run_reaches(run, state="running", attempts=attempt, phase="model")


def test_a_run_is_retried_when_its_solver_or_worker_is_killed_and_fails_the_third_time(serve):
    server, scenario = serve("--no-web"), hard_scenario()
    run = start_run(COMMAND, scenario, ENDLESS)

    in_highs(run, attempt=1)
    server.solver().kill()
    in_highs(run, attempt=2)
    server.solver().parent().kill()
    in_highs(run, attempt=3)
    server.solver().kill()  # `solver` finds one only, so the killed worker's has gone

    assert ended(run).state == "failed"
    assert "tried 3 times" in run.failure
    assert "The solver's process died" in run.log
    assert "A worker process died" in run.log
    assert not Plan.objects.exists()
    assert solved_once(start_run(COMMAND, scenario))


def test_a_solver_that_dies_while_starting_fails_the_run_with_the_reason(serve, scenario, tmp_path):
    broken = "raise SystemExit('The kernels are broken.')"
    is_child = "'scenarios.worker.child' in sys.orig_argv"
    (tmp_path / "sitecustomize.py").write_text(f"import sys\nif {is_child}: {broken}")
    path = os.pathsep.join([str(tmp_path), *sys.path])
    server, run = serve("--no-web", PYTHONPATH=path), start_run(COMMAND, scenario)

    assert ended(run).state == "failed"
    assert "died while starting" in run.failure
    assert "The kernels are broken." in server.output


def test_workers_that_are_spawned_as_on_macos_and_windows_solve_runs(serve, scenario):
    server = serve("--no-web", BRP_START_METHOD="spawn")
    assert solved_once(start_run(COMMAND, scenario))
    assert "--multiprocessing-fork" in server.solver().parent().cmdline()
    server.process.kill()
    assert server.leaves_no_process()


def test_runs_are_solved_once_after_idle_kills_and_repeated_or_lost_messages(serve, scenario):
    lost = start_run(COMMAND, scenario)
    OrmQ.objects.all().delete()
    server = serve("--no-web")
    assert solved_once(lost)

    server.solver().parent().kill()
    repeated = start_run(COMMAND, scenario)
    wake_a_worker()
    assert solved_once(repeated)

    server.solver().kill()
    assert ended(start_run(COMMAND, scenario)).state == "done"
    assert Plan.objects.count() == 3


def test_killing_the_server_in_a_run_orphans_nothing_and_the_next_one_retries_it(serve, scenario):
    first, hard = serve("--no-web"), hard_scenario()
    run = in_highs(start_run(COMMAND, hard, ENDLESS), attempt=1)
    waiting, solver = start_run(COMMAND, scenario), first.solver()
    model_began = solver.cpu_times().user
    wait_for(lambda: solver.cpu_times().user > model_began + 0.5)  # by now in native code

    first.process.kill()
    assert first.leaves_no_process()
    Run.objects.update(heartbeat_at=timezone.now() - timedelta(seconds=PATIENCE_SECONDS))
    serve("--no-web")

    run_reaches(run, attempts__gte=2)
    assert "stopped answering" in run.log
    assert ended(cancel_run(COMMAND, run)).state == "cancelled"
    assert ended(waiting).plans.count() == 1


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=["ctrl-c", "sigterm"])
def test_stopping_the_server_is_clean_and_puts_its_run_back_in_the_queue(serve, stop):
    server = serve()
    run = in_highs(start_run(COMMAND, hard_scenario(), ENDLESS), attempt=1)
    assert server.open("/healthz").status == 200
    assert any_alive()

    os.killpg(server.process.pid, stop)  # a terminal signals the whole group

    assert server.process.wait(PATIENCE_SECONDS) == 0
    assert server.leaves_no_process()
    assert "Traceback" not in server.output
    assert Run.objects.get(pk=run.pk).state == "queued"
    assert not any_alive()


def test_killing_the_server_in_an_import_stores_none_of_it(serve, curator, tmp_path):
    _, token = create_token(COMMAND, curator)
    roster = tmp_path / "roster.csv"
    roster.write_text(small_roster(students=9000))
    with roster.open("rb") as file:
        body = encode_multipart(BOUNDARY, {"roster": file})
    headers = {"Authorization": f"Token {token}", "Content-Type": MULTIPART_CONTENT}
    server, entries = serve("--no-worker").ready(), Event.objects.count()
    has_written = _watch_for_student_rows()

    def upload():
        with suppress(OSError):
            server.open("/api/v1/imports/", body, headers)

    with _history_never_ends():
        threading.Thread(target=upload, daemon=True).start()
        try:
            wait_for(has_written)
        finally:
            server.process.kill()
        assert server.leaves_no_process()

    assert (Student.objects.count(), Event.objects.count()) == (0, entries)


@contextmanager
def _history_never_ends():
    """History is an operation's last write, so the operation cannot end before it is killed."""
    with closing(connection.copy()) as other, other.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("BEGIN; LOCK TABLE scenarios_event IN SHARE MODE")
            yield
            return
        endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT max(i) FROM n"
        when = "BEFORE INSERT ON scenarios_change WHEN NEW.alpha = '279000'"
        cursor.execute(f"CREATE TRIGGER stall {when} BEGIN {endless}; END")
        try:
            yield
        finally:
            cursor.execute("DROP TRIGGER stall")


def _watch_for_student_rows():
    """Rows that are not committed show only in the size of the database's files."""
    if connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")
        journal = Path(f"{connection.settings_dict['NAME']}-wal")
        return lambda: journal.stat().st_size > 200_000
    size = "SELECT pg_relation_size('scenarios_student')"
    before = connection.cursor().execute(size).fetchone()[0]
    return lambda: connection.cursor().execute(size).fetchone()[0] > before + 200_000


def test_two_clusters_share_a_batch_and_solve_each_run_exactly_once(serve, scenario):
    hard = hard_scenario()
    blockers = [start_run(COMMAND, hard, ENDLESS) for _ in range(2)]
    serve("--no-web"), serve("--no-web")
    for blocker in blockers:
        in_highs(blocker, attempt=1)
    batch = [start_run(COMMAND, scenario, {"seed": seed}) for seed in range(20)]

    with COMMAND.recording():  # both become free at the same moment
        for blocker in blockers:
            cancel_run(COMMAND, blocker)

    assert all(map(solved_once, batch))
    assert len({run.worker for run in batch}) == 2


def test_a_short_run_passes_one_users_many_long_ones(serve, scenario):
    hard = hard_scenario()
    long_runs = [start_run(COMMAND, hard, ENDLESS) for _ in range(3)]
    serve("--no-web", BRP_WORKERS=2)
    in_highs(long_runs[0], attempt=1)

    assert solved_once(start_run(COMMAND, scenario))
    states = Run.objects.filter(scenario=hard).order_by("pk").values_list("state", flat=True)
    assert list(states) == ["running", "queued", "queued"]
