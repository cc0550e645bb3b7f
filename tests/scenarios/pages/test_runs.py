from types import SimpleNamespace

import pytest

from scenarios.access import COMMAND
from scenarios.models import Pair, Run, Student, Worker
from scenarios.operations.lifecycle import claim_run, fail_run, finish_run, report_progress
from scenarios.operations.records import save_record
from scenarios.operations.runs import start_run
from scenarios.operations.scenarios import update_scenario
from scenarios.pages.runs import progress
from scenarios.queries.snapshots import assignments_of
from solver import Progress, Result, Rule
from solver.milp import program
from solver.result import Message
from tests.html_forms import visitor, words
from tests.portal import solve_run, solve_scenario

HTMX = {"HX-Request": "true"}


@pytest.fixture
def client(planner):
    return visitor(planner)


@pytest.fixture
def running(scenario):
    start_run(COMMAND, scenario)
    return claim_run("test")


@pytest.fixture
def impossible(scenario):
    update_scenario(COMMAND, scenario, rules=[Rule("count", "sapr_guide", 2)])
    return solve_scenario(COMMAND, scenario, {"goal": "min", "seed": 3})


def test_a_queued_run_shows_its_place_and_can_be_cancelled(client, scenario):
    _, second = (start_run(COMMAND, scenario) for _ in range(2))
    assert "number 2 in the queue" in words(client.get(f"/runs/{second.pk}/"))
    assert "was cancelled" in words(client.post(f"/runs/{second.pk}/cancel/", follow=True))


def test_pages_say_when_no_worker_is_alive(client):
    assert "No worker is alive" in words(client.get("/"))
    Worker.objects.create(name="here")
    assert "No worker is alive" not in words(client.get("/"))


def test_progress_shows_the_phase_the_best_value_and_the_bound(client, running):
    report_progress(running, Progress("searching", 1, 12, 9), "A line of the log")
    text = words(client.get(f"/runs/{running.pk}/progress/", headers=HTMX))
    for said in ("Searching for a plan", "Best so far 12", "can beat 9", "A line of the log"):
        assert said in text


def test_a_solved_run_sends_its_watcher_on_to_the_audit(client, plan):
    answer = client.get(f"/runs/{plan.run_id}/progress/", headers=HTMX)
    assert answer.headers["HX-Redirect"] == f"/plans/{plan.pk}/"


def test_a_run_that_ends_in_a_moment_skips_its_own_page(client, scenario, monkeypatch):
    Worker.objects.create(name="here")
    queued = start_run(COMMAND, scenario)
    monkeypatch.setattr(progress, "time", SimpleNamespace(sleep=lambda _: solve_run(queued)))
    answer = client.get(f"/runs/{queued.pk}/progress/")
    assert answer.url == f"/plans/{queued.plans.get().pk}/"


def test_a_run_is_flagged_once_its_rules_change(client, run, scenario):
    assert "Out of date" not in words(client.get(f"/runs/{run.pk}/"))
    update_scenario(COMMAND, scenario, rules=())
    assert "The rules have changed" in words(client.get(f"/runs/{run.pk}/"))
    assert "Out of date" in words(client.get("/runs/"))


def test_a_fix_loosens_the_rule_and_solves_again_with_the_same_options(client, impossible):
    client.post(f"/runs/{impossible.pk}/fixes/0/")
    again = solve_run(Run.objects.first())
    assert (again.goal, again.seed, again.status) == ("min", 3, "optimal")
    assert "Apply and solve" not in words(client.get(f"/runs/{impossible.pk}/"))
    assert client.post(f"/runs/{impossible.pk}/fixes/0/").status_code == 409


def test_a_fix_whose_run_cannot_start_changes_nothing(client, impossible, scenario, settings):
    settings.BRP_MAX_QUEUED_RUNS = 0
    assert "Nothing was changed" in words(client.post(f"/runs/{impossible.pk}/fixes/0/"))
    assert scenario.tolerances.get().min == 2


def test_a_time_out_shows_what_was_still_broken_and_offers_more_time(client, running):
    finish_run(running, Result("no_plan", still_broken=(Message(text="Company 2 is too big."),)))
    text = words(client.get(f"/runs/{running.pk}/"))
    assert "Company 2 is too big." in text
    assert "Impossible" not in text
    client.post(f"/runs/{running.pk}/again/", {"longer": ""})
    assert Run.objects.first().time_limit == 4 * running.time_limit


def test_a_failed_run_gives_its_reason(client, running):
    fail_run(running, "The solver ran out of memory.")
    assert "ran out of memory" in words(client.get(f"/runs/{running.pk}/progress/", follow=True))


def test_a_repair_tells_of_a_couple_only_with_the_permission(client, plan, admin):
    mates = [alpha for alpha, company in assignments_of(plan).items() if company == 1][:2]
    first, second = (Student.objects.get(alpha=alpha) for alpha in mates)
    save_record(COMMAND, Pair(), {"student_1": first, "student_2": second})
    client.post(f"/plans/{plan.pk}/repair/")
    url = f"/runs/{solve_run(Run.objects.first()).pk}/progress/"
    assert "must be apart" in words(visitor(admin).get(url, follow=True))
    hidden = words(client.get(url, follow=True))
    assert "Moved so that every rule holds" in hidden
    assert "apart" not in hidden


@pytest.mark.parametrize(("suffix", "end"), [("lp", "End"), ("mps", "ENDATA")])
def test_the_model_is_downloaded(admin, run, suffix, end):
    assert visitor(admin).get(f"/runs/{run.pk}/model.{suffix}").text.split()[-1] == end


def test_a_model_that_is_too_large_is_explained(admin, run, monkeypatch):
    monkeypatch.setattr(program, "MAX_TERMS", 10)
    answer = visitor(admin).get(f"/runs/{run.pk}/model.lp", follow=True)
    assert "too many to build" in words(answer)
