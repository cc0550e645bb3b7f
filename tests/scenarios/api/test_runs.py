import pytest

from scenarios.models import Run
from scenarios.operations.lifecycle import claim_run, report_progress
from solver import Progress
from tests.api import Api
from tests.portal import solve_run

RESULT = ("status", "objective", "bound", "seconds", "stayers", "pairs", "warnings", "plan")


@pytest.fixture
def api(planner):
    return Api(planner)


@pytest.fixture
def runs(scenario):
    return f"scenarios/{scenario.pk}/runs/"


def solved(api, run):
    solve_run(Run.objects.get(pk=run["id"]))
    return api.get(f"runs/{run['id']}/")


@pytest.mark.parametrize(
    "content_type",
    ["", "application/json", "text/plain", "multipart/form-data", "application/octet-stream"],
)
def test_an_empty_body_of_any_type_starts_a_run(api, runs, content_type):
    run = api.send("POST", runs, "", 202, CONTENT_TYPE=content_type)
    assert (run["state"], run["goal"], run["queue_place"]) == ("queued", "pairs", 1)
    assert api.last["Location"] == f"/api/v1/runs/{run['id']}/"


@pytest.mark.parametrize("body", ['{"goal": "min", "seed": 7}', "goal=min&seed=7&time_limit="])
def test_options_override_the_scenarios_as_json_or_as_a_form(api, runs, body):
    run = api.send("POST", runs, body, 202, "application/x-www-form-urlencoded")
    assert (run["goal"], run["seed"], run["time_limit"]) == ("min", 7, 60)


def test_the_results_fields_are_null_until_the_run_is_done(api, runs):
    run = api.post(runs, {"seed": None}, 202)
    report_progress(claim_run("test"), Progress("searching", 0.5, best=3, bound=0))
    running = api.get(f"runs/{run['id']}/")
    assert {each[name] for each in (run, running) for name in RESULT} == {None}
    assert running["progress"] == {"phase": "searching", "best": 3, "bound": 0, "seconds": 0.5}


def test_a_finished_run_gives_its_result_and_its_plan(api, run, plan):
    done = api.get(f"runs/{run.pk}/")
    expected = {"state": "done", "status": "optimal", "pairs": 0, "stayers": 0, "plan": plan.pk}
    assert done.items() >= (expected | {"conflicts": [], "stale": ""}).items()
    assert api.results(f"runs/?state=done&scenario={run.scenario_id}") == [done]
    assert api.results(f"scenarios/{run.scenario_id}/runs/") == [done]


def test_a_queued_run_can_be_cancelled_but_not_a_finished_one(api, runs, run):
    assert api.post(f"runs/{api.post(runs, status=202)['id']}/cancel/")["state"] == "cancelled"
    api.post(f"runs/{run.pk}/cancel/", status=409)


def test_limits_on_runs_are_explained(api, runs, settings):
    settings.BRP_MAX_QUEUED_RUNS = 1
    assert api.post(runs, {"time_limit": 1e9}, 400)["errors"][0]["field"] == "time_limit"
    api.post(runs, status=202)
    assert api.post(runs, status=429)["code"] == "too_many_runs"


def test_a_clash_is_explained_and_its_fix_can_be_applied(api, scenario, runs):
    impossible = [{"measure": "count", "of": "sapr_guide", "min": 2}]
    api.patch(f"scenarios/{scenario.pk}/", {"rules": impossible})
    clash = solved(api, api.post(runs, status=202))
    assert (clash["status"], clash["plan"]) == ("infeasible", None)
    assert "that takes 12" in clash["conflicts"][0]["text"]
    assert api.post(f"runs/{clash['id']}/fix/")["rules"] != impossible
    assert solved(api, api.post(runs, status=202))["status"] == "optimal"


def test_a_comparison_runs_the_four_goals(api, scenario):
    started = api.post(f"scenarios/{scenario.pk}/comparisons/", status=202)
    assert [run["goal"] for run in started["runs"]] == ["min", "dev", "pairs", "all"]
    plan = solved(api, started["runs"][0])["plan"]
    assert [each["id"] for each in api.results(f"plans/?batch={started['batch']}")] == [plan]


def test_a_repair_lists_each_move_with_its_cause(api, admin, plan, runs):
    Api(admin).patch("students/270024/", {"has_left": True})
    assert "roster has changed" in api.get(f"runs/{plan.run_id}/")["stale"]
    repair = solved(api, api.post(f"plans/{plan.pk}/repair/", status=202))
    assert (repair["goal"], repair["from_plan"]) == ("repair", plan.pk)
    assert ("270024", None) in [(move["alpha"], move["to"]) for move in repair["moves"]]
    assert api.post(runs, {"from_plan": plan.pk}, 202)["goal"] == "repair"
    api.post(runs, {"from_plan": plan.pk, "goal": "min"}, 400)


def test_a_model_that_holds_pairs_needs_the_confidential_permission(api, admin, run):
    api.get(f"runs/{run.pk}/model/", 403)
    assert b"Minimize" in Api(admin).get(f"runs/{run.pk}/model/")
    assert b"ENDATA" in Api(admin).get(f"runs/{run.pk}/model/?format=mps")
