"""A real Chromium against a live server. Any console error fails the test that caused it."""

import pytest
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from scenarios.queries.runs import queued_runs
from scenarios.tasks import solve_next
from scenarios.worker.solver_process import waiting_solver
from tests.portal import PASSWORD
from tests.processes import needs_program

LAPTOP = {"width": 1366, "height": 768}
# The first is Chromium without its windows, and opens a profile in a third of the time.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
PATIENCE_MS = 120_000


@pytest.fixture(scope="module")
def browser():
    path = needs_program(*BROWSERS)
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop running in this thread, which Django takes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=path)
        connections.close_all()


@pytest.fixture
def sign_in(browser, live_server, transactional_db):
    """`sign_in(user)` gives a page at home, in a browser profile of its own."""
    contexts, errors = [], []

    def note(message):
        # Chromium reports failed requests and breaches of the content security policy here too.
        if message.type == "error":
            errors.append(f"{message.text} ({message.location['url']})")

    def signed_in(user, viewport=LAPTOP):
        context = browser.new_context(base_url=live_server.url, viewport=viewport)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", note)
        context.on("weberror", lambda fault: errors.append(str(fault.error)))
        page = context.new_page()
        page.goto("/login/")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("navigation", name="Main")).to_be_visible()
        return page

    yield signed_in
    for context in contexts:
        context.close()
    assert not errors


@pytest.fixture(scope="module")
def work():
    """`work()` solves every queued run with the worker's own task and solver process."""

    def empty_the_queue():
        for _ in range(queued_runs().count()):
            solve_next()

    waiting_solver()  # it warms up while the test finds its way to Solve
    yield empty_the_queue
    waiting_solver().end()
