import re

from playwright.sync_api import expect

from scenarios.models import Publication
from scenarios.queries.snapshots import assignments_of


def chip(page, alpha):
    return page.locator(f'[data-alpha="{alpha}"]')


def company(page, number):
    return page.get_by_role("region", name=f"Company {number}")


def test_one_user_adjusts_another_publishes_and_an_officer_sees_only_their_own(
    sign_in, plan, planner, approver, officer
):
    solved = assignments_of(plan)
    dragged, partner = (min(a for a in solved if solved[a] == n) for n in (2, 1))
    typed = sorted(alpha for alpha in solved if solved[alpha] == 3)[1]

    board = sign_in(planner)
    board.goto(f"/plans/{plan.pk}/")
    board.get_by_role("link", name="Adjust").click()
    chip(board, dragged).drag_to(chip(board, partner))
    expect(board.locator("#outcome")).to_contain_text("This swap")
    board.get_by_label("Reason").fill("Needed in the band")
    board.get_by_role("button", name=f"Swap with {partner}").click()
    expect(company(board, 1)).to_contain_text(dragged)

    # From here on by keyboard alone. Sending a student back to their old company breaks a rule.
    old = (int(typed) - 1) % 10_000 % 6 + 1
    chip(board, partner).focus()
    for key in ("Tab", "ArrowDown", "Enter"):
        board.keyboard.press(key)
    expect(board.get_by_label("To company")).to_be_focused()
    board.keyboard.type(str(old))
    expect(board.locator("#outcome")).to_contain_text(f"{typed} must leave their company")
    expect(board.get_by_label("To company")).to_be_focused()
    for _ in range(2 + board.get_by_role("group", name="Best swaps").get_by_role("link").count()):
        board.keyboard.press("Tab")
    board.keyboard.type("Stays on as company clerk\n")
    expect(company(board, old)).to_contain_text(typed)

    desk, edited = sign_in(approver), plan.derived.get()
    desk.goto(f"/plans/{edited.pk}/")
    desk.get_by_role("link", name="Sign-off").click()
    desk.get_by_label("Override: publish in spite of this").check()
    desk.get_by_label("Reason for the override").fill("Agreed with the commandant")
    desk.get_by_role("button", name="Publish").click()
    expect(desk.get_by_text("is now the final plan")).to_be_visible()
    final = assignments_of(Publication.objects.get().plan)
    assert final == solved | {dragged: 1, partner: 2, typed: old}

    office = sign_in(officer)
    own = {alpha for alpha in final if final[alpha] == 1 or int(alpha) % 10_000 % 6 == 1}
    table = "Here and staying" if int(dragged) % 10_000 % 6 == 1 else "Incoming"
    expect(office.get_by_role("table", name=table)).to_contain_text(dragged)
    assert {alpha for alpha in final if alpha in office.content()} == own
    for path in (f"/rosters/{edited.pk}/2/", f"/plans/{edited.pk}/"):
        assert office.request.get(path).status == 403


def test_a_drop_on_a_distant_company_previews_the_move_and_escape_drops_it(sign_in, plan, planner):
    page = sign_in(planner)
    page.goto(f"/plans/{plan.pk}/board/")
    student = company(page, 1).get_by_role("link").first
    student.hover()
    page.mouse.down()
    company(page, 2).hover()
    expect(page.locator('#dock [data-company="6"]')).to_have_attribute(
        "data-opening", re.compile(".")
    )
    for _ in range(2):  # The first movement only enters the target.
        page.locator('#dock [data-company="6"]').hover()
    page.mouse.up()
    expect(page.get_by_role("button", name="Move to company 6")).to_be_visible()
    expect(page.locator("#outcome")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_role("heading", name="Move a student")).to_be_visible()
    expect(student).to_be_focused()

    student.click()
    company(page, 3).get_by_role("button").click()
    expect(page.get_by_role("button", name="Move to company 3")).to_be_visible()


def test_the_button_of_a_move_opened_by_its_address_is_in_sight(sign_in, plan, planner):
    alpha = min(a for a, to in assignments_of(plan).items() if to == 1)
    page = sign_in(planner)
    page.set_viewport_size({"width": 1366, "height": 650})
    page.goto(f"/plans/{plan.pk}/board/?alpha={alpha}&company=3")
    expect(page.get_by_role("button", name="Move to company 3")).to_be_in_viewport(ratio=1)
