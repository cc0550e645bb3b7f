import re

from playwright.sync_api import expect

from scenarios.operations.runs import start_comparison
from tests.portal import acting

PHONE = {"width": 390, "height": 800}
TABS = ("", "companies/", "companies/1/", "students/", "brigade/", "board/", "publish/", "export/")


def test_a_viewer_reads_the_audit_and_finds_a_student(sign_in, viewer, plan):
    page = sign_in(viewer)
    page.goto(f"/plans/{plan.pk}/")
    expect(page.get_by_role("heading", name="The plan keeps every rule")).to_be_visible()
    expect(page.get_by_role("img", name="Students with gender F").first).to_be_visible()
    for section in ("Each company before and after", "Who goes where"):
        page.locator("summary", has_text=section).click()
    for picture in ("Average AOM, by company", "Students by old and new company"):
        expect(page.get_by_role("img", name=picture)).to_be_visible()

    page.get_by_role("searchbox").fill("270010")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Must leave company 4.")).to_be_visible()
    page.get_by_role("link", name=re.compile(r"^company \d$")).click()
    expect(page.get_by_role("table", name="Incoming")).to_contain_text("Synthetic 10")

    page.locator("summary", has_text="Download").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert len(download.value.path().read_text().splitlines()) == 1 + 24


def test_the_comparison_opens_by_itself_and_other_plans_can_be_chosen(
    sign_in, planner, scenario, work
):
    page = sign_in(planner)
    page.goto(f"/compare/?batch={start_comparison(acting(planner), scenario)[0].batch}")
    expect(page.get_by_text("Queued")).to_have_count(4)
    work()
    expect(page.get_by_text("All kept")).to_have_count(4)
    expect(page.get_by_role("img", name="Average AOM")).to_be_visible()

    page.get_by_role("link", name="Choose other plans").click()
    page.get_by_role("checkbox").first.uncheck()
    page.get_by_role("button", name="Compare").click()
    expect(page.get_by_text("All kept")).to_have_count(3)


def test_every_page_fits_a_phone_and_each_roster_prints_on_a_page(sign_in, admin, publication):
    page, plan = sign_in(admin, PHONE), publication.plan
    others = ("rosters/", "brigade/", "history/", f"scenarios/{plan.run.scenario_id}/history/")
    for path in (*others, *(f"plans/{plan.pk}/{tab}" for tab in (*TABS, "brief/", "rosters/"))):
        page.goto(f"/{path}")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], path
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 6
