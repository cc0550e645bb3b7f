"""Another connection holds the write lock, as a very large import or a frozen process would."""

from contextlib import closing, contextmanager

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client

from brp_site.cli import main
from scenarios.access import COMMAND
from scenarios.models import Run, Scenario
from scenarios.models.recording import WRITE_LOCK
from scenarios.operations import lifecycle, scenarios
from scenarios.operations.runs import start_run
from scenarios.tasks import solve_next
from scenarios.worker.solver_process import waiting_solver
from tests.api import Api
from tests.html_forms import fields_of, words
from tests.portal import PASSWORD

pytestmark = pytest.mark.django_db(transaction=True)
on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="Only SQLite locks sessions.")


@pytest.fixture(autouse=True)
def _little_patience():
    with connection.cursor() as cursor:
        is_sqlite = connection.vendor == "sqlite"
        cursor.execute("PRAGMA busy_timeout = 20" if is_sqlite else "SET lock_timeout = 20")
    yield
    connection.close()


@contextmanager
def locked():
    with closing(connection.copy()) as other, other.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("BEGIN IMMEDIATE")
        else:
            cursor.execute(f"BEGIN; SELECT pg_advisory_xact_lock({WRITE_LOCK})")
        yield


def browser(user=None):
    client = Client(raise_request_exception=False)
    if user:
        client.force_login(user)
    return client


def test_a_form_is_kept_and_can_be_sent_again(planner, small_class):
    client = browser(planner)
    typed = fields_of(client.get("/scenarios/new/")) | {"name": 'My "<b>" shuffle'}
    with locked():
        busy = client.post("/scenarios/new/", typed)
        assert client.get("/healthz").status_code == client.get("/classes/").status_code == 200
    assert (busy.status_code, busy["Retry-After"]) == (503, "10")
    assert "What you typed is kept" in words(busy)
    assert not Scenario.objects.exists()

    client.post("/scenarios/new/", fields_of(busy))
    assert Scenario.objects.get().name == 'My "<b>" shuffle'


@on_sqlite
def test_a_sign_in_keeps_the_name_and_asks_for_the_password_again(viewer):
    with locked():
        busy = browser().post("/login/", {"username": "viewer", "password": PASSWORD})
    assert busy.status_code == 503
    assert fields_of(busy) == {"username": ["viewer"], "password": [""]}


@on_sqlite
def test_a_file_is_asked_for_again_by_its_name(curator):
    client, roster = browser(curator), SimpleUploadedFile("class.csv", b"alpha,class_year\n1,2027")
    typed = fields_of(client.get("/import/")) | {"roster": roster}
    with locked():
        assert "Choose class.csv again" in words(client.post("/import/", typed))


@on_sqlite
def test_a_change_that_was_saved_is_not_reported_as_refused(planner, scenario, monkeypatch):
    client, lock = browser(planner), locked()

    def fresh_then_locked(record):
        if not connection.in_atomic_block:
            lock.__enter__()
        return record

    monkeypatch.setattr(scenarios, "fresh", fresh_then_locked)
    answer = client.post(f"/scenarios/{scenario.pk}/clone/")
    lock.__exit__(None, None, None)
    assert (answer.status_code, Scenario.objects.count()) == (302, 2)


def test_the_api_reads_on_and_asks_writers_to_try_again(planner, scenario):
    api = Api(planner)
    with locked():
        api.get("scenarios/")
        assert api.post(f"scenarios/{scenario.pk}/runs/", {}, 503)["code"] == "busy"
    assert api.last["Retry-After"] == "10"
    assert not Run.objects.exists()


def test_a_command_says_that_the_database_is_busy(viewer, capsys, monkeypatch):
    monkeypatch.setattr("scenarios.management.commands.token.call_command", lambda *a, **k: None)
    with locked():
        assert main(["token", "viewer"]) == 70
    assert capsys.readouterr().err.startswith("The database is busy")


def test_a_worker_waits_with_its_result(scenario, monkeypatch):
    run, finish, tries = start_run(COMMAND, scenario), lifecycle.finish_run, []

    def finish_when_free(*arguments):
        tries.append(1)
        if len(tries) > 2:
            return finish(*arguments)
        with locked():
            return finish(*arguments)

    monkeypatch.setattr(lifecycle, "finish_run", finish_when_free)
    solve_next()
    waiting_solver().end()
    run.refresh_from_db()
    assert (run.state, run.attempts, len(tries)) == ("done", 1, 3)


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has no server to do it.")
def test_postgresql_takes_the_lock_from_a_frozen_holder(settings, monkeypatch, scenario):
    monkeypatch.setattr("brp_site.postgresql.FROZEN_TIMES_BUSY", 1)
    settings.BRP_BUSY_SECONDS = 1
    with connection.cursor() as cursor:
        cursor.execute("SET lock_timeout = 0")
    with closing(connection.copy()) as frozen:
        frozen.cursor().execute(f"BEGIN; SELECT pg_advisory_xact_lock({WRITE_LOCK})")
        assert scenarios.archive_scenario(COMMAND, scenario).archived
