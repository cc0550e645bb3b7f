from django.db import models
from django.utils import timezone

from scenarios.models.recorded import Recorded


class Study(Recorded):
    """A question about a finished run, which side runs on that run's own input answer."""

    class Kind(models.TextChoices):
        COSTS = "costs"
        TRADE_OFF = "trade-off"

    run = models.ForeignKey("Run", models.PROTECT, related_name="studies")
    kind = models.CharField(max_length=10, choices=Kind)
    asked_by = models.CharField(max_length=150, blank=True)
    asked_at = models.DateTimeField(default=timezone.now)
    stopped = models.BooleanField(default=False)
    details = models.JSONField(default=dict, help_text="See `queries.studies`.")

    history_label = "the {kind} of run {run}"
    history_scenario = "run__scenario_id"
    unrecorded = frozenset({"asked_by", "asked_at", "details"})

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return f"The {self.kind} of run {self.run_id}"
