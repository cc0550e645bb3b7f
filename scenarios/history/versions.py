"""A scenario as it stood at any moment, rebuilt by replaying its changes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from django.db.models import QuerySet

from scenarios.access import Reader
from scenarios.history.entries import ObjectChange, visible_changes
from scenarios.history.fields import field_changes
from scenarios.models import Change, Scenario, Student, Tolerance
from scenarios.models.recorded import Row
from scenarios.models.recording import SCENARIO_KINDS
from solver.problem import Pin, Waiver

AsOf = int | datetime
"""A time, or the id of the last entry to include."""


@dataclass(frozen=True)
class Part:
    label: str
    row: Row


@dataclass(frozen=True)
class ScenarioState:
    """The recorded rows of a scenario and its parts, by kind and id."""

    parts: dict[tuple[str, int], Part]

    @property
    def settings(self) -> Row:
        """The scenario's own fields. One that did not exist yet has its default."""
        row = self._rows("scenario")[0]
        later = (
            field
            for field in Scenario._meta.concrete_fields
            if field.editable and field.has_default()
        )
        return {field.name: field.get_default() for field in later} | row

    @property
    def tolerances(self) -> list[Tolerance]:
        """The scenario's rules at that time, in order, as unsaved `Tolerance` rows."""
        rows = sorted(self._rows("tolerance"), key=lambda row: row["position"])
        return [Tolerance(**{k: v for k, v in row.items() if k != "scenario"}) for row in rows]

    @property
    def pins(self) -> list[Pin]:
        return [Pin(r["student"], r["company"], tuple(r["not_in"])) for r in self._rows("pin")]

    @property
    def waivers(self) -> list[Waiver]:
        return [Waiver(row["student"], row["partner"]) for row in self._rows("waiver")]

    def _rows(self, kind: str) -> list[Row]:
        return [part.row for key, part in self.parts.items() if key[0] == kind]


def scenario_as_of(reader: Reader, scenario: Scenario, moment: AsOf) -> ScenarioState | None:
    """None if the scenario did not exist yet."""
    return replay(visible_changes(reader), scenario, moment)


def compare_versions(
    reader: Reader, scenario: Scenario, first: AsOf, second: AsOf
) -> list[ObjectChange]:
    """The changes between the scenario as of `first` and as of `second`."""
    states = (scenario_as_of(reader, scenario, moment) for moment in (first, second))
    old, new = (state.parts if state else {} for state in states)
    found = []
    for key, part in (old | new).items():
        before, after = (side[key].row if key in side else {} for side in (old, new))
        action = "changed" if before and after else "added" if after else "deleted"
        if fields := field_changes(key[0], before, after):
            found.append(ObjectChange(*key, part.label, action, fields))
    return found


def replay(changes: QuerySet[Change], scenario: Scenario, moment: AsOf) -> ScenarioState | None:
    own = changes.filter(scenario_id=scenario.pk, kind__in=SCENARIO_KINDS)
    limit = "event__at__lte" if isinstance(moment, datetime) else "event_id__lte"
    parts = _apply(own.filter(**{limit: moment}))
    return ScenarioState(parts) if ("scenario", scenario.pk) in parts else None


def with_todays_alphas(state: ScenarioState) -> ScenarioState:
    """History names a student by the alpha that they had then, which may have been corrected."""
    today = dict(Student.objects.values_list("pk", "alpha"))
    renames = Change.objects.filter(kind="student", before__has_key="alpha", action="changed")
    taken = set(today.values())
    renamed = {
        before["alpha"]: today[key]
        for key, before in renames.values_list("object_id", "before")
        if key in today and before["alpha"] not in taken
    }

    def respelled(row: Row) -> Row:
        return row | {f: renamed[row[f]] for f in ("student", "partner") if row.get(f) in renamed}

    return ScenarioState({k: replace(p, row=respelled(p.row)) for k, p in state.parts.items()})


def _apply(changes: Iterable[Change]) -> dict[tuple[str, int], Part]:
    parts: dict[tuple[str, int], Part] = {}
    for change in changes:
        key = (change.kind, change.object_id)
        if change.action == Change.Action.ADDED:
            parts[key] = Part(change.label, change.after)
        elif change.action == Change.Action.DELETED:
            parts.pop(key, None)
        elif key in parts:
            parts[key] = Part(change.label, parts[key].row | change.after)
    return parts
