from dataclasses import asdict

import pytest

from scenarios.access import COMMAND
from scenarios.models import Event, Plan, Run, Snapshot
from scenarios.operations.rules import add_pins
from scenarios.operations.runs import start_run
from scenarios.operations.scenarios import create_scenario
from scenarios.pages.classes.state import state_of
from scenarios.queries.runs import queued_runs
from scenarios.queries.staleness import staleness_of
from scenarios.tasks import solve_next
from scenarios.worker.solver_process import waiting_solver
from solver import Pin, Rule, Wish
from tests.api import Api
from tests.portal import SMALL_RULES, YEAR, import_text, solve_scenario
from tests.screens import Browser, form_of, page_of

MATES = ("270002", "270008", "270014", "270020")
COMPANY_MATES = [f"27{n:04},27{m:04},friend" for n in range(7, 13) for m in (n + 6, n + 12)]


@pytest.fixture(scope="module")
def work():
    """The worker's own task and solver process."""

    def empty_the_queue():
        while queued_runs().exists():
            solve_next()

    yield empty_the_queue
    waiting_solver().end()


def solved(rules=(), pins=(), **values):
    values = {"name": "S", "class_year": YEAR, "goal": "pairs"} | values
    scenario = create_scenario(COMMAND, values, rules=rules)
    if pins:
        add_pins(COMMAND, scenario, [Pin(alpha, 3) for alpha in pins])
    return solve_scenario(COMMAND, scenario)


@pytest.fixture
def pinned(small_class):
    """Four old company-mates are pinned to one company, which makes six pairs."""
    return solved([Rule("count", "sport:*", max=2), Rule("count", "sport:Rugby", max=3)], MATES)


@pytest.fixture
def friendly(small_class):
    """Twelve requests, each for an old company-mate."""
    import_text(COMMAND, pairs="\n".join(["alpha_1,alpha_2,kind", *COMPANY_MATES]))
    wishes = [asdict(Wish("fresh_faces")), asdict(Wish("requests", None, 2))]
    return solved(goal="wishes", wishes=wishes)


def by_key(answer):
    return {cost["key"]: cost for cost in answer["costs"]}


def test_the_pins_cost_six_pairs_and_nothing_shows_the_side_runs(pinned, admin, work):
    api, costs = Api(admin), f"runs/{pinned.pk}/costs/"
    assert api.get(costs)["costs"] == []
    events = Event.objects.count()
    assert by_key(api.post(costs, status=202))["pins"]["finding"] == "waiting"
    side = queued_runs().last()
    assert state_of(YEAR).latest_run == pinned
    work()

    found = by_key(api.get(costs))
    assert found["pins"]["text"] == "Keeping the pins costs 6 pairs of old company-mates."
    assert found["pins"]["losses"] == [{"wish": "fresh_faces", "amount": 6, "certainty": "exact"}]
    assert found["rules on sport"]["text"] == "Keeping the limits on sports costs nothing."
    assert set(found) == {"pins", "couples", "rules on sport"}
    assert all(cost["proven"] for cost in found.values())
    assert [run["id"] for run in api.results("runs/")] == [pinned.pk]
    api.get(f"runs/{side.pk}/", 404)
    assert (Plan.objects.count(), Snapshot.objects.count()) == (1, 1)
    assert Event.objects.count() == events + 1
    assert not api.post(costs, status=202)["waiting"]


def test_a_run_that_meets_the_bound_of_no_rules_needs_no_solve(run, admin):
    answer = Api(admin).post(f"runs/{run.pk}/costs/", status=202)
    assert [cost["finding"] for cost in answer["costs"]] == ["free"] * (len(SMALL_RULES) + 1)
    assert not queued_runs().exists()


def test_side_runs_wait_for_other_runs_and_can_be_stopped_and_resumed(pinned, admin, work):
    api, costs = Api(admin), f"runs/{pinned.pk}/costs/"
    api.post(costs, status=202)
    later = start_run(COMMAND, pinned.scenario)
    assert queued_runs().first() == later
    assert by_key(api.post(f"{costs}stop/"))["pins"]["basis"] == "The solving was stopped."
    assert list(queued_runs()) == [later]
    api.post(costs, status=202)
    work()
    assert by_key(api.get(costs))["pins"]["finding"] == "costs"


def test_other_readers_learn_nothing_of_couples_or_race(small_class, admin, viewer, work):
    wishes = [{"kind": "spread", "of": "race", "priority": 1}]
    rules = [Rule("count", "race:Black", max=4)]
    run = solved(rules, ["270004"], goal="wishes", wishes=wishes)
    Api(admin).post(f"runs/{run.pk}/costs/", status=202)
    work()
    assert {"couples", "rules on race"} < set(by_key(Api(admin).get(f"runs/{run.pk}/costs/")))
    assert "race" not in str(Api(viewer).get(f"runs/{run.pk}/costs/"))
    assert "couples" not in str(Api(viewer).get(f"runs/{run.pk}/costs/"))


def test_what_a_planner_may_not_solve_they_may_not_ask_about(small_class, admin, planner, work):
    run = solved([Rule("count", "race:Black", max=2)], MATES)
    Api(admin).post(f"runs/{run.pk}/costs/", status=202)
    work()
    assert "confidential permission" in str(Api(planner).post(f"runs/{run.pk}/costs/", status=409))
    assert Api(planner).get(f"runs/{run.pk}/costs/")["costs"] == []


def test_a_trade_off_has_points_between_and_each_opens_as_a_plan(friendly, admin, work):
    api, costs = Api(admin), f"runs/{friendly.pk}/costs/"
    for first, second in (("requests", "requests"), ("requests", "choices")):
        api.post(f"{costs}trade-off/", {"first": first, "second": second}, 400)
    api.post(f"{costs}trade-off/", {"first": "fresh_faces", "second": "requests"}, 202)
    work()

    (curve,) = api.get(costs)["trade_offs"]
    # Two friends together are one pair for one request. Three are three pairs for two.
    values = [point["values"] for point in curve["points"]]
    assert values in ([[0, 0], [2, 2], [4, 4], [pairs, 7], [18, 12]] for pairs in (8, 9))
    assert "better by 12 requests met costs 18 pairs" in curve["text"]
    assert Run.objects.count() == 1

    choice = {"trade_off": curve["id"], "point": curve["points"][2]["key"]}
    plan = api.post(f"{costs}open/", choice)
    assert (plan["pairs"], plan["broken_rules"]) == (4, 0)
    assert api.post(f"{costs}open/", choice)["id"] == plan["id"]
    opened = Plan.objects.get(pk=plan["id"]).run
    assert (opened.status, bool(staleness_of(opened))) == ("feasible", False)
    api.post(f"plans/{plan['id']}/publish/", status=(200, 201))
    api.post(f"{costs}open/", choice | {"point": "nowhere"}, 400)


def test_the_page_asks_draws_and_opens(friendly, admin, work):
    browser, plan = Browser(admin), friendly.plans.get()
    page = browser.read("plan-costs", plan.pk)
    browser.submit(form_of(page, "Find out what each costs"))
    draw = form_of(page, "Draw the")
    assert (
        "Solving in the background"
        in page_of(browser.submit(draw, first="fresh_faces", second="requests")).text
    )
    work()
    page = browser.read("plan-costs", plan.pk)
    assert "Keeping the wish “Fresh faces” costs 12 requests met." in page.text
    audit = page_of(browser.submit(page.one(css="trade-off").all("form")[0], point="second"))
    assert "S, 18 pairs of old company-mates and 12 requests met" in audit.one("h1").text
