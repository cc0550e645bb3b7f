"""What the audit, the brief and the comparison say of how good a plan is."""

import pytest

from scenarios.access import COMMAND
from scenarios.models import Run
from scenarios.operations.scenarios import create_scenario
from solver import Pin, Rule
from tests.portal import import_text, solve_run, solve_scenario
from tests.screens import Browser, form_of

# Each of four companies has one woman and one student of race B. The women have the first alphas.
ROSTER = "alpha,company,gender,race,aom\n" + "\n".join(
    f"{n:02},{n % 4 + 1},{'F' if n < 4 else 'M'},{'B' if n > 11 else 'A'},{n + 1 if n else ''}"
    for n in range(16)
)
RULES = [Rule("count", "gender:F", max=4), Rule("count", "race:A", max=4)]
WOMEN_TOGETHER = [Pin("01", 1), Pin("02", 1), Pin("03", 1)]


@pytest.fixture
def solved(db):
    import_text(COMMAND, ROSTER, class_year=2031)

    def solve(goal, pins=(), rules=RULES):
        values = {"name": goal, "class_year": 2031, "goal": goal}
        scenario = create_scenario(COMMAND, values, rules=rules, pins=pins)
        return solve_scenario(COMMAND, scenario).plans.get()

    return solve


def test_what_is_less_even_than_today_is_named_and_the_verdict_is_not_green(solved, viewer):
    plan = solved("pairs", [Pin("00", 1), *WOMEN_TOGETHER])
    for name in ("plan", "plan-brief", "plan-publish"):
        verdict = Browser(viewer).read(name, plan.pk).one(css="verdict")
        assert "warn" in verdict.attributes["class"]
        assert "Students with gender F: 0 to 4 in a company, against 1 today." in verdict.text


def test_the_picture_has_today_the_plan_and_the_best_and_unknown_scores_are_counted(solved, admin):
    page = Browser(admin).read("plan", solved("pairs", [Pin("00", 1), *WOMEN_TOGETHER]).pk)
    assert page.one(id="evenness").row("F")[1:] == ["1", "▲ 0\N{EN DASH}4", "1"]
    distribution = page.one(id="distribution")
    assert distribution.row("Unknown") == ["1", "0", "0", "0"]
    assert distribution.row("Lowest fifth") == ["3", "0", "0", "0"]
    assert page.one(id="bearing").text.endswith("current company, gender, race.")


def test_groups_of_race_are_shown_only_to_those_permitted(solved, admin, viewer):
    plan = solved("alike", [Pin("13", 1), Pin("14", 1)])
    trusted, plain = (Browser(user).read("plan", plan.pk) for user in (admin, viewer))
    assert "Students with race B" in trusted.one(css="verdict").text
    for page in (plain, Browser(admin).read("plan-brief", plan.pk)):
        assert "race B" not in page.text
        assert "Nothing is less even" not in page.text


def test_the_next_step_is_to_solve_for_alike_and_then_to_sign_off(solved, admin):
    browser = Browser(admin)
    page = browser.read("plan", solved("pairs", WOMEN_TOGETHER[:2]).pk)
    browser.submit(form_of(page, "Solve for alike companies"), goal="alike")
    plan = solve_run(Run.objects.get(goal="alike")).plans.get()
    assert browser.read("plan", plan.pk).one(aria_label="Next step").text == "Go to sign-off"


def test_the_full_model_checks_a_plan_in_a_new_run(solved, planner):
    browser = Browser(planner)
    page = browser.read("plan", solved("pairs").pk)
    browser.submit(form_of(page, "Check with the full model"), engine="full")
    check = solve_run(Run.objects.get(engine="full"))
    proof = browser.read("run-progress", check.pk).one(id="proof")
    assert "whole PuLP model, BRP-PAIRS, and reached the bound 4. That confirms" in proof.text
    assert proof.rows[1][2:] == ["4", "4", "Best possible"]


def test_compare_sets_plans_against_today_and_says_what_each_gives_up(solved, viewer):
    even, lopsided = solved("alike"), solved("pairs", WOMEN_TOGETHER)
    page = Browser(viewer).read("compare", plan=[even.pk, lopsided.pk])
    assert page.row("Gender")[:2] == ["equal", "equal Best"]
    verdict = page.one(css="verdict").text
    assert f"{lopsided} (Fresh faces) gives up ground on" in verdict
    assert "gender" in verdict
    assert "Proven" not in page.text
