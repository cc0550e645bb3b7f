import csv
import io

import openpyxl
import pytest

from scenarios.access import COMMAND
from scenarios.operations.publishing import publish_plan
from scenarios.queries.snapshots import assignments_of
from tests.portal import YEAR, import_small_class, make_user
from tests.screens import Browser


def members(plan, company):
    return sorted(alpha for alpha, where in assignments_of(plan).items() if where == company)


def placed_by(response, form):
    if form == "json":
        rows = [list(row.values()) for row in response.json()]
    elif form == "csv":
        rows = list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))[1:]
    else:
        rows = list(openpyxl.load_workbook(io.BytesIO(response.content))["All students"].values)[1:]
    return {alpha: int(new) for alpha, _, new, *_ in rows}


def test_an_officers_home_is_who_joins_and_leaves_their_company(publication, officer):
    incoming, outgoing = Browser(officer).read("home").all("table")
    assert [row[0] for row in incoming.rows[1:]] == members(publication.plan, 1)
    assert [row[0] for row in outgoing.rows[1:]] == ["270001", "270007", "270013", "270019"]


def test_an_officer_gets_no_other_company_no_draft_and_no_superseded_plan(plan, united, officer):
    def statuses(of, company):
        pages = [("roster", of.pk, company), ("roster-download", of.pk, company, "csv")]
        return {Browser(officer).fetch(*page).status_code for page in pages}

    publish_plan(COMMAND, plan)
    assert [statuses(plan, 1), statuses(plan, 2), statuses(united, 1)] == [{200}, {403}, {403}]
    publish_plan(COMMAND, united, override=True, reason="By order")
    assert statuses(plan, 1) == {403}


def test_empty_rosters_say_what_to_do(officer, viewer):
    unassigned = make_user("officer", username="new")
    assert "as soon as an approver publishes" in Browser(officer).read("rosters").text
    assert "Ask an admin" in Browser(unassigned).read("rosters").text
    assert "Solve a scenario" in Browser(viewer).read("rosters").text


def test_the_rosters_of_a_draft_say_so_on_every_sheet(plan, viewer):
    sheets = Browser(viewer).read("plan-rosters", plan.pk).all(css="sheet")
    assert ["not published: do not act on it" in sheet.text for sheet in sheets] == [True] * 6


@pytest.mark.parametrize("form", ["csv", "json", "xlsx"])
def test_downloads_hold_the_plan_or_just_the_officers_company(publication, viewer, officer, form):
    plan = publication.plan
    whole = Browser(viewer).fetch("plan-download", plan.pk, form)
    assert whole["Content-Disposition"].endswith(f'"class-{YEAR}-plan-{plan.pk}.{form}"')
    assert placed_by(whole, form) == assignments_of(plan)
    own = Browser(officer).fetch("roster-download", plan.pk, 1, form)
    assert placed_by(own, form) == dict.fromkeys(members(plan, 1), 1)


def test_an_unknown_format_or_company_is_not_found(plan, viewer):
    assert Browser(viewer).fetch("plan-download", plan.pk, "pdf").status_code == 404
    assert Browser(viewer).fetch("roster", plan.pk, 7).status_code == 404


def test_the_brigade_counts_every_class_with_or_without_a_draft(plan, viewer):
    import_small_class(COMMAND, YEAR + 1, students=12)
    browser, size = Browser(viewer), len(members(plan, 6))
    assert browser.read("brigade").row("Company 6") == ["2", "4", "2", "6", "1"]
    page = browser.read("plan-brigade", plan.pk)
    assert page.row("Company 6")[1:4] == [str(size), "2", str(size + 2)]
    assert f"{YEAR} (this plan) {YEAR + 1} (current companies)" in page.text


def test_an_empty_brigade_says_what_to_do(viewer):
    assert "Nobody has a company yet" in Browser(viewer).read("brigade").text
