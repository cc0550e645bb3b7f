import re
import socket
import sys
from http.client import HTTPConnection
from urllib.error import HTTPError

import pytest
from django.conf import settings
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from brp_site.backups.schema import drop_tables
from brp_site.demo import NotADemo, set_up_demo
from brp_site.web import WebServer
from scenarios.access import COMMAND
from scenarios.models import Event, Scenario, Student, User
from tests.portal import PASSWORD, import_small_class, make_user, solve_scenario


def test_servers_that_start_together_on_an_empty_database_all_come_up(serve, tmp_path):
    if connection.vendor == "postgresql":
        drop_tables()
    own = {"DATABASE_URL": ""} if connection.vendor == "sqlite" else {}
    servers = [serve("--no-worker", BRP_SECRET_KEY="", **own) for _ in range(2)]

    for server in servers:
        assert server.url.startswith("http://127.0.0.1:")
        assert server.open("/healthz").status == 200
        assert "brp adduser NAME --role admin" in server.output
        assert server.open(re.search(r"/set-up/\S+", server.output)[0]).status == 200
    files = [tmp_path / "data", *(tmp_path / "data").iterdir()]
    assert "secret_key" in [file.name for file in files]
    assert sys.platform == "win32" or not any(file.stat().st_mode & 0o077 for file in files)


def test_a_demo_server_prints_its_login_and_refuses_strange_hosts_and_huge_bodies(serve):
    server = serve("--no-worker", "--demo").ready()
    password = re.search(r"Password: (\S+)", server.output)[1]
    assert User.objects.get(username="demo").check_password(password)
    assert server.open("/static/admin/css/base.css").status == 200

    with pytest.raises(HTTPError, match="400"):
        server.open("/healthz", headers={"Host": "stranger.example"})
    web = HTTPConnection(server.url.removeprefix("http://"))
    web.request("POST", "/", headers={"Content-Length": settings.BRP_MAX_REQUEST_BYTES + 1})
    assert web.getresponse().status == 413
    web.close()


def test_a_port_that_is_taken_is_named_before_anything_else_is_done():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(CommandError, match=f"Port {port} is in use.*--port"):
            WebServer("127.0.0.1", port)


def test_a_server_on_every_interface_answers_to_the_machines_name_and_to_no_other(client, settings):
    settings.ALLOWED_HOSTS = []
    WebServer("0.0.0.0", 0)
    hosts = (socket.gethostname(), "127.0.0.1:8000", "stranger.example")
    answers = [client.post("/healthz", headers={"Host": host}).status_code for host in hosts]
    assert answers == [405, 405, 400]


def test_the_health_check_fails_until_the_database_is_migrated(client, db):
    assert client.get("/healthz").status_code == 200
    MigrationRecorder(connection).migration_qs.filter(app="scenarios").delete()
    assert client.get("/healthz").status_code == 503


def test_the_demo_gives_the_papers_results_and_a_restart_changes_only_the_password(
    db, quick_passwords
):
    first = set_up_demo()
    # The demo's own goal goes on to anneal for seconds, which `.ci/try_installed.py` waits for.
    scenarios = Scenario.objects.order_by("class_year")
    runs = [solve_scenario(COMMAND, each, {"goal": "pairs"}) for each in scenarios]
    assert [run.result.pairs for run in runs] == [227, 295]
    entries = Event.objects.count()

    second = set_up_demo()

    assert (Student.objects.count(), Scenario.objects.count()) == (1097 + 1165, 2)
    assert Event.objects.count() == entries + 1
    assert [User.objects.get().check_password(each) for each in (first, second)] == [False, True]

    import_small_class(COMMAND)
    with pytest.raises(NotADemo):
        set_up_demo()
    assert User.objects.get().check_password(second)


def test_the_demo_adds_nothing_to_a_database_with_real_students(small_class):
    with pytest.raises(NotADemo, match="not the demo's"):
        set_up_demo()
    assert (Student.objects.count(), User.objects.count()) == (24, 0)


def test_the_demo_never_takes_over_someone_elses_account(db, quick_passwords):
    make_user("viewer", username="demo")
    with pytest.raises(NotADemo, match='user "demo" of its own'):
        set_up_demo()
    assert User.objects.get().check_password(PASSWORD)
    assert not Student.objects.exists()
