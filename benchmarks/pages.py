"""The portal: from pressing Solve to the audit, and pages and exports in a well-used database."""

import shutil
import time
from collections.abc import Iterator
from dataclasses import dataclass

from playwright.sync_api import sync_playwright

from benchmarks.classes import tenfold_recipe
from benchmarks.measurement import Measurement
from benchmarks.server import Visitor, serving
from scenarios.synthetic import Recipe, SyntheticClass, generate

YEARS = (2023, 2024, 2025, 2026)
RUNS = 200
HISTORY_ROWS = 50_000
VIEWS = 7
IDLE_SECONDS = 3

PAGES = {
    "home": "/",
    "class": "/classes/{year}/",
    "scenario": "/scenarios/{scenario}/",
    "runs": "/runs/",
    "audit": "/plans/{plan}/",
    "company": "/plans/{plan}/companies/7/",
    "student search": "/plans/{plan}/students/?q=0412",
    "board": "/plans/{plan}/board/",
    "best swaps": "/api/v1/plans/{plan}/swaps/?alpha={alpha}&company=7",
    "sign-off": "/plans/{plan}/publish/",
    "brief": "/plans/{plan}/brief/",
    "all rosters": "/plans/{plan}/rosters/",
    "compare": "/compare/?plan={plan}&plan={published}",
    "brigade": "/brigade/",
    "history": "/history/",
    "scenario history": "/scenarios/{scenario}/history/",
    "history export": "/history/export/",
    "CSV": "/plans/{plan}/export/csv/",
    "workbook": "/plans/{plan}/export/xlsx/",
    "API assignments": "/api/v1/classes/{year}/assignments/",
    "API audit": "/api/v1/plans/{plan}/audit/",
}


@dataclass(frozen=True)
class _Stored:
    year: int
    alpha: str
    scenario: int
    plans: list[int]


def press_to_audit(count: int) -> Measurement:
    seconds = []
    with serving() as server, sync_playwright() as playwright:
        user = Visitor(server, "bench")
        scenario = user.add_class(generate())
        path = shutil.which("chromium-headless-shell") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=path)
        page = browser.new_page(base_url=server.url)
        page.goto("/login/")
        page.get_by_label("Username").fill(user.name)
        page.get_by_label("Password").fill(user.password)
        page.get_by_role("button", name="Sign in").click()
        for _ in range(count):
            page.goto(f"/scenarios/{scenario}/")
            time.sleep(IDLE_SECONDS)
            started = time.perf_counter()
            page.get_by_role("button", name="Solve", exact=True).first.click()
            page.wait_for_url("**/plans/*/")
            seconds.append(time.perf_counter() - started)
    return Measurement("pressing Solve to the audit, in Chromium", seconds)


def pages() -> Iterator[Measurement]:
    with serving() as server:
        user = Visitor(server, "bench")
        classes = [generate(Recipe(year=year)) for year in YEARS]
        stored = [_store(user, made, RUNS // len(YEARS)) for made in classes]
        _add_history(user, classes)
        usual = _view_all(user, stored[0])
    with serving() as server:
        user = Visitor(server, "bench")
        large = _view_all(user, _store(user, generate(tenfold_recipe(0)), VIEWS + 1))
    for name, each in usual.items():
        result = f"{1000 * large[name].median:,.0f} ms at ten times the size"
        yield Measurement(f"page: {name}", each.seconds, result)


def _store(user: Visitor, made: SyntheticClass, runs: int) -> _Stored:
    scenario = user.add_class(made)
    plans = [user.solve(scenario, seed) for seed in range(runs)]
    user.api("POST", f"plans/{plans[0]}/publish/")
    leaving_7 = next(student.alpha for student in made.students if student.company == 7)
    return _Stored(made.year, leaving_7, scenario, plans)


def _add_history(user: Visitor, classes: list[SyntheticClass]) -> None:
    alphas = [student.alpha for made in classes for student in made.students]
    for turn in range(HISTORY_ROWS // len(alphas)):
        rows = "".join(f"{alpha},{turn}\n" for alpha in alphas)
        user.upload({"roster": f"alpha,demerits\n{rows}".encode()})


def _view_all(user: Visitor, stored: _Stored) -> dict[str, Measurement]:
    """Each view of a page is of another plan."""
    views = {}
    for name, pattern in PAGES.items():
        seconds = []
        for plan in stored.plans[-VIEWS:]:
            path = pattern.format(**vars(stored), plan=plan, published=stored.plans[0])
            started = time.perf_counter()
            user.get(path)
            seconds.append(time.perf_counter() - started)
        views[name] = Measurement(name, seconds)
    return views
