import os
from datetime import timedelta

import pytest
from django.utils import timezone
from django_q.models import OrmQ

import solver
from scenarios.access import COMMAND
from scenarios.models import Run, Worker
from scenarios.operations.lifecycle import claim_run, finish_run, report_progress
from scenarios.operations.runs import cancel_run, start_run
from scenarios.queries.snapshots import snapshot_problem
from scenarios.queries.workers import any_alive
from scenarios.worker import reaper


def long_ago():
    return timezone.now() - timedelta(minutes=5)


@pytest.fixture
def claimed(scenario):
    start_run(COMMAND, scenario)
    return claim_run("lost host")


def state_after_silence():
    Run.objects.update(heartbeat_at=long_ago())
    reaper.reap_silent_runs()
    return Run.objects.get().state


def test_a_run_with_a_heartbeat_is_left_alone(claimed):
    reaper.reap_silent_runs()
    assert report_progress(claimed)


def test_a_silent_run_is_retried_twice_and_then_fails(claimed):
    for _ in range(2):
        assert state_after_silence() == "queued"
        claim_run("another host")
    assert state_after_silence() == "failed"


def test_a_silent_run_that_was_cancelled_ends_as_cancelled(claimed):
    cancel_run(COMMAND, claimed)
    assert state_after_silence() == "cancelled"


def test_a_worker_taken_for_dead_cannot_store_a_second_plan(claimed):
    result = solver.solve(snapshot_problem(claimed), claimed.options)
    state_after_silence()
    retried = claim_run("another host")

    assert not report_progress(claimed)
    assert not finish_run(claimed, result)
    assert finish_run(retried, result)
    assert not finish_run(retried, result)
    assert claimed.plans.count() == 1


def test_a_waiting_run_gets_one_new_message_and_no_more(scenario):
    reaper.wake_for_waiting_runs("here")
    assert not OrmQ.objects.exists()
    start_run(COMMAND, scenario)
    for _ in range(3):
        reaper.wake_for_waiting_runs("here")
    assert OrmQ.objects.count() == 1


def test_a_worker_counts_as_alive_only_while_it_is_heard_from(db):
    Worker.objects.create(name="silent", seen_at=long_ago())
    assert not any_alive()
    Worker.objects.create(name="heard")
    assert any_alive()


def test_tidying_removes_the_files_of_killed_solvers_but_not_of_live_ones(db, settings, tmp_path):
    settings.BRP_SCRATCH_DIR = tmp_path
    for name in ("old.mps", "new.mps"):
        (tmp_path / name).touch()
    os.utime(tmp_path / "old.mps", (0, 0))
    reaper.tidy_up()
    assert [file.name for file in tmp_path.iterdir()] == ["new.mps"]
