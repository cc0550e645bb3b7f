from scenarios.access import COMMAND
from scenarios.operations.scenarios import update_scenario
from scenarios.queries.snapshots import assignments_of
from solver import Rule
from tests.portal import YEAR, import_text
from tests.screens import Browser


def test_a_change_that_breaks_nothing_is_flagged_but_asks_for_no_repair(publication, planner):
    browser, plan = Browser(planner), publication.plan
    update_scenario(COMMAND, plan.run.scenario, rules=[Rule("count", "students", 1)])
    audit = browser.read("plan", plan.pk).text
    assert "The rules have changed since this run. The plan still keeps every rule." in audit
    elsewhere = browser.read("home").text + browser.read("publications", YEAR).text
    assert "Repair" not in audit + elsewhere

    update_scenario(COMMAND, plan.run.scenario, rules=[Rule("count", "students", 9)])
    assert "This plan no longer keeps every rule" in browser.read("plan", plan.pk).text
    assert "Repair the plan" in browser.read("home").text


def test_a_couple_from_two_classes_turns_the_verdict_and_is_named_only_in_confidence(
    plan, admin, approver
):
    partner = f"alpha,class_year,company\n280001,2028,{assignments_of(plan)['270002']}"
    import_text(COMMAND, partner, "alpha_1,alpha_2\n270002,280001")
    for reader, page, named in (
        (admin, "plan-publish", True),
        (approver, "plan-publish", False),
        (admin, "plan-brief", False),
    ):
        text = Browser(reader).read(page, plan.pk).text
        assert "This plan no longer keeps every rule" in text
        assert ("280001" in text) == named
