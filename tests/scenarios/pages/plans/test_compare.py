import pytest

from scenarios.operations.runs import cancel_run, start_comparison
from scenarios.queries.snapshots import assignments_of
from tests.portal import COUPLE, acting, solve_run
from tests.screens import Browser

HTMX = {"HX-Request": "true"}


def test_plans_stand_side_by_side_with_who_is_placed_differently(plan, united, viewer):
    page = Browser(viewer).read("compare", plan=[united.pk, plan.pk])
    assert page.one(css="side-by-side").rows[0][2].endswith("edited by hand")
    assert page.row("Pairs of old company-mates")[0] == "36"
    assert page.row("Rules")[2] == "All kept"
    companies = [str(assignments_of(each)[COUPLE[0]]) for each in (united, plan)]
    assert page.one(id="differences").rows[1:] == [["270001 Synthetic 1", "1", *companies]]


def test_the_four_goals_are_compared_once_their_runs_have_ended(scenario, planner):
    *runs, last = start_comparison(acting(planner), scenario)
    browser = Browser(planner)
    for run in runs:
        solve_run(run)
    assert "Queued" in browser.read("compare", batch=last.batch).text
    assert "HX-Redirect" not in browser.fetch("compare", batch=last.batch, headers=HTMX)

    solve_run(last)
    assert "HX-Redirect" in browser.fetch("compare", batch=last.batch, headers=HTMX)
    page = browser.read("compare", batch=last.batch)
    headings = page.one(css="side-by-side").rows[0][2:]
    assert [heading.split(maxsplit=2)[2] for heading in headings] == [
        "Just move everyone",
        "Even companies",
        "Fresh faces",
        "Fresh faces and even companies",
    ]
    today, *plans = page.row("Average AOM")
    assert today == "10.00 to 15.00"
    assert plans[1].endswith("Best")
    assert "The alternatives" in browser.read("plan-brief", last.plans.get().pk).text


def test_runs_that_gave_no_plan_are_named(scenario, planner):
    runs = [cancel_run(acting(planner), run) for run in start_comparison(acting(planner), scenario)]
    assert Browser(planner).read("compare", batch=runs[0].batch).text.count("Cancelled") == 4


def test_one_plan_alone_leads_to_the_choice_of_others(plan, united, viewer):
    boxes = Browser(viewer).read("compare", plan=plan.pk).all("input", name="plan")
    ticks = {int(box.attributes["value"]): "checked" in box.attributes for box in boxes}
    assert ticks == {plan.pk: True, united.pk: False}


def test_without_plans_the_page_says_what_to_do(viewer):
    assert "It takes two plans to compare" in Browser(viewer).read("compare").text


@pytest.mark.parametrize(
    "query", [{"plan": "x"}, {"plan": 10**30}, {"batch": "0" * 32}, {"scenario": "\0"}]
)
def test_what_does_not_exist_is_not_found(viewer, query):
    assert Browser(viewer).fetch("compare", **query).status_code == 404
