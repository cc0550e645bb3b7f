import logging
import re
from pathlib import Path

import pytest
from django.contrib.auth import get_user
from django.test import Client
from django.urls import path, reverse

from brp_site import environment
from brp_site.checks import private_files_are_private, sign_on_names_its_proxy
from brp_site.logs import ImpersonalFormatter
from scenarios.access import COMMAND
from scenarios.operations.users import set_password
from tests.portal import PASSWORD
from tests.processes import brp

MANUAL = Path(__file__).parents[2] / "docs" / "operations.md"
PROXY, STRANGER = "10.0.0.5", "10.0.1.5"


def sign_in(username, password, address="127.0.0.1"):
    """From a new browser; the answer's status."""
    form = {"username": username, "password": password}
    return Client(REMOTE_ADDR=address).post(reverse("login"), form).status_code


def test_the_manuals_production_settings_pass_the_deployment_check(tmp_path):
    block = re.search(r"```ini\n# /etc/brp.env\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1]
    variables = dict(line.split("=", 1) for line in block.splitlines())
    del variables["BRP_DATA_DIR"], variables["BRP_SECRET_KEY"]
    done = brp(tmp_path, "check", "--deploy", "--fail-level", "WARNING", **variables)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("address", ["/", "/admin/", "/api/v1/scenarios/", "/nowhere/"])
def test_every_answer_forbids_inline_code_framing_and_caching(client, admin, address):
    client.force_login(admin)
    headers = client.get(address).headers
    assert "script-src 'self'; style-src 'self';" in headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert "no-store" in headers["Cache-Control"]


def test_five_wrong_passwords_lock_the_account_and_not_the_address(planner, viewer):
    statuses = [sign_in("planner" + " " * n, "wrong", f"10.0.0.{n}") for n in range(5)]
    assert statuses == [200, 200, 200, 200, 429]
    assert sign_in("planner", PASSWORD) == 429
    assert sign_in("viewer", PASSWORD, "10.0.0.4") == 302

    set_password(COMMAND, planner, "a new one from the admin")
    assert sign_in("planner", "a new one from the admin") == 302


def signed_on_as(client, name, address):
    client.get("/", headers={"X-Remote-User": name}, REMOTE_ADDR=address)
    return get_user(client).get_username()


@pytest.fixture
def sign_on(settings, monkeypatch):
    monkeypatch.setenv("BRP_SIGN_ON_PROXIES", "10.0.0.0/24, ::1")
    settings.BRP_SIGN_ON_HEADER = "X-Remote-User"
    settings.BRP_SIGN_ON_PROXIES = environment.networks("BRP_SIGN_ON_PROXIES")


def test_the_sign_on_header_means_nothing_by_default(client, viewer):
    assert signed_on_as(client, "viewer", "127.0.0.1") == ""


def test_the_sign_on_header_is_believed_from_the_proxy_only(client, viewer, planner, sign_on):
    assert signed_on_as(client, "viewer", STRANGER) == ""
    assert signed_on_as(client, "viewer", PROXY) == "viewer"
    assert signed_on_as(client, "planner", PROXY) == "planner"
    assert signed_on_as(client, "planner", STRANGER) == ""


def test_sign_on_lets_in_neither_unknown_nor_inactive_users(client, viewer, sign_on):
    viewer.is_active = False
    viewer.save()
    assert [signed_on_as(client, name, PROXY) for name in ("viewer", "new", "")] == ["", "", ""]


def test_a_proxy_that_passes_on_a_basic_header_gets_one_warning(client, viewer, sign_on, caplog):
    headers = {"X-Remote-User": "viewer", "Authorization": "Basic dmlld2VyOng="}
    for _ in range(2):
        client.get("/", headers=headers, REMOTE_ADDR=PROXY)
    assert caplog.text.count("anyone can sign in as anyone") == 1


def test_sign_on_without_a_trusted_proxy_is_an_error(settings):
    settings.BRP_SIGN_ON_HEADER = "X-Remote-User"
    assert [error.id for error in sign_on_names_its_proxy()] == ["brp.E001"]


def test_a_key_that_others_can_read_gets_a_warning(settings, tmp_path):
    settings.SECRET_KEY_FILE = tmp_path / "secret_key"
    settings.SECRET_KEY_FILE.touch()
    settings.SECRET_KEY_FILE.chmod(0o644)
    assert any(str(tmp_path) in warning.hint for warning in private_files_are_private())


def failing_view(request, name):
    try:
        {}[name]
    except KeyError as error:
        raise ValueError(f"no student {name}") from error


class Urls:
    urlpatterns = [path("students/<name>/", failing_view)]


def test_logs_hold_the_route_and_the_traceback_but_no_path_query_or_value(settings, caplog, db):
    client, name = Client(raise_request_exception=False), "Zelda"
    caplog.handler.setFormatter(ImpersonalFormatter())
    client.get(f"/{name}/?q={name}")
    client.get("/healthz", headers={"Host": name})
    logging.getLogger("waitress").error(f"Exception while serving /students/{name}/")
    settings.ROOT_URLCONF, settings.TEMPLATES = Urls, []
    client.get(f"/students/{name}/?q={name}")

    assert name.casefold() not in caplog.text.casefold()
    for part in ("404 for", "BRP_URL", "500 for /students/<name>/", "failing_view", "KeyError"):
        assert part in caplog.text


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("BRP_WORKERS", "many", lambda: environment.whole_number("BRP_WORKERS", 3)),
        ("BRP_WORKERS", "0", lambda: environment.whole_number("BRP_WORKERS", 3)),
        ("BRP_TIME_ZONE", "Eastern", environment.time_zone),
        ("BRP_URL", "brp.example.org", environment.public_url),
        ("BRP_SIGN_ON_PROXIES", "*", lambda: environment.networks("BRP_SIGN_ON_PROXIES")),
        ("DATABASE_URL", "mysql://brp:hunter2@db/brp", lambda: environment.database(Path())),
        ("DATABASE_URL", "postgres://brp:hunter2#@db/brp", lambda: environment.database(Path())),
        ("BRP_DATA_DIR", __file__, environment.data_folder),
    ],
)
def test_a_bad_setting_is_named_without_a_traceback_or_a_password(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(SystemExit, match=name) as refusal:
        read()
    assert "hunter2" not in str(refusal.value)
