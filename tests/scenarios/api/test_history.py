from scenarios.access import COMMAND
from tests.api import Api
from tests.portal import import_text, small_roster


def test_an_import_is_one_entry_that_opens_into_its_rows(viewer):
    import_text(COMMAND, small_roster(students=70))
    api = Api(viewer)
    [entry] = api.results("history/?channel=import")
    assert entry["changes"] == []
    assert api.get(f"history/{entry['id']}/") == entry
    assert api.get(f"history/{entry['id']}/changes/")["count"] == entry["change_count"] > 70


def test_the_log_is_filtered_and_exported(curator, scenario):
    api = Api(curator)
    api.patch("students/270003/", {"sapr_guide": False, "reason": "=Stood down"})
    for query in ("user=curator", "channel=api", "search=stood+down"):
        assert [e["reason"] for e in api.results(f"history/?{query}")] == ["=Stood down"]
    assert api.get(f"history/?scenario={scenario.pk}")["count"] == 1
    assert api.get("history/?until=2001-01-01")["count"] == 0
    assert api.get("students/270003/history/")["count"] == 2
    assert b"'=Stood down" in api.get("history/?format=csv&user=curator")
    assert b"SAPR guide,yes,no" in api.get("history/?format=csv&user=curator&rows=true")


def test_an_entry_that_the_reader_may_not_know_of_does_not_exist(admin, viewer, small_class):
    keeper = Api(admin)
    keeper.post("pairs/", {"alpha_1": "270002", "alpha_2": "270003"}, 201)
    entry = keeper.results("history/?kind=pair")[0]["id"]
    Api(viewer).get(f"history/{entry}/", 404)
    Api(viewer).get(f"history/{entry}/changes/", 404)
