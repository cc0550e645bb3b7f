"""Plans, the edits made to them by hand, and their publication."""

from dataclasses import dataclass
from typing import Any

from django.db import IntegrityError, models
from django.utils import timezone

from scenarios.models.brigade import ClassYear
from scenarios.models.recorded import Recorded
from scenarios.models.runs import Run
from solver import stored
from solver.result import Message


class Plan(Recorded):
    """The solver's assignments for `run`, with the companies in `overrides` put over them.

    The solver's own plan has no parent. Edits go to a plan derived from it.
    """

    run = models.ForeignKey(Run, models.PROTECT, related_name="plans")
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="derived"
    )
    overrides = models.JSONField(default=dict, blank=True)
    version = models.PositiveIntegerField(default=1)
    created_by = models.CharField(max_length=150, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    students = models.PositiveIntegerField()
    stayers = models.PositiveIntegerField()
    pairs = models.PositiveIntegerField()
    broken_rules = models.PositiveIntegerField()
    deviations = models.JSONField(
        default=dict, help_text="The standard deviation of company averages, by score."
    )

    history_label = "plan {id}"
    history_scenario = "run__scenario_id"
    unrecorded = frozenset({"overrides", "created_by", "created_at", "deviations"})

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["run"], condition=models.Q(parent=None), name="one_solver_plan_per_run"
            ),
            models.CheckConstraint(
                condition=models.Q(parent__isnull=False) | models.Q(version=1),
                name="solver_plan_is_never_edited",
            ),
        ]

    def __str__(self) -> str:
        return f"Plan {self.pk}"

    def save(self, **options: Any) -> None:
        if not self._state.adding and self.is_frozen():
            raise IntegrityError("The solver's plan and published plans never change.")
        super().save(**options)

    @property
    def is_edited(self) -> bool:
        return self.parent_id is not None

    @property
    def status(self) -> str:
        """The run's status, except that an edited plan never claims to be proven."""
        return "edited" if self.is_edited else self.run.status

    def is_frozen(self) -> bool:
        """Whether an edit would go to a new plan instead of this one."""
        return not self.is_edited or self.publications.exists() or self.repairs.exists()


class Edit(Recorded):
    """Moves `alpha` from `source` to `target`, and in a swap `partner` the other way."""

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="edits")
    alpha = models.CharField(max_length=100)
    source = models.PositiveIntegerField("from company")
    target = models.PositiveIntegerField("to company")
    partner = models.CharField("swapped with", max_length=100, blank=True)
    reason = models.TextField()
    confidential = models.BooleanField(default=False, help_text="It bears on a confidential rule.")
    undone = models.BooleanField(default=False)
    made_by = models.CharField(max_length=150, blank=True)
    made_at = models.DateTimeField(default=timezone.now)

    history_label = "the move of {alpha} in plan {plan}"
    history_scenario = "plan__run__scenario_id"
    history_alphas = ("alpha", "partner")
    unrecorded = frozenset({"reason", "confidential", "made_by", "made_at"})

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        swap = f", swapped with {self.partner}" if self.partner else ""
        return f"{self.alpha} from company {self.source} to {self.target}{swap}"

    @property
    def moves(self) -> dict[str, int]:
        return {self.alpha: self.target} | ({self.partner: self.source} if self.partner else {})

    @property
    def origins(self) -> dict[str, int]:
        return {self.alpha: self.source} | ({self.partner: self.target} if self.partner else {})


@dataclass(frozen=True)
class Transfer:
    """One student's part in putting a plan into effect, with what it takes to reverse it."""

    student_id: int
    alpha: str
    source: int | None
    target: int
    former_companies: tuple[int, ...]


class Publication(Recorded):
    """A plan made final for its class, until a later one supersedes it.

    `stored_warnings` and `override_reason` may be confidential: see `queries.publications`.
    """

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="publications")
    class_year = models.ForeignKey(
        ClassYear, models.PROTECT, related_name="publications", verbose_name="class"
    )
    published_by = models.CharField(max_length=150, blank=True)
    published_at = models.DateTimeField(default=timezone.now)
    superseded_at = models.DateTimeField(null=True, blank=True)
    overridden = models.BooleanField(default=False)
    override_reason = models.TextField(blank=True)
    stored_warnings = models.TextField(blank=True, editable=False)

    effective_at = models.DateTimeField("in effect since", null=True, blank=True)
    stored_effect = models.TextField(blank=True, editable=False, help_text="What to reverse.")
    effect_fingerprint = models.CharField(max_length=64, blank=True, editable=False)

    history_label = "the publication of plan {plan}"
    history_scenario = "plan__run__scenario_id"
    unrecorded = frozenset(
        {"override_reason", "stored_warnings", "stored_effect", "effect_fingerprint"}
    )

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["class_year"],
                condition=models.Q(superseded_at=None),
                name="one_final_plan_per_class",
            )
        ]

    def __str__(self) -> str:
        return f"Plan {self.plan_id} for the class of {self.class_year_id}"

    @property
    def is_current(self) -> bool:
        return self.superseded_at is None

    @property
    def in_effect(self) -> bool:
        return self.effective_at is not None

    @property
    def warnings(self) -> list[Message]:
        """The objections that the approver overrode."""
        return stored.loads(self.stored_warnings, list[Message]) if self.stored_warnings else []

    @property
    def effect(self) -> list[Transfer]:
        return stored.loads(self.stored_effect, list[Transfer]) if self.stored_effect else []
