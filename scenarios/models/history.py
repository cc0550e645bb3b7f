"""The record of every change: an event, and the changes that it made."""

from typing import Any, NoReturn, TypeVar

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, models
from django.utils import timezone

M = TypeVar("M", bound=models.Model)


class Channel(models.TextChoices):
    PAGE = "page"
    ADMIN = "admin"
    API = "api", "API"
    IMPORT = "import"
    WORKER = "worker"
    COMMAND = "command"


def _refuse() -> NoReturn:
    raise IntegrityError("History cannot be changed or deleted.")


class AppendOnlyQuerySet(models.QuerySet[M]):
    def update(self, **values: Any) -> NoReturn:
        _refuse()

    def delete(self) -> NoReturn:
        _refuse()


class AppendOnly(models.Model):
    """Triggers refuse the same in the database: see `scenarios.history.guard`."""

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True
        base_manager_name = "objects"

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            _refuse()
        super().save(**{**options, "force_insert": True})

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        _refuse()


class Event(AppendOnly):
    """One act of one user. It refers to things by plain ids and names, so it outlives them.

    Never show these rows as they are: `scenarios.history` redacts them for their reader.
    """

    at = models.DateTimeField(default=timezone.now, db_index=True)
    user_id = models.BigIntegerField(null=True)
    username = models.CharField(max_length=150, blank=True, db_index=True)
    channel = models.CharField(max_length=10, choices=Channel)
    summary = models.TextField()
    reason = models.TextField(blank=True)
    scenario_id = models.BigIntegerField(null=True)
    change_count = models.PositiveIntegerField(default=0)
    open_count = models.PositiveIntegerField(
        default=0, help_text="Changes that are not confidential."
    )
    confidential = models.BooleanField(default=False, help_text="The reason may be confidential.")
    about_users = models.BooleanField(default=False)
    about_roster = models.BooleanField(default=False)

    class Meta:
        verbose_name = "history entry"
        verbose_name_plural = "history"
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["id"], condition=models.Q(about_roster=True), name="roster_events")
        ]

    def __str__(self) -> str:
        return f"Entry {self.pk}"


class Change(AppendOnly):
    """One object made, altered or deleted. An alteration holds only the fields that differ."""

    class Action(models.TextChoices):
        ADDED = "added"
        CHANGED = "changed"
        DELETED = "deleted"

    event = models.ForeignKey(Event, models.PROTECT, related_name="changes")
    kind = models.CharField(max_length=30)
    object_id = models.BigIntegerField()
    label = models.TextField()
    action = models.CharField(max_length=10, choices=Action)
    before = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    scenario_id = models.BigIntegerField(null=True, db_index=True)
    alpha = models.CharField(max_length=100, blank=True, db_index=True)
    partner = models.CharField(max_length=100, blank=True, db_index=True)
    confidential = models.BooleanField(default=False, help_text="Even that it happened.")

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["kind", "object_id"], name="changes_by_object")]

    def __str__(self) -> str:
        return f"Change {self.pk}"
