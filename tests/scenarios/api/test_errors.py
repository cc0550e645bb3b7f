"""Whatever is sent, the answer is JSON in the one error shape, and never a server error."""

import json
from urllib.parse import urlencode

import pytest
from django.db import transaction

from scenarios.api.views import plans
from scenarios.models import Pair, RosterImport, Sport
from tests.api import ROOT, Api, schema
from tests.portal import YEAR

HANDLED = range(200, 500)
ODD_TEXTS = ["a\0b", "nan", "0001-01-01T00:00+23:59", "9" * 30, "² " * 2000]
ODD_VALUES = [*ODD_TEXTS[:3], None, True, 10**30, [[]], {"a\0": {}}]
USUAL = {
    "alpha": "270010",
    "alpha_1": "270010",
    "alpha_2": "270011",
    "battalion": 1,
    "class_year": YEAR,
    "comment": "Asked",
    "company": 4,
    "confidential": True,
    "first": 1,
    "moment": 10**6,
    "move": 1,
    "name": "New",
    "number": 77,
    "plans": "1,1",
    "reason": "Asked",
    "year": 2031,
}


@pytest.fixture
def api(admin):
    return Api(admin)


@pytest.fixture
def routes(api, publication):
    """Each of the schema's operations, at the path of something that exists."""
    plan = publication.plan
    keys = {"students": "270010", "classes": YEAR, "companies": 1, "battalions": 1}
    keys |= {"scenarios": plan.run.scenario_id, "runs": plan.run_id, "plans": plan.pk}
    keys |= {"pairs": Pair.objects.get().pk, "sports": Sport.objects.get().pk}
    keys |= {"publications": publication.pk, "history": api.results("history/")[0]["id"]}
    keys |= {"tokens": api.results("tokens/")[0]["id"], "imports": RosterImport.objects.get().pk}
    found = []
    for route, operations in schema()["paths"].items():
        parts = route.removeprefix(ROOT).split("/")
        path = "/".join(str(keys[parts[0]]) if "{" in part else part for part in parts)
        found += [(method.upper(), path, operation) for method, operation in operations.items()]
    return found


@pytest.mark.slow
def test_odd_values_in_any_key_of_any_body_are_handled(api, routes):
    tried = []
    for method, path, operation in routes:
        body = operation.get("requestBody", {}).get("content", {}).get("application/json")
        if body is None:
            continue
        shape = schema()["components"]["schemas"][body["schema"]["$ref"].rpartition("/")[2]]
        usual = {key: USUAL.get(key, 1) for key in shape.get("required", ())}
        # Many routes share a key; once it has been tried alone, it is tried with the rest.
        new = [key for key, each in shape["properties"].items() if (key, each) not in tried]
        tried += shape["properties"].items()
        for keys in (*zip(new), shape["properties"]):
            for value in ODD_VALUES:
                with transaction.atomic():
                    api.send(method, path, json.dumps(usual | dict.fromkeys(keys, value)), HANDLED)
                    transaction.set_rollback(True)


def test_odd_values_in_any_query_parameter_are_handled(api, routes):
    for method, path, operation in routes:
        names = {p["name"]: p for p in operation.get("parameters", ()) if p["in"] == "query"}
        usual = {name: USUAL[name] for name, each in names.items() if each.get("required")}
        for name in names if method == "GET" else ():
            for text in ODD_TEXTS:
                api.get(f"{path}?{urlencode(usual | {name: text})}", HANDLED)


@pytest.mark.parametrize(
    "body",
    ["{", "[]", '"text"', '{"seed": NaN}', '{"seed": 1e999}', '{"\\ud800": 1}', b'{"\xff": 1}'],
)
def test_a_body_that_is_no_json_object_is_refused(api, scenario, body):
    api.send("POST", f"scenarios/{scenario.pk}/runs/", body, 400)


def test_bodies_that_are_too_deep_too_long_or_of_another_kind_are_refused(api, settings):
    api.send("POST", "scenarios/", "[" * 100_000, 400)
    api.send("POST", "scenarios/", "<scenario/>", 415, "text/xml")
    api.send("POST", "imports/", "no parts", 400, "multipart/form-data")
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 10
    api.post("scenarios/", {"name": "Longer than ten bytes"}, 413)


def test_an_unknown_key_gets_a_suggestion(api):
    assert 'Did you mean "rules"?' in api.post("scenarios/", {"rule": []}, 400)["detail"]


@pytest.mark.parametrize(
    "path",
    ["nothing/", "scenarios", "runs/x/", f"runs/{'9' * 18}/", "students/%00/", "runs/?page=9"],
)
def test_what_does_not_exist_is_a_json_404(api, path):
    assert api.get(path, 404)["code"] == "not_found"


def test_a_method_that_a_route_lacks_is_a_json_405(viewer):
    assert Api(viewer).delete("history/1/", 405)["code"] == "method_not_allowed"


def test_a_server_error_is_json_that_gives_nothing_away_and_is_logged(
    api, plan, monkeypatch, caplog
):
    monkeypatch.setattr(plans, "audit_for", lambda *_: {}["270001"])
    api.client.raise_request_exception = False
    error = api.get(f"plans/{plan.pk}/audit/", 500)
    assert error["code"] == "server_error"
    assert "270001" not in str(error)
    assert [record.exc_info[0] for record in caplog.records] == [KeyError]
