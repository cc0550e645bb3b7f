import csv
import io
from datetime import date

import openpyxl

from scenarios.access import COMMAND
from scenarios.models import ClassYear, Event, Run, Student
from scenarios.operations.edits import move_student
from scenarios.operations.publishing import (
    publish_plan,
    put_into_effect,
    set_move_date,
    withdraw_publication,
)
from scenarios.operations.runs import start_repair
from scenarios.queries.publications import current_publication
from scenarios.queries.snapshots import assignments_of
from tests.portal import YEAR, import_text, make_user, small_roster, solve_run
from tests.screens import Browser, form_of, page_of


def press(browser, page, button, **values):
    return page_of(browser.submit(form_of(page, button), **values))


def next_step(browser):
    return browser.read("home").one(css="progress-steps").one(css="row").text


def test_a_plan_is_submitted_returned_and_published(plan, planner, approver):
    maker, desk = Browser(planner), Browser(approver)
    assert "Read the audit" in next_step(maker)
    press(maker, maker.read("plan-publish", plan.pk), "Submit for sign-off", note="For May")
    assert "For May" in desk.read("home").text
    assert "Review and publish" in next_step(desk)
    press(desk, desk.read("plan-publish", plan.pk), "Return the plan", comment="See the rowers")
    assert "See the rowers" in maker.read("home").text
    press(desk, desk.read("plan-publish", plan.pk), "Publish plan", move_date="2099-05-31")
    assert "See the rowers" not in maker.read("home").text
    assert "The students move on 31 May 2099" in next_step(maker)


def test_home_does_not_call_orders_in_effect_that_an_old_file_has_undone(plan, approver):
    put_into_effect(COMMAND, publish_plan(COMMAND, plan))
    assert "The orders are in effect" in next_step(Browser(approver))
    import_text(COMMAND, small_roster(), overwrite_companies=True)
    assert "is out of date" in next_step(Browser(approver))
    assert "In effect" not in Browser(approver).read("home").text


def test_home_never_offers_a_plan_that_is_out_of_date(plan, planner):
    Student.objects.filter(alpha="270024").update(has_left=True)
    assert "Repair the plan" in next_step(Browser(planner))
    solve_run(start_repair(COMMAND, plan))
    assert f"Plan {plan.pk + 1} awaits review" in next_step(Browser(planner))


def test_an_amendment_is_unread_only_for_the_companies_that_it_changes(publication, plan, approver):
    source = assignments_of(plan)["270024"]
    target, other = sorted({1, 2, 3, 4, 5} - {source})[:2]
    desks = [
        Browser(make_user("officer", username=f"officer-{company}", company_id=company))
        for company in (source, target, other)
    ]

    def unread():
        return ["Mark as read" in desk.read("rosters").text for desk in desks]

    def read_all():
        for desk, waiting in zip(desks, unread(), strict=True):
            if waiting:
                press(desk, desk.read("rosters"), "Mark as read")

    assert unread() == [True] * 3
    read_all()
    edited = move_student(COMMAND, plan, "270024", target, reason="Asked").plan
    amendment = publish_plan(COMMAND, edited, override=True, reason="Agreed")
    assert unread() == [True, True, False]
    assert desks[0].read("rosters").row("270024 Synthetic 24") == ["6", str(source), str(target)]
    waiting = Browser(approver).read("publications", YEAR).text.partition("Not yet")[2]
    assert waiting.partition("Read ")[0].count("officer-") == 2
    read_all()
    withdraw_publication(COMMAND, amendment)
    assert unread() == [True, True, False]
    assert "do not act on it" in desks[0].read("rosters").text
    read_all()
    set_move_date(COMMAND, publication, date(2099, 6, 1))
    assert unread() == [True] * 3


def test_orders_are_unread_again_when_the_roster_changes_them(publication, plan, officer):
    desk, goes_to = Browser(officer), assignments_of(plan)
    coming = next(alpha for alpha, company in sorted(goes_to.items()) if company == 1)
    elsewhere = [alpha for alpha, company in sorted(goes_to.items()) if company != 1]
    stranger, other = Student.objects.filter(alpha__in=elsewhere).exclude(company=1)[:2]

    def news_after(alpha, **values):
        press(desk, desk.read("rosters"), "Mark as read")
        Student.objects.filter(alpha=other.alpha).update(has_left=True)
        assert "Mark as read" not in desk.read("rosters").text
        Student.objects.filter(alpha=alpha).update(**values)
        return desk.read("rosters").text.partition("changed since you read them.")[2]

    assert "is no longer in the class." in news_after(coming, has_left=True)
    sent = f"{stranger.name} now goes from company 1 to company {goes_to[stranger.alpha]}."
    assert sent in news_after(stranger.alpha, company=1)
    press(desk, desk.read("rosters"), "Mark as read")
    put_into_effect(COMMAND, publication, override=True, reason="The day has come")
    assert "Mark as read" not in desk.read("rosters").text


def test_an_amendment_names_the_student_whom_it_drops(publication, plan, officer, approver):
    desk = Browser(officer)
    press(desk, desk.read("rosters"), "Mark as read")
    gone = Student.objects.get(alpha=min(a for a, to in assignments_of(plan).items() if to == 1))
    Student.objects.filter(pk=gone.pk).update(has_left=True)
    record = Browser(approver).read("student", gone.pk).text
    assert "Was to go to company 1" in record
    assert "is out of date" in record
    repaired = solve_run(start_repair(COMMAND, plan)).plans.get()
    sign_off = Browser(approver).read("plan-publish", repaired.pk).text
    assert "Its figures are for the roster as it was" in sign_off
    assert "Best" not in sign_off.partition("would supersede")[2].partition("How alike")[0]
    publish_plan(COMMAND, repaired)
    assert "Mark as read" in desk.read("rosters").text
    for page in (desk.read("rosters"), Browser(approver).read("publications", YEAR)):
        assert page.row(f"{gone.alpha} {gone.name}")[1:] == ["1", "no longer in the class"]


def test_an_officer_cannot_mark_as_read_what_they_have_not_seen(publication, officer):
    desk = Browser(officer)
    form = form_of(desk.read("rosters"), "Mark as read")
    set_move_date(COMMAND, publication, date(2099, 6, 1))
    assert desk.submit(form).status_code == 409


def test_an_officers_workbook_and_page_set_apart_whoever_has_left(publication, plan, officer):
    Student.objects.filter(alpha="270001").update(has_left=True)
    desk = Browser(officer)
    book = openpyxl.load_workbook(io.BytesIO(desk.fetch("roster-orders", plan.pk, 1).content))
    alphas = {sheet.title: [row[0] for row in sheet.values][1:] for sheet in book}
    assert alphas["Incoming"] == [a for a, to in sorted(assignments_of(plan).items()) if to == 1]
    assert alphas["Outgoing"] == ["270007", "270013", "270019"]
    assert alphas["Left the class"] == ["270001"]
    assert "No longer in the class: 1" in desk.read("rosters").text
    ClassYear.objects.update(graduated=True)
    assert "There are no orders" in desk.read("rosters").text


def test_notices_and_mail_merge_name_each_student_who_moves(plan, viewer):
    import_text(COMMAND, "alpha,E-mail\n270002,two@example.org")
    final = publish_plan(COMMAND, plan, override=True, reason="Mail", move_date=date(2099, 6, 1))
    Student.objects.filter(alpha="270001").update(has_left=True)
    browser, target = Browser(viewer), assignments_of(plan)["270002"]
    slips = browser.read("notices", final.pk).all(css="slip")
    own = next(slip.text for slip in slips if "270002" in slip.text)
    assert f"from company 2 to company {target}. Report there on Monday 1 June 2099" in own
    rows = list(csv.reader(io.StringIO(browser.fetch("mail-merge", final.pk).content.decode())))
    assert (len(slips), len(rows)) == (23, 24)
    assert rows[1][:3] == ["270002", "2", str(target)]
    assert rows[1][-3:] == ["2099-06-01", "Original orders", "two@example.org"]


def test_the_brief_of_a_repair_names_no_couple_and_claims_only_the_fewest_moves(plan, admin):
    companies = assignments_of(plan)
    mates = [alpha for alpha in companies if companies[alpha] == companies["270024"]][:2]
    import_text(COMMAND, pairs="alpha_1,alpha_2\n" + ",".join(mates))
    repaired, browser = solve_run(start_repair(COMMAND, plan)).plans.get(), Browser(admin)
    assert "must be apart" in browser.read("plan", repaired.pk).text
    brief = browser.read("plan-brief", repaired.pk).text
    assert "must be apart" not in brief
    assert ("Fewest moves proven" in brief, "Proven best" in brief) == (True, False)


def test_the_brief_of_a_repaired_plan_tells_the_whole_story(publication, plan, viewer):
    put_into_effect(COMMAND, publication)
    Student.objects.filter(alpha="270024").update(has_left=True)
    repaired = solve_run(start_repair(COMMAND, plan)).plans.get()
    brief = Browser(viewer).read("plan-brief", repaired.pk).text
    for part in ("It moves 24 of 24", "Put into effect on", "1 left", "Decision on Spring shuffle"):
        assert part in brief


def test_a_new_run_asks_about_moves_by_hand(plan, scenario, planner):
    move_student(COMMAND, plan, "270010", 4, reason="Ill")
    browser = Browser(planner)
    question = page_of(browser.client.post(f"/runs/{plan.run_id}/again/", follow=True))
    assert ("270010" in question.text, Run.objects.count()) == (True, 1)
    browser.client.post(f"/scenarios/{scenario.pk}/solve/", {"keep_moves": "yes"})
    assert (scenario.pins.get().company_id, Run.objects.count()) == (4, 2)


def test_a_plan_is_named_and_the_class_list_shows_the_new_company(publication, plan, planner):
    browser = Browser(planner)
    press(browser, browser.read("plan", plan.pk), "Save", name="The May move")
    assert "The May move" in browser.read("plans").text
    assert browser.read("class", YEAR).row("270001")[1:3] == [
        "1",
        str(assignments_of(plan)["270001"]),
    ]


def test_an_import_is_undone_from_its_entry(small_class, curator):
    import_text(COMMAND, "alpha\n279999")
    browser = Browser(curator)
    done = press(
        browser, browser.read("history-entry", Event.objects.first().pk), "Undo this import"
    )
    assert "Students removed: 1" in done.text


def test_an_approver_sets_the_day_and_withdraws_that_amendment(publication, approver, officer):
    desk, reader = Browser(approver), Browser(officer)
    press(desk, desk.read("publications", YEAR), "Set the day", move_date="2099-05-31")
    assert "31 May 2099" in reader.read("home").text
    press(desk, desk.read("publications", YEAR), "Take these orders back")
    assert current_publication(YEAR).move_date is None
