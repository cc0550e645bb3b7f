import csv

from playwright.sync_api import expect

from scenarios.access import COMMAND
from tests.portal import YEAR, import_small_class, import_text, make_user


def exported(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Export CSV").click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_table_of_several_pages_is_sorted_and_exported_whole(sign_in, curator):
    import_small_class(COMMAND, students=120)
    import_text(COMMAND, 'alpha,name,aom\n270007,"=1+1, ""Ace""",1200\n270008,Unranked,')
    page = sign_in(curator)
    page.goto(f"/classes/{YEAR}/")
    page.get_by_label("Tick 270002").check()
    rows, heading = page.locator("tbody tr"), page.get_by_role("columnheader", name="AOM")

    for order in ("ascending", "descending"):
        heading.get_by_role("button").press("Enter")
        expect(heading).to_have_attribute("aria-sort", order)

    expect(rows).to_have_count(120)
    expect(page.get_by_label("Tick 270002")).to_be_checked()
    expect(page.get_by_role("navigation", name="Pages")).to_have_count(0)
    saved = exported(page)
    assert [row["AOM"] for row in (*saved[:3], saved[-1])] == ["1200", "120", "119", ""]
    assert (len(saved), saved[0]["Name"]) == (120, '\'=1+1, "Ace"')

    page.get_by_label("Search").fill("Synthetic 11")
    expect(rows).to_have_count(11)
    assert len(exported(page)) == 11


def test_a_filter_ignores_case_and_accents_and_narrows_the_export(sign_in, admin):
    for number in range(12):
        make_user("viewer", username=f"user{number}", full_name="García" * (number % 6 == 0))
    page = sign_in(admin)
    page.goto("/people/")
    page.get_by_label("Filter the table").fill("GARCIA viewer")
    expect(page.get_by_text("2 of 13 rows")).to_be_visible()
    assert [row["Person"] for row in exported(page)] == ["user0 García", "user6 García"]
