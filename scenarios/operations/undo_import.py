"""Undoing an import from its entry in history. Whatever has changed since is left, and listed."""

from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from django.apps import apps
from django.db.models import ManyToOneRel, Model

from scenarios.access import Actor, Permission
from scenarios.files.own_columns import OwnColumn
from scenarios.files.schemas import EXTRA
from scenarios.models import (
    Athlete,
    Change,
    Company,
    Pair,
    RosterImport,
    RosterLayout,
    Sport,
    Student,
)
from scenarios.models.recorded import Recorded, Row, in_batches, recorded_rows
from scenarios.models.recording import confidential_columns
from scenarios.operations.checks import fresh
from scenarios.operations.errors import ConflictError
from scenarios.queries.identities import assignments_today
from scenarios.queries.publications import current_publications
from solver.columns import fold

DELETED_IN_ORDER = ("athlete", "pair", "student", "sport", "company", "battalion", "classyear")
"""Each before what it refers to. A column's mark as confidential stays: history holds its data."""
PLACE = {"company", "former_companies"}


@dataclass
class Undone:
    """`left` says what stays as it is, and why."""

    removed: int = 0
    restored: int = 0
    left: list[str] = field(default_factory=list)


def undo_import(actor: Actor, roster_import: RosterImport, *, reason: str = "") -> Undone:
    actor.require(Permission.CURATE)
    with actor.recording(f"Undid import {roster_import.pk}", reason) as recording:
        roster_import = fresh(roster_import)
        if roster_import.undone:
            raise ConflictError("This import has been undone already.")
        roster_import.undone = True
        roster_import.save()
        undoing = _Undoing(actor, Change.objects.filter(event=roster_import.event_id))
        undoing.run()
        _forget_layouts()
        recording.confidential = bool(roster_import.event and roster_import.event.confidential)
    return undoing.done


class _Undoing:
    def __init__(self, actor: Actor, changes: Iterable[Change]) -> None:
        self.done, self._sees_all = Undone(), actor.can(Permission.CONFIDENTIAL)
        self._hidden = frozenset() if self._sees_all else confidential_columns()
        self._changes: dict[tuple[str, str], list[Change]] = defaultdict(list)
        for change in changes:
            self._changes[change.kind, change.action].append(change)

    def run(self) -> None:
        self._follow_teams()
        self._keep_students_in_use()
        self._restore_students()
        self._restore_pairs()
        for kind in DELETED_IN_ORDER:
            if kind == "sport":
                self._restore_teams()
            self._delete(apps.get_model("scenarios", kind), self._changes[kind, "added"])

    def _follow_teams(self) -> None:
        """A place in a team that a later undo has brought back is a new row."""
        added = self._changes["athlete", "added"]
        places = Athlete.objects.values_list("student__alpha", "sport__name", "pk") if added else ()
        today = {(alpha, sport): pk for alpha, sport, pk in places}
        still_there = set(today.values())
        for change in added:
            if change.object_id not in still_there:
                change.object_id = today.get(
                    (change.alpha, change.after["sport"]), change.object_id
                )

    def _keep_students_in_use(self) -> None:
        """A new student whom someone has changed or made use of stays whole, with their teams."""
        added = self._changes["student", "added"]
        rows = recorded_rows(Student, [change.object_id for change in added])
        own = {Athlete: self._ids("athlete", "added"), Pair: self._ids("pair", "added")}
        teams = recorded_rows(Athlete, own[Athlete])
        regrouped = {c.alpha for c in self._changes["athlete", "added"] if c.object_id not in teams}
        pairs = recorded_rows(Pair, own[Pair])
        for change in self._changes["pair", "added"]:
            if pairs.get(change.object_id, change.after)["kind"] != change.after["kind"]:
                own[Pair].discard(change.object_id)
        used = _in_use(Student, own)
        published = {a for each in current_publications() for a in assignments_today(each.plan)}
        kept = set()
        for change in added:
            row = rows.get(change.object_id)
            if row is None:
                continue
            if row["alpha"] in published:
                self._leave(change, "they are in a published plan")
            elif (
                _differs(row, change.after) or change.object_id in used or row["alpha"] in regrouped
            ):
                self._leave(change, "changed or put to use since")
            else:
                continue
            kept.add(change.alpha)
        for kind in ("student", "athlete"):
            self._changes[kind, "added"] = [
                change for change in self._changes[kind, "added"] if change.alpha not in kept
            ]
        # A rule between two who both stay must not vanish.
        self._changes["pair", "added"] = [
            change
            for change in self._changes["pair", "added"]
            if not {change.alpha, change.partner} <= kept
        ]

    def _restore_students(self) -> None:
        changes = self._changes["student", "changed"]
        rows, restored = recorded_rows(Student, self._ids("student", "changed")), []
        students = Student.objects.in_bulk(rows)
        gone = {c.before.get("company") for c in changes} - _keys(Company) - {None}
        years = _keys(apps.get_model("scenarios", "classyear"))
        for change in changes:
            if (student := students.get(change.object_id)) is None:
                continue
            row = rows[student.pk]
            was = [copy(getattr(student, _attname(name))) for name in change.after]
            since = {name for name, value in change.after.items() if row[name] != value}
            if change.before.get("company") in gone or "company" in since:
                since |= PLACE & change.after.keys()
            if change.before.get("class_year", student.class_year_id) not in years:
                since.add("class_year")
            for name in change.after.keys() - since - {"extra"}:
                setattr(student, _attname(name), change.before[name])
            since = since - {"extra"} | _restore_extra(student.extra, change)
            if "home_zip" in change.after:
                student.locate_home()
            if shown := sorted(name for name in since if fold(name) not in self._hidden):
                self._leave(change, f"{', '.join(shown).replace('_', ' ')} changed since")
            if was != [getattr(student, _attname(name)) for name in change.after]:
                self.done.restored += self._sees_all or not change.confidential
            restored.append(student)
        fields = [each.name for each in Student._meta.concrete_fields if not each.primary_key]
        Student.objects.overwrite(restored, fields)

    def _restore_pairs(self) -> None:
        for change in self._changes["pair", "changed"]:
            pair = Pair.objects.filter(pk=change.object_id, kind=change.after["kind"])
            if not pair.update(kind=change.before["kind"]):
                self._leave(change, "changed since")

    def _restore_teams(self) -> None:
        dropped = self._changes["athlete", "deleted"]
        students = dict(Student.objects.values_list("alpha", "pk"))
        students |= {c.alpha: c.object_id for c in _renamed_since(dropped)}
        sports, present = dict(Sport.objects.values_list("name", "pk")), _keys(Student)
        places = set(Athlete.objects.values_list("student", "sport"))
        wanted = set()
        for change in dropped:
            student, sport = students.get(change.alpha), sports.get(change.before["sport"])
            if student in present and sport:
                wanted.add((student, sport))
            else:
                self.done.left.append(f"The place of {change.label} cannot be brought back.")
        Athlete.objects.bulk_create(
            Athlete(student_id=student, sport_id=sport)
            for student, sport in sorted(wanted - places)
        )

    def _delete(self, model: type[Recorded], added: list[Change]) -> None:
        rows, doomed = recorded_rows(model, [change.object_id for change in added]), []
        used = _in_use(model, {}) if added else set()
        if model is Company:
            used |= {c for p in current_publications() for c in assignments_today(p.plan).values()}
        for change in added:
            if (row := rows.get(change.object_id)) is None:
                continue
            if change.object_id in used:
                self._leave(change, "it is in use")
            elif _differs(
                row, change.after, but=model.history_alphas if model is not Student else ()
            ):
                self._leave(change, "changed since")
            else:
                doomed.append(change.object_id)
        for some in in_batches(doomed):
            model.objects.filter(pk__in=some).delete()
        self.done.removed += len(doomed) * (model is Student)

    def _ids(self, kind: str, action: str) -> set[int]:
        return {change.object_id for change in self._changes[kind, action]}

    def _leave(self, change: Change, why: str) -> None:
        if self._sees_all or not change.confidential:
            self.done.left.append(f"{change.label[0].upper()}{change.label[1:]}: {why}.")


def _forget_layouts() -> None:
    """Exports follow a class's latest layout, which must not name a column that is gone."""
    held: dict[int, set[str]] = defaultdict(set)
    for year, extra in Student.objects.order_by().values_list("class_year", "extra"):
        held[year].update(map(fold, extra))
    for layout in RosterLayout.objects.all():
        extras = {OwnColumn(**each).key for each in layout.columns if each["target"] == EXTRA}
        if layout.class_year not in held or not extras <= held[layout.class_year]:
            layout.delete()


def _differs(row: Row, after: Row, but: Iterable[str] = ()) -> bool:
    return any(row[name] != after[name] for name in row.keys() & after.keys() - {*but, "sport"})


def _restore_extra(extra: dict[str, str], change: Change) -> set[str]:
    """Column by column. Returns those that have changed since."""
    before, after, since = change.before.get("extra", {}), change.after.get("extra", {}), set()
    for header in (header for header in after if before.get(header) != after[header]):
        if extra.get(header, "") != after[header]:
            since.add(header)
        elif header in before:
            extra[header] = before[header]
        else:
            extra.pop(header, None)
    return since


def _renamed_since(changes: list[Change]) -> list[Change]:
    """Corrections of alphas after these changes, newest first, each under the former alpha."""
    if not changes:
        return []
    later = Change.objects.filter(pk__gt=changes[-1].pk, kind="student", action="changed")
    corrections = list(later.filter(before__has_key="alpha").order_by("-pk"))
    for change in corrections:
        change.alpha = change.before["alpha"]
    return corrections


def _in_use(model: type[Model], own: dict[Any, set[int]]) -> set[int]:
    """The keys that other rows refer to, apart from the import's `own` rows."""
    used = set()
    for link in model._meta.get_fields(include_hidden=True):
        if isinstance(link, ManyToOneRel):
            rows = link.related_model._base_manager.order_by().values_list("pk", link.field.name)
            used |= {key for pk, key in rows if pk not in own.get(link.related_model, ())}
    return used


def _keys(model: type[Model]) -> set[int]:
    return set(model._base_manager.values_list("pk", flat=True))


def _attname(name: str) -> str:
    return f"{name}_id" if name in ("company", "class_year") else name
