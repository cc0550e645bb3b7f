"""A class with friends and choices, from its spreadsheet to an audited plan."""

from playwright.sync_api import expect

from scenarios.models import Plan, Scenario
from scenarios.queries.snapshots import assignments_of
from tests.browser.test_main_path import AUDIT, follow, press, solve
from tests.portal import small_roster


def test_wishes_are_added_put_in_order_by_keys_and_mouse_and_met(sign_in, work, admin, tmp_path):
    header, *rows = small_roster().splitlines()
    roster, pairs = tmp_path / "roster.csv", tmp_path / "pairs.csv"
    roster.write_text(
        "\n".join([f"{header},choices", f"{rows[0]},5;4", *(f"{r}," for r in rows[1:])])
    )
    pairs.write_text("alpha_1,alpha_2,kind\n270001,270002,friend")
    page = sign_in(admin)
    follow(page, "Import a roster")
    page.locator("[name=roster]").set_input_files(roster)
    page.locator("[name=pairs]").set_input_files(pairs)
    for button in ("Continue", "Review the changes", "Import"):
        press(page, button)
    follow(page, "Make a scenario")
    page.get_by_label("Loose").check()
    press(page, "Create the scenario")

    page.get_by_label("Fresh faces", exact=True).check()
    ranks = page.locator(".ranks > li")
    for count, wish in enumerate(("Requests met", "Choices of company"), 2):
        page.get_by_label("Add a wish").select_option(label=wish)
        press(page, "Add the wish")
        expect(ranks).to_have_count(count)
    expect(page.get_by_label("Your own wishes")).to_be_checked()
    page.get_by_label("Move up: Choices of company").focus()
    for place in (1, 0):
        page.keyboard.press("Enter")
        expect(ranks.nth(place)).to_contain_text("Choices of company")
        expect(ranks.nth(place).locator(":focus")).to_have_count(1)
    ranks.filter(has_text="Requests met").locator(".rank-number").drag_to(ranks.first)
    expect(ranks.first).to_contain_text("Requests met")

    solve(page, work)
    expect(page).to_have_url(AUDIT)
    kinds = [wish.kind for wish in Scenario.objects.get().wish_list]
    assert kinds == ["requests", "choices", "fresh_faces"]
    plan = assignments_of(Plan.objects.get())
    assert (plan["270001"], plan["270002"]) == (5, 5)
