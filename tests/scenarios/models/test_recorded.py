"""No way of writing through the ORM escapes history."""

import pytest
from django.apps import apps
from django.db import IntegrityError, connection, models, transaction
from django.db.models import F, Value
from django.db.models.functions import Concat

from scenarios.access import COMMAND
from scenarios.history.guard import TABLES
from scenarios.models import Change, Company, Event, Pair, Run, Sport, Student
from scenarios.models.recorded import Recorded, RecordedQuerySet
from scenarios.operations.users import create_token, set_password
from tests.portal import YEAR, acting

pytestmark = pytest.mark.usefixtures("small_class")


def first():
    return Student.objects.get(alpha="270001")


def renamed():
    student = first()
    student.name = "New"
    return student


def changes_by(write):
    latest = Event.objects.first().pk
    write()
    return list(Change.objects.filter(event_id__gt=latest))


UPSERT = {"update_conflicts": True, "unique_fields": ["alpha"], "update_fields": ["name"]}
RENAMINGS = {
    "save": lambda: renamed().save(),
    "save some fields": lambda: renamed().save(update_fields=["name"]),
    "update": lambda: Student.objects.filter(name="Synthetic 1").update(name="New"),
    "base manager": lambda: Student._base_manager.filter(alpha="270001").update(name="New"),
    "related manager": lambda: first().company.students.filter(alpha="270001").update(name="New"),
    "bulk_update": lambda: Student.objects.bulk_update([renamed()], ["name"]),
    "overwrite": lambda: Student.objects.overwrite([renamed()], ["name"]),
    "update_or_create": lambda: Student.objects.update_or_create({"name": "New"}, alpha="270001"),
    "upsert": lambda: Student.objects.bulk_create(
        [Student(alpha="270001", name="New", class_year_id=YEAR)], **UPSERT
    ),
}
ADDITIONS = {
    "create": lambda: Sport.objects.create(name="Crew"),
    "get_or_create": lambda: Sport.objects.get_or_create(name="Crew"),
    "bulk_create": lambda: Sport.objects.bulk_create([Sport(name="Crew")]),
    "ignoring conflicts": lambda: Sport.objects.bulk_create(
        [Sport(name="Crew"), Sport(name="Rugby")], ignore_conflicts=True
    ),
}


@pytest.mark.parametrize("way", RENAMINGS)
def test_every_way_of_changing_a_row_records_before_and_after(way):
    [change] = changes_by(RENAMINGS[way])
    assert (change.action, change.alpha) == ("changed", "270001")
    assert (change.before, change.after) == ({"name": "Synthetic 1"}, {"name": "New"})


@pytest.mark.parametrize("way", ADDITIONS)
def test_every_way_of_adding_a_row_is_recorded(way):
    [change] = changes_by(ADDITIONS[way])
    assert (change.action, change.after) == ("added", {"name": "Crew"})


def test_an_expression_is_recorded_as_the_value_that_it_gave():
    students = Student.objects.filter(alpha="270001")
    [change] = changes_by(lambda: students.update(name=Concat(F("name"), Value("!"))))
    assert change.after == {"name": "Synthetic 1!"}


def test_both_sides_of_a_many_to_many_and_of_a_foreign_key_are_recorded():
    student, rugby = first(), Sport.objects.get()
    steps = [
        lambda: student.sports.add(rugby),
        lambda: student.sports.remove(rugby),
        lambda: rugby.students.add(student),
        lambda: student.sports.clear(),
        lambda: student.sports.set([rugby]),
    ]
    found = [(c.action, c.label) for step in steps for c in changes_by(step)]
    assert found == [(a, "270001 in Rugby") for a in ("added", "deleted") * 2 + ("added",)]
    [moved] = changes_by(lambda: Company.objects.get(pk=2).students.add(student))
    assert moved.after == {"company": 2}


@pytest.mark.parametrize("whole_query", [False, True])
def test_a_deletion_records_all_that_it_takes_with_it(whole_query):
    first().sports.add(Sport.objects.get())
    changes = changes_by(
        (Student.objects.filter(alpha="270001") if whole_query else first()).delete
    )
    assert sorted(change.kind for change in changes) == ["athlete", "pair", "student"]
    assert {change.action for change in changes} == {"deleted"}
    assert len({change.event_id for change in changes}) == 1
    assert not Pair.objects.exists()


def test_every_model_is_recorded_unless_it_is_listed_here():
    unrecorded = {"Event", "Change", "RosterImport", "RosterLayout", "Snapshot", "Upload", "Worker"}
    for model in apps.get_app_config("scenarios").get_models(include_auto_created=True):
        if model.__name__ in unrecorded:
            continue
        assert issubclass(model, Recorded)
        for manager in (model._base_manager, *model._meta.managers):
            assert isinstance(manager.all(), RecordedQuerySet), model
        for field in model._meta.concrete_fields:
            # Django carries out the other kinds of deletion with SQL of its own.
            assert not field.is_relation or field.remote_field.on_delete in (
                models.CASCADE,
                models.PROTECT,
            )


def test_a_save_that_changes_nothing_leaves_no_entry():
    assert changes_by(first().save) == []


def test_a_failed_step_leaves_nothing_in_the_entry_around_it():
    def fail():
        with COMMAND.recording():
            Sport.objects.create(name="Crew")
            Sport.objects.create(name="crew")

    def write():
        with COMMAND.recording():
            with pytest.raises(IntegrityError):
                fail()
            Sport.objects.create(name="Golf")

    assert [change.label for change in changes_by(write)] == ["sport Golf"]


def test_an_entry_keeps_who_through_what_and_a_reason_of_any_length(curator):
    with acting(curator).recording("Renamed", "why " * 500):
        renamed().save()
    entry = Event.objects.get(summary="Renamed")
    curator.delete()
    assert (entry.username, entry.channel, len(entry.reason)) == ("curator", "page", 1999)


def test_secrets_and_heartbeats_are_never_recorded(admin, run):
    token, secret = create_token(acting(admin), admin)
    set_password(acting(admin), admin, "another long phrase")
    recorded = str(list(Change.objects.values_list("before", "after")))
    for text in (secret, token.digest, admin.password, "stored_result"):
        assert text not in recorded
    assert changes_by(lambda: Run.objects.update(phase="model", log="line")) == []


@pytest.mark.parametrize("model", [Event, Change])
def test_the_orm_refuses_to_alter_history(model):
    row = model.objects.first()
    for attempt in (
        row.save,
        row.delete,
        model.objects.all().delete,
        lambda: model.objects.update(scenario_id=1),
        lambda: model.objects.bulk_update([row], ["scenario_id"]),
    ):
        with pytest.raises(IntegrityError, match="History cannot"), transaction.atomic():
            attempt()


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("sql", ["UPDATE {} SET scenario_id = 1", "DELETE FROM {}"])
def test_the_database_refuses_to_alter_history(table, sql):
    with pytest.raises(IntegrityError, match="History cannot"), transaction.atomic():
        connection.cursor().execute(sql.format(table))
