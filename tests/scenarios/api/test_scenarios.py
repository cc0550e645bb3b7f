import json

import pytest

from scenarios.models import Scenario
from tests.api import Api
from tests.portal import COUPLE, YEAR

pytestmark = pytest.mark.usefixtures("small_class")

RULES = [
    {"measure": "count", "of": "sapr_guide", "min": 1, "max": 2, "companies": [2, 5]},
    {"measure": "count", "of": "sport:*", "max": 3},
    {"measure": "average", "of": "prt", "min": 80.5, "enabled": False},
]
NEW = {"name": "Mine", "class_year": YEAR, "goal": "pairs", "rules": RULES}


@pytest.fixture
def api(planner):
    return Api(planner)


@pytest.fixture
def path(api):
    return f"scenarios/{api.post('scenarios/', NEW, 201)['id']}/"


def test_rules_read_back_exactly_as_they_were_sent(api, path):
    assert json.dumps(api.get(path)["rules"]) == json.dumps(RULES)


def test_the_class_may_be_text_and_rules_left_out_are_suggested(api):
    made = api.post("scenarios/", {"name": "Mine", "class_year": str(YEAR)}, 201)
    assert (made["class_year"], made["goal"]) == (YEAR, "all")
    assert made["rules"] == api.get(f"scenarios/{made['id']}/suggested-rules/")["rules"] != []
    assert api.post("scenarios/", NEW | {"rules": []}, 201)["rules"] == []


def test_pins_waivers_weights_and_companies_are_as_in_the_rules_file(api):
    terms = {
        "pins": [{"alpha": "270001", "company": 3}, {"alpha": "270002", "not_in": [3, 4]}],
        "waivers": [{"alpha": "270003"}],
        "weights": {"aom": 0.7, "mom": 0.3},
    }
    made = api.post("scenarios/", NEW | terms | {"companies": 5}, 201)
    assert made.items() >= (terms | {"companies": [1, 2, 3, 4, 5]}).items()


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"measure": "count", "of": "students", "mx": 3}, '"max"'),
        ({"measure": "count", "of": "students", "min": 5, "max": 3}, "above the maximum"),
        ({"measure": "count", "of": "wizards", "max": 3}, "wizards"),
        ("count", "not a table"),
    ],
)
def test_a_bad_rule_is_named_by_its_place_and_nothing_is_stored(api, rule, words):
    [fault] = api.post("scenarios/", NEW | {"rules": [*RULES, rule]}, 400)["errors"]
    assert (fault["field"], fault["row"]) == ("rules", 4)
    assert words in fault["message"]
    assert not Scenario.objects.exists()


def test_a_patch_needs_no_version_and_leaves_the_rest_alone(api, path):
    assert api.patch(path, {"name": "Renamed"})["rules"] == RULES
    changed = api.patch(path, {"rules": RULES[1:]})
    assert (changed["name"], changed["rules"]) == ("Renamed", RULES[1:])
    assert api.patch(path, changed) == changed


def test_a_version_or_if_match_refuses_a_stale_save(api, path):
    version, etag = api.get(path)["version"], api.last["ETag"]
    api.patch(path, {"name": "Theirs", "version": version})
    assert api.patch(path, {"name": "Mine", "version": version}, 409)["code"] == "stale"
    api.patch(path, {"name": "Mine"}, 412, headers={"If-Match": etag})
    api.post(f"{path}archive/", {"version": version}, 409)
    api.delete(path, 412, headers={"If-Match": etag})
    api.patch(path, {"name": "Mine"}, 400, headers={"If-Match": "soon"})
    assert api.get(path)["name"] == "Theirs"


def test_a_patch_is_all_or_nothing(api, path):
    api.patch(path, {"name": "Renamed", "waivers": [{"alpha": "nobody"}]}, 400)
    assert api.get(path)["name"] == "Mine"


def test_a_pairs_waiver_is_hidden_from_a_planner_and_survives_their_save(api, path, admin):
    waivers = [{"alpha": COUPLE[0], "partner": COUPLE[1]}]
    api.patch(path, {"waivers": waivers}, 403)
    Api(admin).patch(path, {"waivers": waivers})
    assert api.patch(path, {"waivers": []})["waivers"] == []
    assert Api(admin).get(path)["waivers"] == waivers


def test_history_says_who_changed_what_through_the_api_and_why(api, path):
    api.patch(path, {"rules": [RULES[0] | {"max": 3}, *RULES[1:]], "reason": "Too tight"})
    latest, first = api.results(f"{path}history/")
    assert (latest["user"], latest["channel"], latest["reason"]) == ("planner", "api", "Too tight")
    assert latest["changes"][0]["fields"] == [{"field": "max", "before": 2, "after": 3}]
    assert first["summary"] == "Created scenario Mine"


def test_an_earlier_moment_can_be_read_compared_and_restored(api, path):
    made = api.results(f"{path}history/")[0]
    api.patch(path, {"name": "Later", "rules": []})
    assert api.get(f"{path}as-of/?moment={made['id']}")["rules"] == RULES
    assert api.get(f"{path}as-of/?moment={made['at']}")["name"] == "Mine"
    api.get(f"{path}as-of/?moment=2001-01-01", 404)
    assert api.get(f"{path}compare/?first={made['id']}")["count"] == 4
    assert api.post(f"{path}restore/", {"moment": made["id"]})["rules"] == RULES


def test_a_scenario_can_be_cloned_archived_reopened_and_deleted(api, path):
    assert api.post(f"{path}clone/", {"name": "Copy"}, 201)["rules"] == RULES
    assert api.post(f"{path}archive/")["archived"]
    api.patch(path, {"name": "Changed"}, 409)
    assert [each["name"] for each in api.results("scenarios/?archived=false")] == ["Copy"]
    assert not api.post(f"{path}reopen/")["archived"]
    api.delete(path)
    api.get(path, 404)


def test_suggestions_can_be_adopted(api, path):
    tight = api.get(f"{path}suggested-rules/?tightness=tight")["rules"]
    assert api.patch(path, {"tightness": "tight"})["rules"] == tight


def test_the_rules_file_goes_out_and_comes_back(api, path):
    file = api.get(f"{path}rules-file/")
    api.patch(path, {"rules": []})
    assert api.upload(f"{path}rules-file/", file=file)["scenario"]["rules"] == RULES
    api.upload(f"{path}rules-file/", 400, file=b"[[rule]")


def test_the_check_counts_without_solving(api, path):
    assert api.get(f"{path}check/")["conflicts"] == []
    api.patch(path, {"rules": [{"measure": "count", "of": "sapr_guide", "min": 2}]})
    assert "that takes 12" in api.get(f"{path}check/")["conflicts"][0]
