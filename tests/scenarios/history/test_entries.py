"""What history tells a reader who may not see pairs or race."""

import re

import pytest

import solver
from scenarios.access import Forbidden
from scenarios.history.entries import WITHHELD, changes_of, describe
from scenarios.history.log import portal_log, scenario_timeline, student_timeline
from scenarios.history.versions import scenario_as_of
from scenarios.models import Event, Pair, Student
from scenarios.operations.records import delete_record, save_record
from scenarios.operations.rule_sync import store_waivers
from tests.portal import COUPLE, RARE_RACE, acting, import_text, make_user


@pytest.fixture
def student(small_class):
    return Student.objects.get(alpha=COUPLE[0])


def everything(reader):
    log = portal_log(reader)
    rows = [describe(reader, c) for event in log.events for c in changes_of(reader, event.pk)]
    return str([log.entries(), rows])


def test_race_and_pairs_are_in_the_log_only_for_those_who_may_see_them(student, admin, viewer):
    for text in (RARE_RACE, f"{COUPLE[0]} and {COUPLE[1]}"):
        assert text in everything(admin)
        assert text not in everything(viewer)


def test_a_students_own_history_hides_their_pair(student, admin, viewer):
    save_record(acting(admin), Pair.objects.get(), {"kind": "together"}, reason="engaged")
    assert [len(e.changes) for e in student_timeline(admin, student).entries()] == [1, 2]
    [entry] = student_timeline(viewer, student).entries()
    assert [change.kind for change in entry.changes] == ["student"]


def test_a_change_of_race_alone_leaves_no_trace(student, admin, viewer):
    before = everything(viewer)
    save_record(acting(admin), student, {"race": "Asian"}, reason="she said so")
    assert everything(viewer) == before


def test_the_reason_of_a_mixed_change_is_withheld_and_cannot_be_searched(student, admin, viewer):
    save_record(acting(admin), student, {"race": "Asian", "name": "Kim"}, reason="is Asian")
    entry = student_timeline(viewer, student).entries()[0]
    assert entry.reason == WITHHELD
    assert entry.changes[0].text == "Changed student 270001: Name from Synthetic 1 to Kim"
    assert portal_log(admin, text="is asian").events.count() == 1
    assert not portal_log(viewer, text="is asian").events.exists()
    assert not portal_log(viewer, text="the pair").events.exists()
    assert not portal_log(viewer, kind="pair").events.exists()


def test_deleting_a_student_does_not_tell_that_they_had_a_pair(student, curator, viewer):
    delete_record(acting(curator), student)
    entry = portal_log(viewer).entries()[0]
    assert (entry.summary, entry.count) == ("Deleted student 270001", 1)


def test_a_waiver_of_a_pair_is_hidden_but_that_of_a_battalion_tie_is_not(scenario, admin, viewer):
    waivers = [solver.Waiver(*COUPLE), solver.Waiver("270002")]
    store_waivers(scenario, waivers)
    now = Event.objects.first().pk
    assert scenario_as_of(admin, scenario, now).waivers == waivers
    assert scenario_as_of(viewer, scenario, now).waivers == waivers[1:]
    assert COUPLE[1] not in str(scenario_timeline(viewer, scenario).entries())


def test_only_admins_read_about_users_and_officers_read_nothing(admin, viewer, officer):
    make_user("viewer", username="newcomer")
    assert "newcomer" in everything(admin)
    assert "newcomer" not in everything(viewer)
    with pytest.raises(Forbidden):
        portal_log(officer)


def test_a_students_history_follows_a_corrected_alpha(student, curator):
    student = save_record(acting(curator), student, {"alpha": "279999"})
    assert student_timeline(curator, student).events.count() == 2


def test_the_log_filters_by_user_channel_and_time(small_class, curator):
    import_text(acting(curator), "alpha,name\n270002,Lee")
    [entry] = portal_log(curator, username="Curator", channel="import").entries()
    assert entry.summary == "Imported roster.csv: 0 new, 1 changed"
    assert portal_log(curator, since=entry.at).entries() == [entry]
    assert not portal_log(curator, username="curator", channel="api").events.exists()


def test_times_and_choices_read_as_words(publication, viewer):
    published, finished, *_ = scenario_timeline(viewer, publication.plan.run.scenario).entries()
    texts = {f.label: f.after_text for e in (published, finished) for f in e.changes[0].fields}
    assert texts["Status"] == "Proven best"
    assert re.fullmatch(r"\d+ \w{3} \d{4}, \d\d:\d\d", texts["Published at"])


def test_a_page_of_history_takes_three_queries(publication, viewer, django_assert_num_queries):
    with django_assert_num_queries(3):
        entries = scenario_timeline(viewer, publication.plan.run.scenario).entries()
    assert [(entry.who, entry.summary.split()[0]) for entry in entries] == [
        ("approver", "Published"),
        ("the worker", "Finished"),
        ("the worker", "Began"),
        ("planner", "Started"),
        ("planner", "Created"),
    ]


def test_a_change_to_another_column_names_that_column_alone(student, admin):
    import_text(acting(admin), f"alpha,probation\n{student.alpha},yes")
    [change] = student_timeline(admin, student).entries()[0].changes
    assert change.text == f"Changed student {student.alpha}: Probation from none to yes"
