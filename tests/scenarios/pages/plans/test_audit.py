import pytest

from scenarios.access import COMMAND
from scenarios.models import Pair, Student
from scenarios.operations.records import save_record
from scenarios.operations.runs import start_repair
from scenarios.operations.scenarios import create_scenario
from scenarios.pages.plans import hometowns
from scenarios.pages.plans.rules import slack_text
from scenarios.queries.snapshots import assignments_of
from solver import Rule
from solver.geography import average_distance
from tests.portal import COUPLE, acting, import_text, solve_run, solve_scenario
from tests.screens import Browser, form_of


def plan_of(roster, rules=(), **settings):
    import_text(COMMAND, roster, class_year=2031)
    scenario = create_scenario(
        COMMAND, {"name": "Own", "class_year": 2031, **settings}, rules=rules
    )
    return solve_scenario(COMMAND, scenario).plans.get()


def test_no_page_claims_a_proof_for_a_goal_with_nothing_to_work_on(admin):
    roster = "alpha,company\n" + "\n".join(f"{n},{n % 2 + 1}" for n in range(8))
    plan, browser = plan_of(roster, goal="dev"), Browser(admin)
    assert plan.run.status == "optimal"
    for name in ("runs", "history", "admin:scenarios_run_changelist"):
        text = browser.read(name).text.lower()
        assert ("plan found" in text, "proven" in text) == (True, False), name
    assert "Proven" not in browser.read("history", channel="worker").text


def test_the_audit_leads_with_the_verdict_and_the_figures_before_and_after(plan, viewer):
    page = Browser(viewer).read("plan", plan.pk)
    assert page.one(css="verdict").text.startswith("The plan keeps every rule")
    assert "Proven best" in page.one(css="verdict").text
    assert "Pairs of old company-mates 0 Today 36" in page.one(css="headlines").text
    assert page.one(id="rules").row("Average AOM")[::2] == ["5 to 20", "Kept"]
    assert "Adjust" not in page.one(css="tabs").text


def test_the_grid_shows_each_companys_room(plan, viewer):
    companies = list(assignments_of(plan).values())
    sizes = [companies.count(company) for company in range(1, 7)]
    room = Browser(viewer).read("plan", plan.pk).one(id="room").row("Number of students 3 to 5")
    assert room == [str(min(size - 3, 5 - size)) for size in sizes]


@pytest.mark.parametrize(
    ("slack", "text"),
    [(0, "0"), (0.04, "&lt;.1"), (-0.04, "&minus;&lt;.1"), (-1, "&minus;1"), (47.3, "47")],
)
def test_room_reads_as_nought_only_right_at_the_limit(slack, text):
    assert slack_text(slack) == text


def test_the_summary_gives_the_true_share_beside_the_published_figure(viewer):
    roster = "alpha,company\n" + "\n".join(f"{n},{n % 2 + 1}" for n in range(8))
    page = Browser(viewer).read("plan", plan_of(roster, goal="pairs").pk)
    after = page.one(aria_label="After: under this plan")
    assert dict(zip(after.rows[0][1:], after.row("Average"), strict=True)) == {
        "Number of students": "4.00",
        "Students with an old company-mate (%)": "100.00",
        "% from same previous company (as published)": "75.00",
    }


def test_an_intake_with_its_own_columns_has_no_before(viewer):
    roster = "alpha,SAT,house\n" + "\n".join(f"{n},{n - 3.5},{'AB'[n % 2]}" for n in range(8))
    rules = [Rule("share", "house:A", 50, 50)]
    plan = plan_of(roster, rules, companies=[1, 2], weights={"SAT": 1})
    page = Browser(viewer).read("plan", plan.pk)
    assert "Average SAT 0.00 Lowest to highest company" in page.one(css="headlines").text
    assert "Share of students with house A (%) 50 Allowed exactly 50%" in page.text
    assert "Before" not in page.text
    assert not page.all(id="flows")


def test_home_towns_are_set_against_the_class_and_name_the_codes_left_out(viewer):
    codes = ["10001", "94105", "94105", "10001", "09012", "SW1A 2AA", "", "SW1A 2AA"]
    roster = "alpha,company,home_zip\n" + "\n".join(
        f"{n},{n // 2 % 2 + 1},{code}" for n, code in enumerate(codes)
    )
    homes = Browser(viewer).read("plan", plan_of(roster, goal="hometown").pk).one(id="homes").text
    across = average_distance(
        [(s.home_latitude, s.home_longitude) for s in Student.objects.all()[:2]]
    )
    assert f"Class-wide average {across * 4 / 6:,.0f} miles" in homes
    assert f"Least varied now {across:,.0f} miles, company 1 Reaches the average" in homes
    assert (
        "3 with a foreign, military or unknown code (09012, SW1A 2AA \u00d72), and 1 with no"
        in homes
    )


def test_the_estimate_for_a_very_large_class_is_close_to_the_true_average():
    homes = tuple((25 + n * 37 % 240 / 10, -124 + n * 91 % 570 / 10) for n in range(2000))
    assert hometowns.class_wide_distance(homes) == pytest.approx(average_distance(homes), rel=0.002)


def test_an_edited_plan_claims_no_proof_and_names_a_couple_only_to_those_permitted(
    united, admin, viewer
):
    named = f"{COUPLE[0]} and {COUPLE[1]} must be apart"
    trusted, plain = (Browser(user).read("plan", united.pk) for user in (admin, viewer))
    assert "Proven" not in trusted.text
    assert named in trusted.one(css="verdict").text
    assert "A confidential rule is broken" in plain.one(css="verdict").text
    assert "race White" in trusted.text
    assert not [word for word in (COUPLE[1], "race White", "They asked") if word in plain.text]


def test_the_brief_holds_nothing_confidential_whoever_prints_it(united, admin):
    brief = Browser(admin).read("plan-brief", united.pk).text
    assert "A confidential rule is broken" in brief
    assert not [word for word in (COUPLE[1], "race White", "They asked") if word in brief]


def test_a_changed_roster_is_flagged_and_the_repair_lists_its_moves(plan, admin, viewer):
    assignments = assignments_of(plan)
    mates = [a for a, company in assignments.items() if company == assignments["270010"]]
    first, second = Student.objects.filter(alpha__in=mates[:2])
    save_record(acting(admin), Pair(), {"student_1": first, "student_2": second})
    seen = Browser(viewer).read("plan", plan.pk).text
    assert "The roster has changed since this run." in seen
    assert "Repair this plan" not in seen
    assert form_of(Browser(admin).read("plan", plan.pk), "Repair this plan")

    repaired = solve_run(start_repair(acting(admin), plan)).plans.get()
    moves = Browser(admin).read("plan", repaired.pk).one(aria_label="Moves of the repair")
    moved = {a for a, company in assignments_of(repaired).items() if assignments[a] != company}
    assert {row[0].split()[0] for row in moves.rows[1:]} == moved
    assert f"{first.alpha} and {second.alpha} must be apart" in moves.text


def test_the_search_tells_where_a_student_goes_and_what_binds_them(plan, admin, viewer):
    trusted, plain = (
        Browser(u).read("plan-students", plan.pk, q=COUPLE[0]) for u in (admin, viewer)
    )
    assert f"Goes from company 1 to company {assignments_of(plan)[COUPLE[0]]}" in plain.text
    assert "Kept Must leave company 1." in plain.text
    assert f"Must be apart from {COUPLE[1]}" in trusted.text
    assert COUPLE[1] not in plain.text


def test_the_search_lists_several_matches_and_says_when_there_is_none(plan, viewer):
    browser = Browser(viewer)
    assert len(browser.read("plan-students", plan.pk, q="synthetic 27001").rows) == 1 + 10
    assert "Nobody in this plan matches" in browser.read("plan-students", plan.pk, q="\0").text


def test_each_company_has_a_page(plan, viewer):
    browser, members = Browser(viewer), [a for a, c in assignments_of(plan).items() if c == 2]
    page = browser.read("plan-company", plan.pk, 2)
    assert page.row("Number of students")[1:] == ["4", str(len(members)), "3 to 5", "Kept"]
    assert [row[0] for row in page.one(css="roster").all("table")[0].rows[1:]] == sorted(members)
    assert browser.read("plan-companies", plan.pk).row("Company 2")[1] == str(len(members))
    assert browser.fetch("plan-company", plan.pk, 7).status_code == 404
