import io
from contextlib import suppress

import openpyxl

from scenarios.models import Pin, RosterLayout, Scenario
from scenarios.operations.publishing import publish_plan
from scenarios.queries.snapshots import assignments_of
from tests.access.routes import ROUTES
from tests.access.visitors import Visitor
from tests.api import Api
from tests.html_forms import visitor, words
from tests.portal import YEAR, acting, solve_scenario
from tests.sheets import as_xlsx

HEADER = ["Cadet Name", "Sex", "Cadet ID", "Co", "GPA", "Race", "Prior Enlisted", "ZIP"]
ROWS = [
    [f"Kim {n}", ["Male", "Female"][n % 2], 900 - n, ["A1", "B1", "I4"][n % 3], 2 + n / 4]
    for n in range(6)
]
ROWS = [[*row, "White", "NY"[n % 2], "02108"] for n, row in enumerate(ROWS)]


def cells(workbook):
    return list(map(list, openpyxl.load_workbook(io.BytesIO(workbook)).active.values))


def test_a_workbook_goes_in_is_published_and_comes_back_with_one_more_column(admin, viewer):
    api = Api(admin)
    api.upload("imports/", 201, roster=as_xlsx({"S": [HEADER, *ROWS]}), class_year=YEAR)
    api.upload("imports/", 201, roster=b"alpha,GPA\n900,2")
    api.get(f"classes/{YEAR}/roster/", 404)
    made = api.post("scenarios/", {"name": "S", "class_year": YEAR, "goal": "pairs"}, 201)
    plan = solve_scenario(acting(admin), Scenario.objects.get(pk=made["id"])).plans.get()
    publish_plan(acting(admin), plan)
    new = {a: ["A1", "B1", "I4"][company - 1] for a, company in assignments_of(plan).items()}
    expected = [[*HEADER, "New company"], *([*row, new[str(row[2])]] for row in ROWS)]
    assert cells(api.get(f"classes/{YEAR}/roster/")) == expected
    without_race = [row[:5] + row[6:] for row in expected]
    assert cells(Api(viewer).get(f"plans/{plan.pk}/roster/")) == without_race
    assert cells(visitor(viewer).get(f"/plans/{plan.pk}/own-columns.xlsx").content) == without_race


def test_a_class_imported_before_layouts_were_kept_gets_its_stored_columns(plan, viewer):
    RosterLayout.objects.all().delete()
    header, first, *_ = Api(viewer).get(f"plans/{plan.pk}/roster/?format=csv").decode().splitlines()
    assert header.startswith("alpha,name,class_year,company,gender,aom")
    assert (header.endswith(",New company"), "race" in header) == (True, False)
    assert first.endswith(f",{assignments_of(plan)['270001']}")


def test_pins_are_uploaded_all_or_nothing(scenario, planner):
    api, path = Api(planner), f"scenarios/{scenario.pk}/pins-file/"
    api.upload(path, 400, file=b"alpha,pin\n270001,3\n270002,99")
    assert not Pin.objects.exists()
    assert api.upload(path, file=b"ID,Company,Avoid\n270001,3,\n270002,,4;5")["pins"] == 2
    pins = Pin.objects.order_by("student__alpha").values_list("company", "not_in")
    assert list(pins) == [(3, []), (None, [4, 5])]


def test_the_page_for_pins_names_the_row_at_fault(scenario, planner):
    file = io.BytesIO(b"alpha,pin\n279999,3")
    page = visitor(planner).post(f"/scenarios/{scenario.pk}/pins/upload/", {"file": file})
    assert 'row 2, column "alpha": Nobody in the class' in words(page)


def test_an_uploaded_plan_opens_everywhere_and_never_claims_to_be_solved(plan, planner):
    api, client, scenario = Api(planner), visitor(planner), plan.run.scenario_id
    file = api.get(f"plans/{plan.pk}/assignments/?format=xlsx")
    made = api.upload(f"scenarios/{scenario}/plan-file/", 201, file=file)
    stored = api.get(f"plans/{made['plan']}/")
    assert (stored["status"], stored["pairs"]) == ("uploaded", plan.pairs)
    assert api.get(f"runs/{stored['run']}/")["status"] == "uploaded"
    assert api.get(f"plans/{made['plan']}/audit/")["keeps_every_rule"] == made["keeps_every_rule"]
    page = client.post(
        f"/scenarios/{scenario}/plans/upload/", {"file": io.BytesIO(file)}, follow=True
    )
    assert ("Uploaded" in words(page), "Proven best" in words(page)) == (True, False)
    keys = {"plan": [made["plan"]], "run": [stored["run"]]}
    for route in (route for route in ROUTES if "planner" in route.read and "{" in route.path):
        with suppress(KeyError):
            for url in route.urls(keys):
                assert Visitor(planner).visit("GET", url).status_code < 500, url
