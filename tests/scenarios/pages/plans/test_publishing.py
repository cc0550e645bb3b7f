from scenarios.models import Publication, Student
from scenarios.operations.publishing import publish_plan
from scenarios.operations.scenarios import update_scenario
from scenarios.queries.snapshots import assignments_of
from solver import Rule
from tests.portal import YEAR, acting
from tests.screens import Browser, form_of, page_of


def sign_off(browser, plan):
    return form_of(browser.read("plan-publish", plan.pk), "Publish plan")


def companies():
    return dict(Student.objects.values_list("alpha", "company"))


def test_an_approver_publishes_and_others_only_read_the_sign_off(plan, approver, planner):
    assert "Only an approver can publish" in Browser(planner).read("plan-publish", plan.pk).text
    browser = Browser(approver)
    form = sign_off(browser, plan)
    assert Browser(planner).submit(form).status_code == 403
    assert f"Plan {plan.pk} is now the final plan" in page_of(browser.submit(form)).text
    assert Publication.objects.get().plan == plan


def test_a_broken_rule_takes_an_override_and_a_reason_which_the_audit_shows(
    publication, united, admin
):
    browser = Browser(admin)
    assert "1 student is placed differently" in browser.read("plan-publish", united.pk).text
    form = sign_off(browser, united)
    for values in ({"reason": "By order"}, {"override": "on"}):
        assert "only with an override and a reason" in page_of(browser.submit(form, **values)).text
    assert Publication.objects.count() == 1

    listed = page_of(browser.submit(form, override="on", reason="By order")).text
    assert f"Plan {united.pk} Published" in listed
    assert f"Plan {publication.plan_id} Superseded" in listed
    assert "Reason: By order" in browser.read("plan", united.pk).text
    assert "A later plan superseded this one" in browser.read("plan", publication.plan_id).text


def test_a_long_list_of_objections_is_folded_and_loses_none(plan, admin):
    update_scenario(acting(admin), plan.run.scenario, {}, rules=[Rule("count", "major:*", 9)])
    decision = Browser(admin).read("plan-publish", plan.pk).one(css="decision")
    assert len(decision.all("li")) == 12
    assert decision.one("summary").text == "And 6 more"


def test_a_sign_off_that_is_out_of_date_must_be_read_again(plan, united, approver, admin):
    browser = Browser(approver)
    form = sign_off(browser, plan)
    publish_plan(acting(admin), united, override=True, reason="By order")
    assert "Read it again" in page_of(browser.submit(form)).text
    assert not plan.publications.exists()


def test_a_plan_is_put_into_effect_and_reversed(publication, approver, viewer):
    browser, before = Browser(approver), companies()
    assert "Put into effect" not in Browser(viewer).read("publications", YEAR).text
    page = page_of(browser.submit(form_of(browser.read("publications", YEAR), "Put into effect")))
    assert companies() == assignments_of(publication.plan)
    browser.submit(form_of(page, "Reverse"))
    assert companies() == before
