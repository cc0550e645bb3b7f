import pytest

from scenarios.history.log import portal_log, version_of
from scenarios.models import ApiToken, Company, Pair, Student, User
from scenarios.operations.errors import ConflictError, Invalid, Stale
from scenarios.operations.records import delete_record, mark_students, save_record
from scenarios.operations.users import create_token, delete_user, revoke_token, save_user
from scenarios.queries.plans import placements_of
from tests.portal import YEAR, acting


@pytest.fixture
def student(small_class):
    return Student.objects.get(alpha="270001")


def test_a_student_is_added_with_their_sports_as_one_entry(small_class, curator):
    values = {"alpha": " 7 ", "class_year": YEAR, "prt": "90.50", "sports": ["rugby", "Crew"]}
    student = save_record(acting(curator), Student(), values)
    assert (student.alpha, student.prt) == ("7", "90.5")
    assert [sport.name for sport in student.sports.all()] == ["Crew", "Rugby"]
    assert portal_log(curator, username="curator").events.get().summary == "Added student 7"


@pytest.mark.parametrize(
    "values",
    [
        {"alpha": "270002"},
        {"aom": "nan"},
        {"company": 99},
        {"name": "a\0b"},
        {"extra": {"Race": "hidden here"}},
        {"extra": {"major": 3}},
        {"extra": {"major": "\ud800"}},
        {"former_companies": ["one"]},
        {"home_latitude": 1},
    ],
)
def test_a_bad_value_is_refused_by_the_name_of_its_field(student, curator, values):
    with pytest.raises(Invalid) as caught:
        save_record(acting(curator), student, values)
    assert [fault.field for fault in caught.value.faults] == list(values)


def test_a_save_touches_only_its_own_fields(student, curator):
    save_record(acting(curator), student, {"name": "Kim"})
    saved = save_record(acting(curator), student, {"aom": 5})
    assert (saved.name, saved.aom) == ("Kim", "5")


def test_a_stale_save_is_refused_with_what_the_colleague_changed(student, curator, admin):
    version = version_of(curator, student)
    save_record(acting(admin), student, {"sports": ["Rugby"]})
    with pytest.raises(Stale) as caught:
        save_record(acting(curator), student, {"name": "Kim"}, version=version)
    [entry] = caught.value.entries
    assert (entry.who, entry.changes[0].text) == ("admin", "Added 270001 in Rugby")


def test_a_pair_is_refused_with_oneself_or_a_second_time(student, admin):
    partner = Pair.objects.get().student_2
    for other, words in ((student, "with themselves"), (partner, "already a pair")):
        with pytest.raises(Invalid, match=words):
            save_record(acting(admin), Pair(), {"student_1": other, "student_2": student})


def test_marking_counts_only_those_whom_it_changes(small_class, curator):
    assert mark_students(acting(curator), Student.objects.all(), "sapr_guide", True) == 16


def test_a_company_keeps_its_number_and_cannot_be_deleted_while_in_use(small_class, curator):
    company = Company.objects.get(pk=1)
    with pytest.raises(Invalid, match="cannot be changed"):
        save_record(acting(curator), company, {"number": 9})
    with pytest.raises(ConflictError, match="while it has students"):
        delete_record(acting(curator), company)


def test_a_past_plan_outlives_its_students(plan, student, curator):
    delete_record(acting(curator), student)
    assert placements_of(plan)[0].name == "Synthetic 1"


def test_the_last_admin_stays(admin):
    with pytest.raises(ConflictError, match="only admin"):
        save_user(acting(admin), admin, {"roles": ["viewer"]})
    with pytest.raises(ConflictError, match="only admin"):
        delete_user(acting(admin), admin)
    assert User.objects.get().roles == ["admin"]


def test_names_that_differ_only_in_case_are_one_user(admin):
    with pytest.raises(Invalid, match="already a user"):
        save_user(acting(admin), User(), {"username": "ADMIN"})


def test_a_token_works_until_it_is_revoked_or_its_user_is_switched_off(viewer, admin):
    (first, secret), (_, other) = (create_token(acting(viewer), viewer) for _ in range(2))
    assert ApiToken.authenticate(secret).user == viewer
    assert secret not in str(list(ApiToken.objects.values()))
    revoke_token(acting(viewer), first)
    assert (ApiToken.authenticate(secret), ApiToken.authenticate(other).user) == (None, viewer)
    save_user(acting(admin), viewer, {"is_active": False})
    assert ApiToken.authenticate(other) is None
