"""A plan's way to the officers: it is submitted, published and read."""

from dataclasses import dataclass

from django.db import models
from django.utils import timezone

from scenarios.models.brigade import ClassYear
from scenarios.models.plans import Plan
from scenarios.models.recorded import Recorded
from solver import stored
from solver.result import Message


class Submission(Recorded):
    """A planner's request that a plan be published. Show it through `queries.submissions`."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RETURNED = "returned"
        PUBLISHED = "published"
        REPLACED = "replaced"

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="submissions")
    class_year = models.ForeignKey(
        ClassYear, models.PROTECT, related_name="submissions", verbose_name="class"
    )
    state = models.CharField(max_length=10, choices=State, default="waiting")
    note = models.TextField(blank=True)
    submitted_by = models.CharField(max_length=150, blank=True)
    submitted_at = models.DateTimeField(default=timezone.now)
    comment = models.TextField(blank=True)
    decided_by = models.CharField(max_length=150, blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    confidential = models.BooleanField(default=False, help_text="It bears on a confidential rule.")

    history_label = "the submission of plan {plan}"
    history_scenario = "plan__run__scenario_id"
    unrecorded = frozenset({"note", "comment", "confidential", "submitted_at", "decided_at"})

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["class_year"],
                condition=models.Q(state="waiting"),
                name="one_waiting_plan_per_class",
            )
        ]

    def __str__(self) -> str:
        return f"Submission of plan {self.plan_id}"


@dataclass(frozen=True)
class Transfer:
    """One student's part in putting a plan into effect, with what it takes to reverse it."""

    student_id: int
    alpha: str
    source: int | None
    target: int
    former_companies: tuple[int, ...]


class Publication(Recorded):
    """A plan made final for its class, until it is superseded. A withdrawn one is superseded too.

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

    amendment = models.PositiveIntegerField(default=0, help_text="0 for a round's first orders.")
    move_date = models.DateField("students move on", null=True, blank=True)
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    history_label = "the publication of plan {plan}"
    history_scenario = "plan__run__scenario_id"
    unrecorded = frozenset({"override_reason", "stored_warnings", "stored_effect"})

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
    def title(self) -> str:
        return f"Amendment {self.amendment}" if self.amendment else "Original orders"

    @property
    def is_current(self) -> bool:
        return self.superseded_at is None

    @property
    def in_effect(self) -> bool:
        return self.effective_at is not None

    @property
    def day_has_come(self) -> bool:
        return self.move_date is not None and self.move_date <= timezone.localdate()

    @property
    def warnings(self) -> list[Message]:
        """The objections that the approver overrode."""
        return stored.loads(self.stored_warnings, list[Message]) if self.stored_warnings else []

    @property
    def effect(self) -> list[Transfer]:
        return stored.loads(self.stored_effect, list[Transfer]) if self.stored_effect else []


class Receipt(Recorded):
    """An officer has read their company's part of a publication."""

    publication = models.ForeignKey(Publication, models.PROTECT, related_name="receipts")
    company = models.PositiveIntegerField()
    read_by = models.CharField(max_length=150)
    read_at = models.DateTimeField(default=timezone.now)
    orders = models.JSONField(
        default=list, blank=True, help_text="Those then due, as [student, from]."
    )

    history_label = "the receipt of {read_by}"
    unrecorded = frozenset({"read_at", "orders"})

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Receipt {self.pk}"
