"""What must hold on every page of the path from a roster to a run."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scenarios.access import COMMAND
from scenarios.models import Company, Student
from scenarios.operations.publishing import publish_plan
from scenarios.operations.records import save_record
from scenarios.operations.scenarios import create_scenario
from solver import Pin
from tests.html_forms import visitor
from tests.portal import import_text, make_user, small_roster, solve_scenario

HOSTILE = '"><script>alert(1)</script>'


def build(client, year, students, roster=None, name="Scenario"):
    """A class with pairs, pins and a published plan in proportion to it; returns its pages."""
    roster = roster or small_roster(year, students)
    alphas = [line.partition(",")[0] for line in roster.splitlines()[1:]]
    couples = (f"{alphas[n]},{alphas[n + 1]}" for n in range(0, students, 6))
    import_text(COMMAND, roster, "\n".join(["alpha_1,alpha_2", *couples]))
    pins = [Pin(alpha, not_in=(1,)) for alpha in alphas[::6]]
    values = {"name": name, "notes": name, "class_year": year, "goal": "min"}
    scenario = create_scenario(COMMAND, values, pins=pins, tightness="loose")
    run = solve_scenario(COMMAND, scenario)
    publish_plan(COMMAND, run.plans.get())
    student = Student.objects.get(alpha=alphas[0]).pk
    columns = client.post("/import/", {"roster": SimpleUploadedFile("r.csv", roster.encode())}).url
    return [
        *("/", "/classes/", "/companies/", "/scenarios/", "/runs/", "/people/", f"/runs/{run.pk}/"),
        *(f"/classes/{year}/{tab}" for tab in ("", "pairs/")),
        *(f"/students/{tail}" for tail in ("options/", f"{student}/", f"{student}/edit/")),
        *(f"/scenarios/{scenario.pk}/{tab}" for tab in ("", "pins/", "runs/")),
        *(columns, columns.replace("columns", "preview")),
    ]


def query_counts(client, urls):
    counts = []
    for url in urls:
        client.get(url)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        counts.append(len(queries))
    return counts


def test_query_counts_grow_neither_with_the_roster_nor_with_the_classes(admin):
    client = visitor(admin)
    small = query_counts(client, build(client, 2027, 12))
    make_user("viewer")
    assert query_counts(client, build(client, 2028, 96)) == small


def test_hostile_text_stays_text(admin):
    client, cell = visitor(admin), '"' + HOSTILE.replace('"', '""') + '"'
    roster = small_roster().replace("major", cell).replace("History", cell).replace("Rugby", cell)
    urls = build(client, 2027, 24, roster.replace("Synthetic 1,", f"{cell},"), HOSTILE)
    save_record(COMMAND, Company.objects.first(), {"name": HOSTILE})
    pages = [client.get(url).text for url in urls]
    assert not any("<script>alert" in page for page in pages)
    assert sum("&lt;script&gt;alert" in page for page in pages) >= len(pages) - 3
