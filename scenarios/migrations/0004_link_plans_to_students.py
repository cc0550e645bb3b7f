"""Fills in, from history, what release 1.0.0 did not store."""

import json
from collections import defaultdict
from typing import Any

from django.db import migrations
from django.db.models import Q

FIELDS = ("alpha", "company", "former_companies")


def link_students(apps: Any, editor: object) -> None:
    """Wind the students back through history, and note who was who as each run began."""
    snapshots = apps.get_model("scenarios", "Snapshot").objects
    rows = apps.get_model("scenarios", "Student").objects.values("pk", *FIELDS)
    students = {row["pk"]: row for row in rows}
    changes = apps.get_model("scenarios", "Change").objects
    changes = changes.filter(Q(kind="student") | Q(kind="run", action="added")).order_by("-pk")
    for kind, pk, action, before in changes.values_list(
        "kind", "object_id", "action", "before"
    ).iterator():
        if kind == "run":
            _link(snapshots.filter(pk=pk), students)
        elif action == "added":
            students.pop(pk, None)
        else:
            students.setdefault(pk, {}).update({f: before[f] for f in FIELDS if f in before})


def _link(snapshot: Any, students: dict[int, dict[str, Any]]) -> None:
    known = {s["alpha"]: (pk, s["company"], s["former_companies"]) for pk, s in students.items()}
    for problem in list(snapshot.values_list("problem", flat=True)):
        # Nobody has the id 0, so whoever history does not know is found by alpha, as before.
        snapshot.update(
            students={
                s["alpha"]: known.get(s["alpha"], (0, s["company"], s["former_companies"]))
                for s in json.loads(problem)["data"]["students"]
            }
        )


def number_amendments(apps: Any, editor: object) -> None:
    """The count starts again with a new round, once the one before it is in effect."""
    publications = apps.get_model("scenarios", "Publication").objects
    first_run: dict[int, int] = {}
    runs = apps.get_model("scenarios", "Run").objects.order_by("pk")
    for run, repaired in runs.values_list("pk", "from_plan__run"):
        first_run[run] = first_run.get(repaired, run)
    upcoming: dict[int, int] = defaultdict(int)
    in_effect: dict[int, int] = {}
    rows = publications.order_by("pk").values_list("pk", "class_year", "plan__run", "effective_at")
    for pk, year, run, effective_at in list(rows):
        if in_effect.get(year, first_run[run]) != first_run[run]:
            del in_effect[year], upcoming[year]
        publications.filter(pk=pk).update(amendment=upcoming[year])
        upcoming[year] += 1
        if effective_at:
            in_effect[year] = first_run[run]


def list_imports(apps: Any, editor: object) -> None:
    model = apps.get_model("scenarios", "RosterImport")
    events = apps.get_model("scenarios", "Event").objects.filter(channel="import").order_by("pk")
    model.objects.bulk_create(model(event_id=pk) for pk in events.values_list("pk", flat=True))


class Migration(migrations.Migration):
    dependencies = [("scenarios", "0003_orders_and_sign_off")]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (link_students, number_amendments, list_imports)
    ]
