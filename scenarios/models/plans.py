"""Plans, and the edits made to them by hand."""

from collections.abc import Iterator
from typing import Any

from django.db import IntegrityError, models
from django.utils import timezone

from scenarios.models.brigade import current_names
from scenarios.models.recorded import Recorded
from scenarios.models.runs import Run


class Plan(Recorded):
    """The solver's assignments for `run`, with the companies in `overrides` put over them.

    The solver's own plan has no parent. Edits go to a plan derived from it.
    """

    run = models.ForeignKey(Run, models.PROTECT, related_name="plans")
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="derived"
    )
    name = models.CharField(max_length=200, blank=True, help_text="Blank: the scenario's name.")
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
    def title(self) -> str:
        """Its own name, or else one that says where it came from. Select `run__scenario`."""
        run = self.run
        goal = "" if run.goal == run.scenario.goal else run.get_goal_display().lower()
        origin = "uploaded" if run.is_upload else "repaired" if run.from_plan_id else goal
        notes = [origin, "adjusted" if self.is_edited else ""]
        return self.name or ", ".join(filter(None, [run.scenario.name, *notes]))

    @property
    def is_edited(self) -> bool:
        return self.parent_id is not None

    @property
    def status(self) -> str:
        """The run's status, except that an edited plan never claims to be proven."""
        return "edited" if self.is_edited else self.run.status

    def is_frozen(self) -> bool:
        """Whether an edit would go to a new plan instead of this one."""
        uses = (self.publications, self.submissions, self.repairs)
        return not self.is_edited or any(rows.exists() for rows in uses)

    def ancestry(self) -> Iterator["Plan"]:
        """This plan, then each that it was edited or repaired from."""
        plan: Plan | None = self
        while plan is not None:
            yield plan
            plan = plan.parent or plan.run.from_plan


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
        names = current_names()
        return f"{self.alpha} from {names.company(self.source)} to {names.name(self.target)}{swap}"

    @property
    def moves(self) -> dict[str, int]:
        return {self.alpha: self.target} | ({self.partner: self.source} if self.partner else {})

    @property
    def origins(self) -> dict[str, int]:
        return {self.alpha: self.source} | ({self.partner: self.target} if self.partner else {})
