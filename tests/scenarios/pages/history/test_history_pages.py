import csv
import io
from datetime import timedelta

import pytest
from django.utils import timezone

from scenarios.access import COMMAND
from scenarios.history import export
from scenarios.models import Event, Scenario, Student
from scenarios.operations.records import save_record
from scenarios.operations.scenarios import update_scenario
from solver import Rule
from tests.portal import RARE_RACE, SMALL_RULES, acting, import_small_class
from tests.screens import Browser, form_of, page_of


@pytest.fixture
def changed(scenario, planner):
    """The scenario after one change. The fixture `scenario` keeps the version before it."""
    rules = [Rule("count", "students", 2, 5), *SMALL_RULES[1:]]
    return update_scenario(acting(planner), scenario, {}, rules=rules, reason="More room")


def summaries(page):
    return [heading.text for each in page.all(css="timeline") for heading in each.all("h2")]


def exported(user, **query):
    content = Browser(user).fetch("history-export", **query).getvalue().decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(content)))


def test_a_scenarios_timeline_tells_who_changed_what_and_why(publication, changed, viewer):
    page = Browser(viewer).read("scenario-history", changed.pk)
    latest = page.one(css="timeline").all("li")[0].text
    assert "planner · page" in latest
    assert "Why: More room" in latest
    assert "Minimum 3 → became 2" in latest
    assert summaries(page)[1].startswith(f"Published plan {publication.plan_id}")


def test_a_scenario_is_seen_as_of_an_entry_or_a_time(scenario, changed, viewer):
    def as_of(moment):
        return Browser(viewer).read("scenario-as-of", scenario.pk, moment=moment).text

    assert "Number of students: 3 to 5" in as_of(scenario.version)
    assert "Restore" not in as_of(scenario.version)
    assert "Number of students: 2 to 5" in as_of("2999-01-01T10:00")
    this_minute = f"{timezone.localtime(changed.updated_at):%Y-%m-%dT%H:%M}"
    assert "Number of students: 2 to 5" in as_of(this_minute)
    assert "did not exist yet" in as_of("1999-01-01T10:00")


@pytest.mark.parametrize("moment", ["", "soon", "9" * 40, "²", "0001-01-01T00:00+14:00"])
def test_a_moment_that_cannot_be_read_is_explained(scenario, viewer, moment):
    response = Browser(viewer).fetch("scenario-as-of", scenario.pk, moment=moment)
    assert response.status_code == 400
    assert b"Choose an entry of the history" in response.content


def test_two_moments_are_compared(scenario, changed, viewer):
    moments = {"first": scenario.version, "second": changed.version}
    page = Browser(viewer).read("scenario-moments", scenario.pk, **moments)
    assert page.one(css="changes").text.endswith("count of students Minimum 3 → became 2")


def test_restoring_is_a_new_change_and_is_refused_from_a_stale_page(scenario, changed, planner):
    browser = Browser(planner)
    form = form_of(browser.read("scenario-as-of", scenario.pk, moment=scenario.version), "Restore")
    assert summaries(page_of(browser.submit(form)))[0].startswith("Restored the scenario")
    assert Scenario.objects.get().tolerances.first().min == 3
    assert browser.submit(form).status_code == 409


def test_a_students_history_leaves_out_race_and_pairs_without_the_permission(
    small_class, admin, viewer
):
    student = save_record(acting(admin), Student.objects.get(alpha="270001"), {"aom": "7"})
    trusted, plain = (Browser(u).read("student-history", student.pk).text for u in (admin, viewer))
    assert "AOM 1 → became 7" in plain
    for secret in (RARE_RACE, "270006"):
        assert secret in trusted
        assert secret not in plain


def test_an_import_is_one_entry_that_opens_into_pages_of_rows(viewer):
    import_small_class(COMMAND, students=90)
    browser, entry = Browser(viewer), Event.objects.first()
    log = browser.read("history")
    assert summaries(log) == [entry.summary]
    assert f"Open its {entry.open_count} rows" in log.text
    rows = browser.read("history-entry", entry.pk, page=2).one(css="changes").all("li")
    assert len(rows) == 50
    found = browser.read("history-entry", entry.pk, q="270089").one(css="changes")
    assert found.text.startswith("Added student 270089")


def test_an_entry_that_is_not_for_the_reader_is_not_found(viewer):
    about_users = Event.objects.get()
    assert Browser(viewer).fetch("history-entry", about_users.pk).status_code == 404


def test_the_log_is_filtered(changed, viewer):
    def found(**filters):
        return len(summaries(Browser(viewer).read("history", **filters)))

    today = timezone.localdate()
    assert found(since=today - timedelta(1), until=today + timedelta(1)) == 3
    assert found(username="PLANNER") == found(scenario=changed.pk) == 2
    assert found(text="more room") == found(kind="student") == 1
    assert found(until=today - timedelta(2)) == found(channel="api") == found(since="soon") == 0


def test_the_export_follows_the_filters_and_the_readers_permission(
    changed, viewer, admin, monkeypatch
):
    monkeypatch.setattr(export, "ENTRIES_AT_A_TIME", 2)
    assert [line["who"] for line in exported(viewer)] == ["planner", "planner", "the system"]
    (line,) = exported(viewer, text="more room", rows=1)
    assert [line[name] for name in ("field", "before", "after")] == ["Minimum", "3", "2"]
    assert RARE_RACE in str(exported(admin, rows=1))
    assert RARE_RACE not in str(exported(viewer, rows=1))
