import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scenarios.models import Scenario
from scenarios.queries.problems import scenario_problem
from tests.html_forms import submit, visitor, words

NEW = "/scenarios/new/?class=2027"


@pytest.fixture
def client(planner, small_class):
    return visitor(planner)


def columns_in_rules():
    return {rule.column for rule in scenario_problem(Scenario.objects.get()).rules}


def test_a_new_scenario_asks_about_race_and_gender(client):
    assert "May the plan use race?" in words(client.get(NEW))
    submit(client, NEW, race="no")
    assert Scenario.objects.get().blind == ["race"]
    assert columns_in_rules() & {"race", "gender"} == {"gender"}


def test_a_rules_file_cannot_overrule_a_no(client):
    toml = b'[[rule]]\nmeasure = "count"\nof = "gender:F"\nmax = 3\n'
    answer = submit(client, NEW, gender="no", rules_file=SimpleUploadedFile("r.toml", toml))
    assert "gender" in answer.context["form"].errors["rules_file"][0]
    assert not Scenario.objects.exists()

    submit(client, NEW, race="no", rules_file=SimpleUploadedFile("r.toml", toml))
    assert Scenario.objects.get().blind == ["race"]


def test_the_site_can_forbid_a_column_whatever_is_answered(client, monkeypatch):
    monkeypatch.setenv("BRP_BLIND_COLUMNS", "Race, major")
    page = submit(client, NEW, race="yes")
    assert "This site forbids Race, major in every scenario." in words(page)
    assert "race" not in columns_in_rules()
    problem = scenario_problem(Scenario.objects.get())
    assert problem.is_blind_to("race")
    assert problem.is_blind_to("major")


def test_a_column_with_a_rule_cannot_be_made_blind_without_a_word(client, scenario):
    url = f"/scenarios/{scenario.pk}/"
    submit(client, url, blind=["major"])
    assert Scenario.objects.get().blind == ["major"]
    assert 'blind to "race"' in words(submit(client, url, blind=["race"]))
