import pytest

from scenarios.access import COMMAND
from scenarios.models import (
    Athlete,
    Battalion,
    ClassYear,
    Company,
    Event,
    Pair,
    RosterImport,
    Sport,
    Student,
)
from scenarios.operations.errors import ConflictError
from scenarios.operations.records import save_record
from scenarios.operations.undo_import import undo_import
from tests.api import Api
from tests.portal import acting, import_text

LATER = """alpha,class_year,company,aom,sports,major,room,race,home_zip
270001,2027,2,99,Judo,Art,11,Asian,94110
270005,2027,5,98,,Art,12,White,
280001,2028,12,1,Judo,Art,13,White,
280002,2028,12,2,,Art,14,White,"""
PAIRS = "alpha_1,alpha_2,kind\n270001,270006,together\n280001,280002,apart"


def everything():
    models = (Student, Pair, Sport, Company, Battalion, ClassYear)
    teams = sorted(Athlete.objects.values_list("student", "sport"))
    return [teams, *(list(model.objects.values()) for model in models)]


def undo(done, actor=COMMAND):
    return undo_import(actor, RosterImport.objects.get(pk=done.id))


def edit(alpha, /, **values):
    save_record(COMMAND, Student.objects.get(alpha=alpha), values)


def test_an_import_is_undone_whole_as_one_entry(small_class):
    before = everything()
    done = import_text(COMMAND, LATER, PAIRS, mark_missing=True)
    entries, undone = Event.objects.count(), undo(done)
    assert everything() == before
    assert (undone.removed, undone.restored, undone.left) == (2, 24, [])
    assert Event.objects.count() == entries + 1
    with pytest.raises(ConflictError, match="undone already"):
        undo(done)


def test_whatever_has_changed_since_is_left_and_listed(small_class):
    done = import_text(COMMAND, LATER, PAIRS)
    edit("270001", aom="50")
    edit("270005", alpha="275555")
    edit("280001", name="Synthetic")
    assert undo(done).left == [
        "Student 280001: changed or put to use since.",
        "Student 270001: aom changed since.",
        "Sport Judo: it is in use.",
        "Company 12: it is in use.",
        "Battalion 3: it is in use.",
        "The class of 2028: it is in use.",
    ]
    first = Student.objects.get(alpha="270001")
    assert (first.aom, first.company_id, first.extra) == ("50", 1, {"major": "History"})
    assert Student.objects.get(alpha="275555").sports.get().name == "Rugby"
    assert not Student.objects.filter(alpha="280002").exists()


def test_the_students_of_a_published_plan_stay_with_their_pairs(publication):
    before = everything()
    undone = undo_import(COMMAND, RosterImport.objects.get())
    assert everything() == before
    assert "Student 270001: they are in a published plan." in undone.left


def test_an_undo_tells_nothing_confidential(small_class, curator):
    done = import_text(acting(curator), "alpha,race\n270002,Asian", PAIRS.rpartition("\n")[0])
    edit("270002", race="Other")
    Pair.objects.update(kind="apart")
    undone = undo(done, acting(curator))
    assert (undone.restored, undone.left) == (0, [])


def test_over_rest_an_import_has_an_id_to_undo_it_by(curator):
    api = Api(curator)
    assert api.upload("imports/", roster=LATER.encode(), dry_run=True)["id"] is None
    first, repeated = (api.upload("imports/", 201, roster=LATER.encode())["id"] for _ in range(2))
    assert api.post(f"imports/{repeated}/undo/")["removed"] == 0
    assert api.post(f"imports/{first}/undo/") == {"removed": 4, "restored": 0, "left": []}
    assert everything() == [[]] * 7


def test_two_imports_are_undone_newest_first_although_a_sport_changed(small_class):
    before = everything()
    first = import_text(COMMAND, "alpha,class_year,company,sports\n279001,2027,1,Golf")
    undo(import_text(COMMAND, "alpha,sports\n279001,Polo"))
    undone = undo(first)
    assert (undone.removed, undone.left, everything()) == (1, [], before)


def test_a_student_whose_every_value_has_changed_since_is_not_counted_as_restored(small_class):
    done = import_text(COMMAND, "alpha,aom\n270001,91\n270002,92")
    edit("270001", aom="93")
    undone = undo(done)
    assert (undone.restored, len(undone.left)) == (1, 1)
