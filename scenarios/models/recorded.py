"""Models whose every write, by any of the ORM's paths, goes into history.

Rows are read from the database before and after each write, so the record holds what was stored.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any, ClassVar, TypeVar

from django.db import models
from django.db.models.deletion import Collector

from scenarios.models.history import Change
from scenarios.models.recording import changed_columns, confidential_columns, record

Row = dict[str, Any]
M = TypeVar("M", bound="Recorded")

# Stays under the least limit on query parameters of any supported database.
KEYS_PER_QUERY = 900
_SCENARIO = "(scenario)"


def in_batches(keys: Iterable[Any]) -> Iterator[list[Any]]:
    listed = list(keys)
    return (listed[at : at + KEYS_PER_QUERY] for at in range(0, len(listed), KEYS_PER_QUERY))


class RecordedQuerySet(models.QuerySet[M]):
    def update(self, **values: Any) -> int:
        if self.model.unrecorded.issuperset(values):
            return super().update(**values)
        if {"pk", self.model._meta.pk.name} & values.keys():
            raise ValueError("History follows a row by its key, so the key cannot be changed.")
        with record(), _watch(self.model, list(self.values_list("pk", flat=True))):
            return super().update(**values)

    def bulk_update(self, *args: Any, **options: Any) -> int:
        with record():  # its batches each call `update`, and make one event
            return super().bulk_update(*args, **options)

    def bulk_create(self, objs: Iterable[M], *args: Any, **options: Any) -> list[M]:
        objs = list(objs)
        by_key = options.get("unique_fields") == ["pk"]
        may_meet_any_row = args or options.get("ignore_conflicts") or options.get("unique_fields")
        keys = None if may_meet_any_row and not by_key else [o.pk for o in objs if o.pk is not None]
        with record(), _watch(self.model, keys) as made:
            super().bulk_create(objs, *args, **options)
            made.extend(obj.pk for obj in objs)
        return objs

    def overwrite(self, objs: Iterable[M], fields: Collection[str]) -> None:
        """`bulk_update` as an upsert, which is many times quicker for thousands of rows."""
        self.bulk_create(objs, update_conflicts=True, unique_fields=["pk"], update_fields=fields)

    def delete(self) -> tuple[int, dict[str, int]]:
        with record(), _watch_deletion(self.all(), self.db):
            return super().delete()

    delete.queryset_only = True  # type: ignore[attr-defined]


class Recorded(models.Model):
    history_label: ClassVar[str]
    """Names a row in history, from its recorded fields: "student {alpha}"."""
    history_name: ClassVar[str] = "pk"
    """The field by which history refers to a row of this model."""
    history_scenario: ClassVar[str | None] = None
    """The lookup of the scenario on whose timeline changes appear."""
    history_alphas: ClassVar[tuple[str, ...]] = ()
    """The recorded fields that name the students in whose history changes appear."""
    unrecorded: ClassVar[frozenset[str]] = frozenset()
    """Secrets, heartbeats and bulky copies of what is recorded elsewhere."""
    recorded_where: ClassVar[models.Q] = models.Q()
    """Leaves out rows that only do the work for another, recorded row."""

    objects = RecordedQuerySet.as_manager()

    class Meta:
        abstract = True
        base_manager_name = "objects"

    def save(self, **options: Any) -> None:
        fields = options.get("update_fields")
        if fields is not None and self.unrecorded.issuperset(fields):
            super().save(**options)
            return
        with record(), _watch(type(self), [] if self.pk is None else [self.pk]) as made:
            super().save(**options)
            made.append(self.pk)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with record(), _watch_deletion([self], self._state.db or "default"):
            return super().delete(*args, **options)

    @classmethod
    def is_confidential(cls, row: Row) -> bool:
        """Whether the row's very existence is confidential."""
        return False


@contextmanager
def _watch(model: type[Recorded], keys: Collection[Any] | None) -> Iterator[list[Any]]:
    """Record the block's changes to these rows (None: all rows) and to ids that it appends."""
    with record() as recording:
        before = recorded_rows(model, keys)
        made: list[Any] = []
        yield made
        after = recorded_rows(model, None if keys is None else {*keys, *made})
        hidden = confidential_columns() if model._meta.model_name == "student" else frozenset()
        for key in sorted({*before, *after}):
            if before.get(key) != after.get(key):
                change = _change(model, key, before.get(key), after.get(key))
                change.confidential |= changed_columns(change.before, change.after) <= hidden
                recording.changes.append(change)


@contextmanager
def _watch_deletion(objs: "Sequence[Recorded] | models.QuerySet[Any]", db: str) -> Iterator[None]:
    collector = Collector(using=db)
    collector.collect(objs)
    doomed = {model: {obj.pk for obj in found} for model, found in collector.data.items()}
    for rows in collector.fast_deletes:
        doomed.setdefault(rows.model, set()).update(rows.values_list("pk", flat=True))
    with ExitStack() as stack:
        for model, keys in doomed.items():
            if issubclass(model, Recorded):
                stack.enter_context(_watch(model, keys))
        yield


@cache
def _lookups(model: type[Recorded]) -> dict[str, str]:
    lookups = {}
    for field in model._meta.concrete_fields:
        if not field.auto_created and field.name not in model.unrecorded:
            name = getattr(field.related_model, "history_name", "pk")
            lookups[field.name] = field.name if name == "pk" else f"{field.name}__{name}"
    if model.history_scenario:
        lookups[_SCENARIO] = model.history_scenario
    return lookups


def recorded_rows(model: type[Recorded], keys: Collection[Any] | None) -> dict[Any, Row]:
    """By key, as history records them. None reads every row."""
    lookups = _lookups(model)
    found = model._base_manager.filter(model.recorded_where).order_by()
    rows = found.values_list("pk", *lookups.values())
    batches = [rows] if keys is None else (rows.filter(pk__in=some) for some in in_batches(keys))
    return {
        key: dict(zip(lookups, values, strict=True)) for batch in batches for key, *values in batch
    }


def _change(model: type[Recorded], key: int, before: Row | None, after: Row | None) -> Change:
    row = after or before or {}
    if before and after:
        action, fields = Change.Action.CHANGED, [name for name in row if before[name] != row[name]]
    else:
        action, fields = Change.Action.ADDED if after else Change.Action.DELETED, list(row)
    alpha, partner, *_ = (*(row[name] or "" for name in model.history_alphas), "", "")
    return Change(
        kind=str(model._meta.model_name),
        object_id=key,
        label=model.history_label.format_map(
            row | {"id": key, "name_or_id": row.get("name") or key}
        ),
        action=action,
        before={name: before[name] for name in fields if name != _SCENARIO} if before else {},
        after={name: after[name] for name in fields if name != _SCENARIO} if after else {},
        scenario_id=row.get(_SCENARIO),
        alpha=alpha,
        partner=partner,
        confidential=any(model.is_confidential(side) for side in (before, after) if side),
    )
