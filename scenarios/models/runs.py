"""Runs, the input that each one keeps, and the workers that solve them."""

import uuid

from django.db import models
from django.utils import timezone

from scenarios.models.recorded import RecordedQuerySet
from scenarios.models.scenario import Scenario, SolveOptions
from solver import stored
from solver.result import Result


class WithoutSideRuns(models.Manager["Run"]):
    def get_queryset(self) -> RecordedQuerySet["Run"]:
        return RecordedQuerySet(self.model, using=self._db).filter(study=None)


class Run(SolveOptions):
    """One solve of a scenario. This table is the queue; django-q only wakes a worker.

    A *side run* answers one `question` of a `study`, and makes no plan. `objects` leaves those
    out, so that no list shows them and no address opens them. Workers use `with_side_runs`.
    """

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    class Status(models.TextChoices):
        OPTIMAL = "optimal", "Proven best"
        FEASIBLE = "feasible", "Best found"
        INFEASIBLE = "infeasible", "Impossible"
        NO_PLAN = "no_plan", "Out of time"
        UPLOADED = "uploaded", "Uploaded"

    ACTIVE = (State.QUEUED, State.RUNNING)

    scenario = models.ForeignKey(Scenario, models.PROTECT, related_name="runs")
    key = models.UUIDField(default=uuid.uuid4, editable=False, help_text="For caches and ETags.")
    batch = models.UUIDField(null=True, blank=True, db_index=True, help_text="Runs to compare.")
    from_plan = models.ForeignKey(
        "Plan", models.PROTECT, null=True, blank=True, related_name="repairs"
    )
    state = models.CharField(max_length=10, choices=State, default="queued", db_index=True)
    started_by = models.CharField(max_length=150, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    worker = models.CharField(max_length=200, blank=True)
    attempts = models.PositiveIntegerField(default=0)
    heartbeat_at = models.DateTimeField(null=True, blank=True)
    cancel_requested = models.BooleanField(default=False)
    phase = models.CharField(max_length=20, blank=True)
    log = models.TextField(blank=True)
    failure = models.TextField(blank=True)

    # Progress while it runs, and the result's figures once it is done.
    objective = models.FloatField(null=True, blank=True)
    bound = models.FloatField(null=True, blank=True)
    seconds = models.FloatField(null=True, blank=True)
    status = models.CharField(max_length=10, choices=Status, blank=True)
    stored_result = models.TextField(blank=True, editable=False)

    versions = models.JSONField(default=dict, blank=True)
    fingerprint = models.JSONField(default=dict, editable=False)
    kept_moves = models.JSONField(
        default=dict,
        editable=False,
        help_text="The moves by hand that a repair keeps: see `queries.repairs`.",
    )
    notices = models.JSONField(default=list, editable=False, help_text="Joins the warnings.")
    study = models.ForeignKey(
        "Study", models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    question = models.CharField(max_length=300, blank=True, editable=False)

    objects = WithoutSideRuns()  # type: ignore[misc]
    with_side_runs = RecordedQuerySet.as_manager()

    recorded_where = models.Q(study=None)
    history_label = "run {id}"
    history_scenario = "scenario_id"
    unrecorded = frozenset(
        {"key", "batch", "created_at", "started_at", "finished_at", "versions", "fingerprint"}
        | {"heartbeat_at", "phase", "log", "objective", "bound", "seconds", "stored_result"}
        | {"kept_moves", "notices", "study", "question"}
    )

    class Meta:
        ordering = ["-id"]
        base_manager_name = "with_side_runs"

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def is_upload(self) -> bool:
        """Its plan came from a file: the solver never saw it, and it may break rules."""
        return self.status == self.Status.UPLOADED

    @property
    def result(self) -> Result | None:
        """Without its plan. It may be confidential: readers get `queries.runs.result_for`."""
        return stored.loads(self.stored_result, Result) if self.stored_result else None


class Snapshot(models.Model):
    """A run's input and plan, in their own table so that lists never load them. Confidential."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="snapshot")
    problem = models.TextField(help_text="The `solver.Problem`, in `solver.stored`'s format.")
    assignments = models.JSONField(null=True, help_text="The solver's company for each alpha.")
    students = models.JSONField(
        default=dict,
        help_text="By alpha: the student's id, company and former companies then.",
    )

    def __str__(self) -> str:
        return f"Snapshot of run {self.pk}"


class Worker(models.Model):
    """A worker's latest sign of life."""

    name = models.CharField(max_length=200, unique=True)
    started_at = models.DateTimeField(default=timezone.now)
    seen_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
