from django.db import connection
from django.test.utils import CaptureQueriesContext

from scenarios.access import COMMAND
from scenarios.operations.edits import move_student
from scenarios.operations.publishing import publish_plan
from scenarios.operations.scenarios import clone_scenario
from tests.api import ROOT, Api, schema
from tests.portal import YEAR, import_small_class, solve_scenario


def query_counts(api, paths):
    counts = {}
    for path in paths:
        api.get(path)  # fills the caches
        with CaptureQueriesContext(connection) as queries:
            api.get(path)
        counts[path] = len(queries)
    return counts


def add_a_plan(scenario):
    plan = solve_scenario(COMMAND, scenario, {"goal": "min"}).plans.get()
    edit = move_student(COMMAND, plan, "270010", 4, reason="Asked", pin=True)
    publish_plan(COMMAND, edit.plan, override=True, reason="Ordered")


def test_query_counts_do_not_grow_with_the_data(admin, scenario, plan):
    api, copy = Api(admin), clone_scenario(COMMAND, scenario)
    lists = [route.removeprefix(ROOT) for route, ways in schema()["paths"].items() if "get" in ways]
    paths = [path for path in lists if path.count("/") == 1]
    paths += [f"scenarios/{scenario.pk}/{part}" for part in ("", "history/", "runs/")]
    paths += [f"plans/{plan.pk}/audit/", f"classes/{YEAR}/assignments/"]
    add_a_plan(scenario)
    before = query_counts(api, paths)
    import_small_class(COMMAND, YEAR + 1, students=48)
    add_a_plan(copy)
    assert query_counts(api, paths) == before
