import pytest

from scenarios.models import Edit, Plan
from scenarios.operations.edits import move_student, suggest_swaps
from scenarios.queries.snapshots import assignments_of
from tests.portal import COUPLE, acting
from tests.screens import Browser, form_of, page_of

MOVER = "270010"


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
