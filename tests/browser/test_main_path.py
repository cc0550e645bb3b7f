"""From a roster to an audit, and the two ways in which a run is mended."""

import re

from playwright.sync_api import expect

from scenarios.models import Scenario, Student
from scenarios.queries.snapshots import assignments_of
from tests.portal import small_roster

PHONE = {"width": 390, "height": 844}
AUDIT = re.compile(r"/plans/\d+/$")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def unfold_rules(page):
    page.get_by_text("See and change the rules").click()


def solve(page, work, button="Solve"):
    press(page, button)
    expect(page.get_by_text("next in the queue")).to_be_visible()
    work()


def test_a_new_user_goes_from_a_roster_to_an_audit(sign_in, work, admin, tmp_path):
    roster = tmp_path / "roster.csv"
    roster.write_text(small_roster().replace("alpha", "Pupil", 1))
    page = sign_in(admin)
    follow(page, "Import a roster")
    page.get_by_label("Roster").set_input_files(roster)
    press(page, "Continue")
    page.get_by_label("Pupil", exact=True).select_option("alpha")
    press(page, "Review the changes")
    expect(page.get_by_text("Add 24 students")).to_be_visible()
    press(page, "Import")

    page.get_by_label("Search").fill("synthetic 17")
    expect(page.locator("tbody tr")).to_have_count(1)
    follow(page, "270017")
    follow(page, "Edit")
    page.get_by_label("SAPR guide").check()
    press(page, "Save")
    follow(page, "Class of 2027")

    follow(page, "Make a scenario")
    press(page, "Create the scenario")
    unfold_rules(page)
    expect(page.get_by_role("row", name="SAPR guides")).to_contain_text("9 (1.5 each)")
    page.get_by_label("Add a rule on").select_option(label="Students of each major")
    press(page, "Add the rule")
    expect(page.get_by_label("each major: at most")).to_be_focused()
    page.get_by_label("each major: at most").fill("4")
    solve(page, work)
    expect(page).to_have_url(AUDIT)
    assert Scenario.objects.get().tolerances.get(of="major:*").max == 4


def test_a_clash_is_warned_of_at_once_and_fixed_with_one_click(sign_in, work, planner, scenario):
    page = sign_in(planner)
    page.goto(f"/scenarios/{scenario.pk}/")
    unfold_rules(page)
    page.get_by_label("SAPR guides: at least").fill("2")
    expect(page.get_by_role("row", name="SAPR guides")).to_contain_text("that takes 12")
    solve(page, work)
    expect(page.get_by_role("heading", name="Impossible")).to_be_visible()
    solve(page, work, "Apply and solve")
    expect(page).to_have_url(AUDIT)
    assert scenario.tolerances.get(of="sapr_guide").min == 1


def test_a_new_couple_is_parted_by_a_repair(sign_in, work, admin, publication):
    mates = [alpha for alpha, company in assignments_of(publication.plan).items() if company == 1]
    page = sign_in(admin)
    follow(page, "Class of 2027")
    follow(page, "Pairs")
    page.get_by_label("One student").fill(mates[0])
    expect(page.locator("datalist option")).to_have_count(1)
    page.get_by_label("The other").fill(mates[1])
    press(page, "Add the pair")
    solve(page, work, "Repair the plan")
    expect(page.get_by_role("heading", name="Fewest moves proven")).to_be_visible()
    expect(page.get_by_role("row", name="must be apart")).to_have_count(1)


def test_unsaved_rules_are_not_left_behind_silently_and_enter_saves(sign_in, planner, scenario):
    page = sign_in(planner)
    page.goto(f"/scenarios/{scenario.pk}/")
    unfold_rules(page)
    press(page, "Remove the rule: Average AOM")
    expect(page.locator(".rules tbody tr")).to_have_count(5)
    asked = []
    page.once("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    follow(page, "Pins")
    page.get_by_label("Number of students: at most").press("Enter")
    expect(page.get_by_text("The scenario is saved")).to_be_visible()
    assert (asked, scenario.tolerances.count()) == (["beforeunload"], 5)


def test_pages_fit_a_phone_and_label_every_control(sign_in, admin, run):
    page, student = sign_in(admin, PHONE), Student.objects.first().pk
    paths = ["", "import/", "companies/", "people/", "people/new/", "runs/", f"runs/{run.pk}/"]
    paths += ["classes/2027/", "classes/2027/pairs/", f"students/{student}/edit/", "scenarios/"]
    paths += [f"scenarios/{tail}/" for tail in ("new", run.scenario_id, f"{run.scenario_id}/pins")]
    for path in paths:
        page.goto(f"/{path}")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], path
        unlabelled = page.locator("input:not([type=hidden]), select, textarea").evaluate_all(
            "all => all.filter(each => !each.labels.length && !each.ariaLabel).map(e => e.name)"
        )
        assert unlabelled == [], path
