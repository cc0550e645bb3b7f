import io

from django.core.management import call_command

from tests.api import ROOT, Api, schema

CONTRACT = {
    "imports/": "post",
    "scenarios/": "post",
    "scenarios/{id}/": "patch",
    "scenarios/{id}/history/": "get",
    "scenarios/{id}/runs/": "post",
    "runs/{id}/": "get",
    "plans/{id}/assignments/": "get",
    "plans/{id}/audit/": "get",
    "plans/{id}/publish/": "post",
    "classes/{year}/assignments/": "get",
}


def test_the_schema_validates_without_warnings():
    written = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=written)
    assert written.getvalue().startswith("openapi: 3.")


def test_the_schema_names_the_routes_that_scripts_rely_on():
    assert all(method in schema()["paths"][ROOT + path] for path, method in CONTRACT.items())


def test_the_schema_is_yaml_unless_json_is_asked_for(client):
    assert client.get(f"{ROOT}schema/").content.startswith(b"openapi: 3.")
    assert client.get(f"{ROOT}schema/", headers={"Accept": "application/json"}).json() == schema()
    Api().get("schema/?format=pdf", 404)
