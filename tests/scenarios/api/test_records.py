import pytest

from scenarios.models import Student
from tests.api import Api
from tests.portal import COUPLE, RARE_RACE, YEAR

pytestmark = pytest.mark.usefixtures("small_class")


@pytest.fixture
def api(curator):
    return Api(curator)


def alphas(api, query):
    return [student["alpha"][-2:] for student in api.results(f"students/?{query}")]


def test_a_student_can_be_added_changed_and_deleted(api):
    new = {"alpha": "007", "class_year": YEAR, "company": 2, "aom": 90.5, "sports": ["Chess"]}
    assert api.post("students/", new, 201).items() >= (new | {"mom": None}).items()
    changed = api.patch("students/007/", {"aom": None, "company": None, "sapr_guide": True})
    assert (changed["aom"], changed["company"], changed["sports"]) == (None, None, ["Chess"])
    api.delete("students/007/")
    api.get("students/007/", 404)


def test_what_was_read_can_be_sent_back_and_changes_nothing(api):
    student, entries = api.get("students/270005/"), api.get("history/")["count"]
    assert api.patch("students/270005/", student) == student
    assert api.get("history/")["count"] == entries


def test_an_alpha_may_hold_a_slash_and_a_dot(api):
    api.post("students/", {"alpha": "27/1.b", "class_year": YEAR}, 201)
    assert api.get("students/27/1.b/")["alpha"] == "27/1.b"
    assert api.get("students/27/1.b/history/")["count"] == 1


def test_students_are_filtered_ordered_and_paged(api):
    assert alphas(api, "company=1&sapr_guide=yes") == ["01", "07"]
    assert alphas(api, "sport=rugby&gender=f") == ["15"]
    assert alphas(api, "search=synthetic+24&has_left=") == ["24"]
    assert alphas(api, "ordering=-company&page_size=3&page=2") == ["24", "05", "11"]
    assert api.get("students/?company=x", 400)["errors"][0]["field"] == "company"


def test_race_needs_the_confidential_permission_to_read_write_filter_or_order(api, admin):
    assert "race" not in api.get("students/270001/")
    api.patch("students/270001/", {"race": "Other"}, 403)
    api.get(f"students/?race={RARE_RACE}", 403)
    api.get("students/?ordering=race", 400)
    assert Api(admin).get("students/270001/")["race"] == RARE_RACE
    assert alphas(Api(admin), f"race={RARE_RACE}") == ["01"]


def test_a_stale_change_or_deletion_is_refused_and_says_what_the_colleague_did(api, admin):
    api.get("students/270001/")
    read = {"If-Match": api.last["ETag"]}
    Api(admin).patch("students/270001/", {"name": "Theirs"}, headers=read)
    error = api.patch("students/270001/", {"name": "Mine"}, 412, headers=read)
    assert "Name from Synthetic 1 to Theirs" in error["errors"][0]["message"]
    api.delete("students/270001/", 412, headers=read)
    assert Student.objects.get(alpha="270001").name == "Theirs"


def test_pairs_are_written_by_alpha_and_checked(admin):
    api = Api(admin)
    pair = api.post("pairs/", {"alpha_1": "270002", "alpha_2": "270003"}, 201)
    assert api.patch(f"pairs/{pair['id']}/", {"kind": "Together"})["kind"] == "together"
    assert [each["id"] for each in api.results("pairs/?alpha=270003")] == [pair["id"]]
    for one, other in (COUPLE[::-1], ("270002", "270002"), ("270002", "nobody")):
        api.post("pairs/", {"alpha_1": one, "alpha_2": other}, 400)


def test_battalions_companies_classes_and_sports_are_kept_too(api):
    api.post("battalions/", {"number": 9}, 201)
    api.post("companies/", {"number": 40, "battalion": 9}, 201)
    api.post("companies/", {"number": 40, "battalion": 1}, 400)
    assert api.results("companies/?battalion=9")[0]["number"] == 40
    assert api.patch(f"classes/{YEAR}/", {"graduated": True}) == {"year": YEAR, "graduated": True}
    api.post("sports/", {"name": "RUGBY"}, 400)
    assert api.delete("battalions/9/", 409)["code"] == "conflict"
