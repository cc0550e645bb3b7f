import csv
import io

import openpyxl
import pytest

from scenarios.models import Company, Run
from tests.api import Api
from tests.portal import YEAR, solve_run

NAMES = [f"{letter}{regiment}" for letter in "ABCDEFGHI" for regiment in range(1, 5)]


def workbook(companies):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Cadet ID", "Class Year", "Company"])
    for n, company in enumerate(companies):
        book.active.append([f"C{n:03}", YEAR, company])
    book.save(data)
    return data.getvalue()


@pytest.fixture
def api(admin):
    api = Api(admin)
    imported = api.upload("imports/", 201, roster=workbook(NAMES[::-1] * 2))
    assert imported["new_company_names"] == NAMES
    return api


def test_a_workbook_with_companies_a1_to_i4_is_solved_and_published(api):
    pins = [{"alpha": "C000", "company": "c 1"}]
    body = {"name": "S", "class_year": YEAR, "goal": "pairs", "rules": [], "pins": pins}
    scenario = api.post("scenarios/", body, 201)
    assert scenario["pins"][0]["company_name"] == "C1"
    assert api.patch(f"scenarios/{scenario['id']}/", scenario)["pins"] == scenario["pins"]
    assert api.get("me/")["company_name"] is None
    run = solve_run(
        Run.objects.get(pk=api.post(f"scenarios/{scenario['id']}/runs/", {}, 202)["id"])
    )
    api.post(f"plans/{run.plans.get().pk}/publish/", {}, (200, 201))
    final = f"classes/{YEAR}/assignments/"
    first = api.results(f"{final}?company=C1")[0]
    assert (first["previous_company"], first["previous_company_name"]) == (36, "I4")
    assert (first["new_company"], first["new_company_name"]) == (9, "C1")
    rows = list(csv.reader(api.get(f"{final}?format=csv").decode().splitlines()))
    assert rows[1][:3] == ["C000", "I4", "C1"]
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"{final}?format=xlsx")))
    assert book.sheetnames[-36:] == [f"Company {name}" for name in NAMES]


def test_a_later_roster_with_other_names_renumbers_nothing(api):
    before = dict(Company.objects.values_list("name", "number"))
    api.upload("imports/", 201, roster=workbook(["c2", "A5", "C5"]))
    assert dict(Company.objects.values_list("name", "number")) == before | {"A5": 37, "C5": 38}
    assert api.get("students/C000/")["company_name"] == "C2"
    assert api.patch("students/C000/", {"company": "i 4"})["company"] == 36
