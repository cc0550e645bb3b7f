"""A real waitress, with an application whose slow requests last until the test lets them end."""

import threading
from collections import Counter
from http.client import HTTPConnection

import pytest
from django.urls import reverse

from brp_site import lanes
from brp_site.web import WebServer
from tests.processes import PATIENCE_SECONDS, wait_for


class Portal:
    def __init__(self, monkeypatch):
        self.begun, self.may_end = [], threading.Event()
        monkeypatch.setattr("brp_site.wsgi.application", self.answer)
        monkeypatch.setattr("brp_site.web._load_zip_codes", lambda: None)
        self.server = WebServer("127.0.0.1", 0)
        self.server.start()

    def answer(self, request, respond):
        if request["QUERY_STRING"] == "slow":
            self.begun.append(request["HTTP_AUTHORIZATION"])
            self.may_end.wait(PATIENCE_SECONDS)
        respond("200 OK", [("Content-Length", "0")])
        return []

    def send(self, user, method, path):
        connection = HTTPConnection(self.server.url[7:-1], timeout=PATIENCE_SECONDS)
        connection.request(method, path, headers={"Authorization": user})
        return connection


def status(connection):
    try:
        return connection.getresponse().status
    finally:
        connection.close()


@pytest.fixture
def portal(monkeypatch, settings):
    settings.ALLOWED_HOSTS = []
    started = Portal(monkeypatch)
    yield started
    started.may_end.set()
    started.server.stop()


@pytest.mark.parametrize(
    ("method", "path", "users", "at_once"),
    [
        ("GET", "/runs/1/model.lp", 20, 1),
        ("GET", "/plans/1/export/workbook/", 1, 3),
        ("POST", "/api/v1/imports/", 20, 6),
    ],
)
def test_slow_requests_leave_room_for_others_and_are_all_answered(
    portal, method, path, users, at_once
):
    slow = [portal.send(f"user {n % users}", method, f"{path}?slow") for n in range(20)]
    wait_for(lambda: len(portal.begun) >= at_once)

    assert status(portal.send("monitor", "GET", "/healthz")) == 200
    assert status(portal.send("colleague", "GET", "/classes/")) == 200
    assert len(portal.begun) == at_once
    portal.may_end.set()
    assert Counter(map(status, slow)) == {200: 20}


def test_health_is_answered_while_every_page_is_stuck(portal):
    slow = [portal.send(f"user {n}", "GET", "/?slow") for n in range(20)]
    wait_for(lambda: len(portal.begun) >= lanes.READS.threads)
    assert status(portal.send("monitor", "GET", "/healthz")) == 200
    portal.may_end.set()
    assert Counter(map(status, slow)) == {200: 20}


def test_a_malformed_request_is_refused_and_frees_its_turn(portal):
    for _ in range(lanes.THREADS):
        assert status(portal.send("user", "get", "/")) == 400


def test_both_routes_of_a_model_are_in_its_lane():
    routes = (reverse("run-model", args=(1, "mps")), reverse("api:run-model", args=(1,)))
    assert {lanes.lane_of("GET", route) for route in routes} == {lanes.MODELS}
