import pytest

from scenarios.operations.lifecycle import requeue_run
from scenarios.operations.runs import start_run
from scenarios.worker.scheduling import claim_next, must_give_way
from tests.portal import acting, make_user

LONG = {"engine": "milp"}


@pytest.fixture
def start(scenario, planner, settings):
    settings.BRP_WORKERS, settings.BRP_SHORT_RUN_SECONDS = 3, 10
    return lambda options=None, user=planner: start_run(acting(user), scenario, options)


def claims(count, cluster="here"):
    return [claim_next(cluster) for _ in range(count)]


def test_long_runs_leave_each_clusters_last_worker_free(start):
    first, second, third = (start(LONG) for _ in range(3))
    assert claims(3) == [first, second, None]
    short = start()
    assert claim_next("here") == short
    assert claim_next("elsewhere") == third


def test_a_lone_worker_takes_long_runs_and_never_gives_way(start, settings):
    settings.BRP_WORKERS = 1
    run, _ = start(LONG), start()
    claimed = claim_next("here")
    assert claimed == run
    assert not must_give_way(claimed, 1000)


def test_a_user_with_nothing_running_goes_before_one_who_has(start):
    first, second = start(), start()
    colleagues = start(user=make_user("planner", username="colleague"))
    assert claims(3) == [first, colleagues, second]


def test_only_the_newest_run_of_a_full_cluster_gives_way_and_only_to_a_short_one(start):
    start(), start(), start(), start(LONG)
    running = claims(3)
    assert not must_give_way(running[-1], 11)
    start()
    assert [must_give_way(run, 11) for run in running] == [False, False, True]
    assert not must_give_way(running[-1], 9)


def test_a_run_that_gave_way_does_not_take_the_last_worker_again(start):
    start(), start(), start()
    requeue_run(claims(3)[-1], "It gave way.")
    assert claim_next("here") is None
