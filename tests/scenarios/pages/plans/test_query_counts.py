from django.db import connection
from django.test.utils import CaptureQueriesContext

from scenarios.models import Event, Student
from scenarios.operations.edits import move_student
from scenarios.operations.publishing import publish_plan
from scenarios.operations.scenarios import create_scenario
from tests.portal import YEAR, acting, import_small_class, solve_scenario
from tests.screens import Browser


def counts(admin, year, students, companies):
    """The queries of each page about a class of this size, once its plans are in memory."""
    actor, browser, alpha = acting(admin), Browser(admin), f"{year % 100}0002"
    import_small_class(actor, year, students=students, companies=companies)
    imported = Event.objects.first()
    scenario = create_scenario(actor, {"name": "S", "class_year": year, "goal": "pairs"}, rules=[])
    solved = solve_scenario(actor, scenario).plans.get()
    publish_plan(actor, solved)
    plan = move_student(actor, solved, alpha, 2, reason="Stays").plan.pk
    tabs = ("companies", "students", "brigade", "board", "publish", "brief", "rosters", "downloads")
    pages = [
        ("plan", plan),
        *((f"plan-{tab}", plan) for tab in tabs),
        ("plan-company", plan, 1),
        ("plan-download", plan, "xlsx"),
        ("roster", plan, 1),
        ("publications", year),
        ("compare",),
        ("rosters",),
        ("brigade",),
        ("history",),
        ("history-entry", imported.pk),
        ("scenario-history", scenario.pk),
        ("student-history", Student.objects.get(alpha=alpha).pk),
    ]
    query, found = {"plan": [solved.pk, plan], "alpha": alpha, "company": 1}, {}
    for page in pages * 2:
        with CaptureQueriesContext(connection) as queries:
            assert browser.fetch(*page, **query).status_code == 200
        found[page[0]] = len(queries)
    return found


def test_query_counts_do_not_grow_with_the_roster(admin):
    assert counts(admin, YEAR, 24, 6) == counts(admin, YEAR + 1, 240, 12)
