import csv
import io

import openpyxl
import pytest

from scenarios.access import COMMAND
from scenarios.api.pagination import Paging
from scenarios.operations.edits import move_student
from scenarios.operations.publishing import publish_plan
from tests.api import Api
from tests.portal import YEAR, import_text, make_user, solve_scenario

FINAL = f"classes/{YEAR}/assignments/"


@pytest.fixture
def api(viewer):
    return Api(viewer)


def csv_rows(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def test_json_holds_the_whole_class_unless_pages_are_asked_for(api, plan, monkeypatch):
    monkeypatch.setattr(Paging, "page_size", 5)
    page = api.get(f"plans/{plan.pk}/assignments/")
    assert (page["count"], len(page["results"]), page["next"]) == (24, 24, None)
    assert page["results"][0].items() >= {"alpha": "270001", "previous_company": 1}.items()
    assert api.results(f"plans/{plan.pk}/assignments/?page_size=10&page=3") == page["results"][20:]


def test_files_are_whole_and_agree_with_the_json(api, publication):
    rows = [list(row.values())[:4] for row in api.results(f"{FINAL}?format=json")]
    header, *lines = csv_rows(api.get(f"{FINAL}?format=csv&page_size=5&page=2"))
    assert header[:3] == ["alpha", "previous_company", "new_company"]
    assert lines == [list(map(str, row)) for row in rows]
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"{FINAL}?format=xlsx&page_size=5")))
    assert list(map(list, book["All students"].values))[1:] == rows
    assert {"Summary", "Company 6"} <= set(book.sheetnames)


def test_accents_open_in_excel_and_a_formula_stays_text(api, scenario):
    import_text(COMMAND, "alpha,name\n270001,Zoë\n270002,=1+1")
    plan = solve_scenario(COMMAND, scenario).plans.get()
    content = api.get(f"plans/{plan.pk}/assignments/?format=csv")
    assert content.startswith(b"\xef\xbb\xbfalpha")
    assert [row[3] for row in csv_rows(content)[1:3]] == ["Zoë", "'=1+1"]


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_errors_are_json_in_every_format(api, plan, ending):
    assert api.get(f"{FINAL}?format={ending}", 404)["code"] == "not_found"
    assert Api().get(f"{FINAL}?format={ending}", 401)["code"] == "not_authenticated"
    assert (
        api.get(f"plans/{plan.pk}/assignments/?format=pdf", 400)["errors"][0]["field"] == "format"
    )


def test_a_poll_gets_304_until_another_plan_is_published(api, plan, publication):
    api.get(FINAL)
    seen = {"If-None-Match": api.last["ETag"]}
    assert api.get(FINAL, 304, headers=seen) == b""
    assert api.last["ETag"] == seen["If-None-Match"]
    edit = move_student(COMMAND, plan, "270010", 4, reason="Asked")
    api.get(FINAL, 304, headers=seen)
    publish_plan(COMMAND, edit.plan, override=True, reason="Ordered")
    api.get(FINAL, 200, headers=seen)


def test_etags_differ_by_format_page_and_what_the_user_may_see(api, admin, officer, publication):
    neighbour = make_user("officer", username="neighbour", company_id=2)
    calls = [
        (api, query) for query in ("", "format=csv", "format=xlsx", "page_size=5", "company=3")
    ]
    calls += [(Api(officer), ""), (Api(neighbour), ""), (Api(admin), "format=xlsx")]
    etags = set()
    for caller, query in calls:
        caller.get(f"{FINAL}?{query}")
        etags.add(caller.last["ETag"])
    assert len(etags) == len(calls)


def test_an_officer_gets_only_their_own_company(api, officer, publication):
    everyone, own = api.results(FINAL), Api(officer)
    incoming = [row for row in everyone if row["new_company"] == 1]
    assert own.results(FINAL) == incoming
    assert own.results(f"{FINAL}?previous_company=1") == everyone[::6]
    assert own.results(f"{FINAL}?alpha=270001") == []
    own.get(f"{FINAL}?company=2", 403)
    assert len(csv_rows(own.get(f"{FINAL}?format=csv"))) == 1 + len(incoming)
    book = openpyxl.load_workbook(io.BytesIO(own.get(f"{FINAL}?format=xlsx")))
    assert book.sheetnames == ["All students", "Company 1"]
    assert book["All students"].max_row == 1 + len(incoming)


def test_an_officer_without_a_company_is_told_so(publication):
    assert "no company" in Api(make_user("officer")).get(FINAL, 403)["detail"]
