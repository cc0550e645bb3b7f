import pytest

from scenarios.api import parsers
from scenarios.api.serializers import fields
from scenarios.models import Company, Pair, Sport, Student
from tests.api import Api
from tests.portal import YEAR, small_roster

ROSTER = small_roster().encode()


@pytest.fixture
def api(curator):
    return Api(curator)


def test_an_import_creates_the_classes_companies_and_sports_that_it_names(api):
    result = api.upload("imports/", 201, roster=ROSTER, pairs=b"alpha_1,alpha_2\n270001,270006")
    assert (result["new"], result["new_classes"], result["dry_run"]) == (24, [YEAR], False)
    assert [model.objects.count() for model in (Student, Company, Sport, Pair)] == [24, 6, 1, 1]


@pytest.mark.parametrize("word", ["true", "True", "1", "yes"])
def test_a_dry_run_stores_nothing(api, word):
    assert api.upload("imports/", roster=ROSTER, dry_run=word)["new"] == 24
    assert api.upload(f"imports/?dry_run={word}", roster=ROSTER)["dry_run"]
    assert not Student.objects.exists()


@pytest.mark.parametrize("mistake", [{"dryrun": "true"}, {"dry_run": "perhaps"}])
def test_a_mistyped_dry_run_is_not_a_real_import(api, mistake):
    api.upload("imports/", 400, roster=ROSTER, **mistake)
    assert not Student.objects.exists()


def test_a_second_import_says_who_changed_and_who_is_missing(api, small_class):
    result = api.upload("imports/", 201, roster=b"alpha,aom\n270001,99\n270002,2", dry_run="false")
    assert (result["changed"], result["unchanged"], result["missing"]) == (1, 1, 22)
    assert result["rows"]["changed"][0]["changes"] == [
        {"field": "aom", "before": "1", "after": "99"}
    ]


def test_every_bad_row_is_named_and_nothing_is_stored(api):
    error = api.upload(
        "imports/", 400, roster=b"alpha,class_year,aom\n1,2027,x\n2,2027,5\n3,2027,y"
    )
    places = [(fault["file"], fault["row"], fault["field"]) for fault in error["errors"]]
    assert places == [("roster.csv", 2, "aom"), ("roster.csv", 4, "aom")]
    assert not Student.objects.exists()


def test_bad_pairs_keep_the_roster_out_too(api):
    api.upload("imports/", 400, roster=ROSTER, pairs=b"alpha_1,alpha_2\n270001,999")
    assert not Student.objects.exists()


def test_columns_and_the_class_can_be_named(api):
    columns = ["alpha=rownames", "company=school"]
    api.upload("imports/", 201, roster=b"rownames,school\n007,3", column=columns, class_year=2030)
    assert list(Student.objects.values_list("alpha", "company", "class_year")) == [("007", 3, 2030)]


@pytest.mark.parametrize("form", [{}, {"roster": "text"}, {"roster": b""}, {"roster": b"\0\1\2"}])
def test_an_import_needs_a_readable_file(api, form):
    assert api.upload("imports/", 400, **form)["code"] == "invalid"


@pytest.mark.parametrize("limit", [(parsers, "MAX_BODY_BYTES"), (fields, "MAX_FILE_BYTES")])
def test_an_oversized_upload_is_refused_as_json(api, monkeypatch, limit):
    monkeypatch.setattr(*limit, 100)
    assert api.upload("imports/", 413, roster=ROSTER)["code"] == "too_large"


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_template_is_a_file_in_either_format(api, ending):
    assert api.get(f"imports/template/?format={ending}").startswith((b"alpha", b"PK"))
    assert f"roster.{ending}" in api.last["Content-Disposition"]


def test_an_intake_can_bring_its_companies_to_an_empty_portal(api, planner):
    roster = f"alpha,class_year\n1,{YEAR}\n2,{YEAR}".encode()
    rule = {"measure": "count", "of": "students", "max": 1, "companies": [2]}
    scenario = {"name": "Intake", "class_year": YEAR, "rules": [rule]}
    assert "companies=30" in api.upload("imports/", 201, roster=roster)["warnings"][0]
    assert "companies=30" in Api(planner).post("scenarios/", scenario, 400)["detail"]
    assert api.upload("imports/", 201, roster=roster, companies=2)["new_companies"] == [1, 2]
    Api(planner).post("scenarios/", scenario, 201)


def test_a_class_year_that_applies_to_nobody_gives_a_warning(api, small_class):
    result = api.upload("imports/", roster=ROSTER, class_year=2040, dry_run=True)
    assert "Nobody goes to the class of 2040" in result["warnings"][0]


def test_a_category_in_another_case_is_no_change(admin, small_class):
    roster = b"alpha,race\n270002,WHITE\n270003,black"
    assert Api(admin).upload("imports/", 201, roster=roster)["changed"] == 1
    assert Student.objects.get(alpha="270002").race == "White"
