import re
from dataclasses import asdict
from itertools import product

import pytest

from scenarios.access import COMMAND
from scenarios.models import Edit, Plan, Student
from scenarios.operations.edits import move_student, preview_move, suggest_swaps
from scenarios.operations.scenarios import create_scenario
from scenarios.queries.board.openings import board_of
from scenarios.queries.snapshots import assignments_of
from solver import Rule, Wish
from tests.portal import COUPLE, RARE_RACE, YEAR, acting, solve_scenario
from tests.screens import Browser, form_of, page_of

MOVER = "270010"
LOOSE = {"name": "Loose", "class_year": YEAR, "goal": "pairs"}


@pytest.fixture
def swap(plan, admin):
    """A company, and a partner in it, with whom the mover keeps every rule."""
    others = set(range(1, 7)) - {assignments_of(plan)[MOVER]}
    swaps = ((n, suggest_swaps(acting(admin), plan, MOVER, n)) for n in sorted(others))
    return next((company, found[0].partner) for company, found in swaps if found)


def confirmation(browser, plan, **wishes):
    return browser.read("plan-board", plan.pk, alpha=MOVER, **wishes).one("form", css="confirm")


def test_a_preview_tells_what_would_break_and_changes_nothing(plan, admin):
    page = Browser(admin).read("plan-board", plan.pk, alpha=MOVER, company=4)
    assert f"{MOVER} must leave their company" in page.one(id="outcome").text
    assert "Move to company 4 anyway" in page.text
    assert not Edit.objects.exists()


def test_the_best_partners_are_offered(plan, admin, swap):
    company, partner = swap
    page = Browser(admin).read("plan-board", plan.pk, alpha=MOVER, company=company)
    assert page.one(aria_label="Best swaps").text.startswith(partner)


def test_a_swap_goes_to_a_copy_and_can_be_pinned_and_undone(plan, planner, swap):
    (company, partner), browser, solved = swap, Browser(planner), assignments_of(plan)
    page = page_of(browser.submit(confirmation(browser, plan, partner=partner), reason="Band"))
    copy = plan.derived.get()
    assert assignments_of(copy) == solved | {MOVER: company, partner: solved[MOVER]}
    assert f"{MOVER} Synthetic 10 Moved" in page.one("section", data_company=str(company)).text

    page = page_of(browser.submit(form_of(page, "Make it a pin")))
    assert str(plan.run.scenario.pins.get()) == f"{MOVER} goes to company {company}"
    page = page_of(browser.submit(form_of(page, "Undo")))
    assert assignments_of(Plan.objects.get(pk=copy.pk)) == solved
    assert "Undone" in page.one(css="edits").text


def test_a_move_needs_a_reason(plan, planner, swap):
    browser = Browser(planner)
    page = page_of(browser.submit(confirmation(browser, plan, company=swap[0]), reason=" "))
    assert "This field is required" in page.one(css="confirm").text
    assert not Edit.objects.exists()


def test_a_move_from_a_stale_board_is_refused_and_shows_the_colleagues(united, planner, admin):
    browser = Browser(planner)
    form = confirmation(browser, united, company=4)
    undo = form_of(browser.read("plan-board", united.pk), "Undo")
    move_student(acting(admin), united, "270011", 5, reason="Choir")

    page = page_of(browser.submit(form, reason="Band"))
    assert "Your move was not made" in page.text
    assert "Moved 270011 from company" in page.text
    assert browser.submit(undo).status_code == 409
    assert browser.submit(undo, version=10**30).status_code == 409
    assert not Edit.objects.filter(alpha=MOVER).exists()

    browser.submit(page.one("form", css="confirm"))
    assert Edit.objects.get(alpha=MOVER).reason == "Band"


def test_a_stale_board_gets_no_preview(united, planner):
    wishes = {"alpha": MOVER, "company": 4, "version": united.version - 1}
    panel = Browser(planner).read("plan-board", united.pk, headers={"HX-Request": "true"}, **wishes)
    assert panel.text.startswith("Someone has edited this plan")
    assert not panel.all("form")


def test_a_conflict_is_marked_on_both_people_for_those_permitted(united, admin, planner):
    def in_conflict(user):
        chips = Browser(user).read("plan-board", united.pk).all(css="chip")
        return {chip.attributes["data-alpha"] for chip in chips if "Conflict" in chip.text}

    assert in_conflict(admin) == set(COUPLE)
    assert COUPLE[1] not in in_conflict(planner)


@pytest.mark.parametrize(
    ("wishes", "answer"),
    [
        ({"text": "nobody"}, "Nobody in this plan has that alpha or name."),
        ({"text": "synthetic"}, "And 12 more."),
        ({"alpha": MOVER, "company": 99}, "Choose one of this plan's companies"),
        ({"alpha": MOVER, "company": "x"}, "Rules that bind them"),
        ({"alpha": MOVER, "partner": "nobody"}, "Nobody in this plan has the alpha nobody."),
    ],
)
def test_the_panel_answers_wishes_that_lead_nowhere(plan, planner, wishes, answer):
    assert answer in Browser(planner).read("plan-board", plan.pk, **wishes).one(id="proposal").text


def further_moves(user, plan):
    return Browser(user).read("plan-board-further", plan.pk, headers={"HX-Request": "true"})


def test_picked_columns_stand_beside_names_and_are_counted_but_race_needs_permission(
    plan, planner, admin
):
    def board(user):
        browser = Browser(user)
        browser.read("plan-board", plan.pk, columns="", show=["race", "gender", "prt"])
        return browser.read("plan-board", plan.pk)

    page, where = board(planner), assignments_of(plan)
    assert page.one(data_alpha="270003").text.endswith("F · 83.5")
    women = sum(int(alpha) % 3 == 0 for alpha in where if where[alpha] == 1)
    assert (
        page.one("section", data_company="1").one(css="head-counts").text.startswith(f"F {women}")
    )
    assert RARE_RACE not in page.text
    assert "Race" not in page.one(id="attributes").text
    assert RARE_RACE in board(admin).one(data_alpha="270001").text


def test_each_mark_agrees_with_the_previews_of_that_company(plan, admin):
    seen, actor = set(), acting(admin)
    of_equal_sizes = solve_scenario(COMMAND, create_scenario(COMMAND, LOOSE, rules=[])).plans.get()
    for each, alpha in product((plan, of_equal_sizes), ("270001", MOVER)):
        for opening in board_of(each, True).openings(alpha):
            can_move = not preview_move(actor, each, alpha, opening.company).broken
            can_swap = bool(suggest_swaps(actor, each, alpha, opening.company))
            assert opening.way == ("move" if can_move else "swap" if can_swap else "closed")
            seen.add(opening.way)
    assert seen == {"move", "swap", "closed"}
    assert "4: not at all" in Browser(admin).read("plan-board", plan.pk, alpha=MOVER).text


def test_the_marks_tell_other_planners_nothing_of_a_couple(small_class, planner):
    run = solve_scenario(
        COMMAND, create_scenario(COMMAND, LOOSE, rules=[Rule("count", "students", 1)])
    )
    plan = run.plans.get()
    where = assignments_of(plan)
    one, other = COUPLE if where[COUPLE[1]] != 1 else COUPLE[::-1]

    def way(confidential):
        return {o.company: o.way for o in board_of(plan, confidential).openings(one)}[where[other]]

    assert (way(True) == "move", way(False) == "move") == (False, True)


def test_a_move_that_makes_a_group_uneven_says_so_and_its_mending_is_offered(small_class, admin):
    values = LOOSE | {"goal": "wishes", "wishes": [asdict(Wish("spread", "major"))], "weights": {}}
    plan = solve_scenario(COMMAND, create_scenario(COMMAND, values, rules=[])).plans.get()
    where = assignments_of(plan)
    target = min(set(range(1, 7)) - {4, where[MOVER]})
    page = Browser(admin).read("plan-board", plan.pk, alpha=MOVER, company=target)
    assert "major Physics 2 → 1 to 3 worse" in page.one(css="effects").text

    edited = move_student(acting(admin), plan, MOVER, target, reason="Band").plan
    offer = further_moves(admin, edited)
    assert "1 more move would leave no rule broken" in offer.text
    assert "Fewer will not do." in offer.text
    ((alpha, back),) = board_of(edited, True).mending.steps[0].items()
    assert (alpha != MOVER, back) == (True, where[MOVER])
    mended = move_student(acting(admin), edited, alpha, back, reason="Even").plan
    assert (mended.broken_rules, further_moves(admin, mended).text) == (0, "")


def test_a_corrected_alpha_is_shown_and_moved_as_it_is_today(united, admin):
    Student.objects.filter(alpha=COUPLE[0]).update(alpha="279999")
    browser = Browser(admin)
    pages = [browser.read(name, united.pk) for name in ("plan", "plan-board", "plan-students")]
    pages.append(browser.read("plan-board", united.pk, alpha=COUPLE[0], company=1))
    pages.append(browser.read("plan-board", united.pk, alpha=COUPLE[1]))
    for page in pages:
        assert "279999" in page.text
        assert not re.findall(f".{{0,60}}{COUPLE[0]}.{{0,30}}", page.text)
    assert "279999 and 270006 must be apart" in pages[0].text


def test_two_students_whose_alphas_were_exchanged_are_not_taken_for_each_other(plan, admin):
    where = assignments_of(plan)
    other = next(alpha for alpha in where if where[alpha] != where[MOVER])
    for old, new in ((MOVER, "x"), (other, MOVER), ("x", other)):
        Student.objects.filter(alpha=old).update(alpha=new)
    edit = move_student(acting(admin), plan, MOVER, where[MOVER], reason="Band")
    assert (edit.alpha, edit.source) == (other, where[other])
