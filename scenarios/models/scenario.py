"""A scenario: one class, a goal, and the rules that its plans must keep."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

from scenarios.files.homes import ACADEMY_ZIP
from scenarios.files.rule_tables import RULE_FIELDS, RuleEntry, entered_pin_fault
from scenarios.models.brigade import ClassYear, Company, current_names
from scenarios.models.recorded import Recorded, RecordedQuerySet, Row
from scenarios.models.students import Student
from scenarios.models.validators import (
    LARGEST_NUMBER,
    validate_columns,
    validate_company_numbers,
    validate_limit,
    validate_weights,
    validate_wishes,
    validate_zip,
)
from solver import problem
from solver.column_roles import DEFAULT_WEIGHTS
from solver.goals import GOALS
from solver.options import Options
from solver.problem import Rule
from solver.rule_checks import FieldFault
from solver.wording import rule_text, sentence_case

OPTION_FIELDS = ("goal", "balance", "engine", "formulation", "solver", "time_limit", "seed")


def default_weights() -> dict[str, float]:
    return dict(DEFAULT_WEIGHTS)


def goal_titles() -> dict[str, str]:
    """A function, so that a new goal needs no migration."""
    return {goal: info.title for goal, info in GOALS.items()}


class SolveOptions(Recorded):
    """The fields of `solver.Options`: a scenario's defaults, and what a run used."""

    goal = models.CharField(max_length=20, choices=goal_titles, default="all")
    balance = models.CharField(
        max_length=20, choices={"averages": "Averages", "totals": "Totals"}, default="averages"
    )
    engine = models.CharField(
        max_length=20,
        choices={
            "auto": "Automatic",
            "milp": "PuLP model only",
            "full": "Automatic, then the whole model",
        },
        default="auto",
    )
    formulation = models.CharField(
        max_length=20,
        choices={"compact": "Compact", "published": "As published"},
        default="compact",
    )
    solver = models.CharField(max_length=50, default="HiGHS")
    time_limit = models.FloatField(
        default=60.0, validators=[validate_limit, MinValueValidator(0.001)], help_text="In seconds."
    )
    seed = models.PositiveIntegerField(default=0, validators=[MaxValueValidator(LARGEST_NUMBER)])

    class Meta:
        abstract = True

    @property
    def options(self) -> Options:
        return Options(**{name: getattr(self, name) for name in OPTION_FIELDS})


class Scenario(SolveOptions):
    """`version` is the id of the latest event that changed it, its rules, pins or waivers."""

    name = models.CharField(max_length=200)
    notes = models.TextField(blank=True)
    class_year = models.ForeignKey(
        ClassYear, models.PROTECT, related_name="scenarios", verbose_name="class"
    )
    weights = models.JSONField(default=default_weights, blank=True, validators=[validate_weights])
    no_return = models.BooleanField("no return to a former company", default=False)
    companies = models.JSONField(
        default=list,
        blank=True,
        validators=[validate_company_numbers],
        help_text="The companies to fill. Empty: every active company.",
    )
    academy_zip = models.CharField(
        "the academy's ZIP code", max_length=5, default=ACADEMY_ZIP, validators=[validate_zip]
    )
    wishes = models.JSONField(default=list, blank=True, validators=[validate_wishes])
    may_stay = models.BooleanField("students may stay in their company", default=False)
    earlier_mates = models.BooleanField("count company-mates of earlier years", default=False)
    blind = models.JSONField(
        "columns that the solver never sees",
        default=list,
        blank=True,
        validators=[validate_columns],
    )
    archived = models.BooleanField(default=False)
    created_by = models.CharField(max_length=150, blank=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    updated_at = models.DateTimeField(default=timezone.now, editable=False)
    version = models.BigIntegerField(default=0, editable=False)

    history_label = "scenario {name}"
    history_scenario = "pk"
    unrecorded = frozenset({"created_by", "created_at", "updated_at", "version"})

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def wish_list(self) -> tuple[problem.Wish, ...]:
        return tuple(problem.Wish(**table) for table in self.wishes)

    def save(self, **options: Any) -> None:
        # History moves the version; a copy read earlier must not move it back.
        if not self._state.adding and options.get("update_fields") is None:
            names = {field.name for field in self._meta.concrete_fields}
            options["update_fields"] = names - self.unrecorded - {"id"}
        super().save(**options)
        self.refresh_from_db(fields=["version", "updated_at"])


class Tolerance(Recorded):
    """One rule of a scenario, as in the rules file, which can be switched off."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="tolerances")
    position = models.PositiveIntegerField(default=0)
    measure = models.CharField(
        max_length=10, choices={"count": "Count", "share": "Share (%)", "average": "Average"}
    )
    of = models.CharField(
        max_length=500, help_text="students, a yes/no column, column:value, sport:Name or a score."
    )
    min = models.FloatField("minimum", null=True, blank=True, validators=[validate_limit])
    max = models.FloatField("maximum", null=True, blank=True, validators=[validate_limit])
    companies = models.JSONField(
        default=list,
        blank=True,
        validators=[validate_company_numbers],
        help_text="Empty: every company.",
    )
    brigade = models.BooleanField("count all classes", default=False)
    never_alone = models.BooleanField(default=False, help_text="None, or at least two.")
    priority = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="With a priority the rule is a wish. 1 comes first."
    )
    enabled = models.BooleanField(default=True)

    history_label = "the rule on the {measure} of {of}"
    history_scenario = "scenario_id"

    class Meta:
        verbose_name = "rule"
        ordering = ["position", "id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(min=None)
                | models.Q(max=None)
                | models.Q(min__lte=models.F("max")),
                name="tolerance_min_within_max",
            )
        ]

    def __str__(self) -> str:
        if RuleEntry(self.rule).fault():
            return f"{self.measure} of {self.of}"
        return rule_text(self.rule, current_names())

    @classmethod
    def storing(cls, entry: RuleEntry) -> "Tolerance":
        companies = sorted(set(entry.rule.companies or ()))
        return cls(**vars(entry.rule) | {"companies": companies}, enabled=entry.enabled)

    @property
    def rule(self) -> Rule:
        values = {name: getattr(self, name) for name in RULE_FIELDS}
        values["companies"] = tuple(self.companies or ()) or None
        return Rule(**values)

    @property
    def entry(self) -> RuleEntry:
        return RuleEntry(self.rule, self.enabled)

    def clean(self) -> None:
        _refuse(self.entry.fault())


def _refuse(fault: FieldFault | None) -> None:
    if fault:
        raise ValidationError({fault.field: sentence_case(fault.text)})


class Pin(Recorded):
    """Sends a student to `company`, or keeps them out of the companies in `not_in`."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="pins")
    student = models.ForeignKey(Student, models.CASCADE, related_name="pins")
    company = models.ForeignKey(Company, models.PROTECT, null=True, blank=True, related_name="pins")
    not_in = models.JSONField(default=list, blank=True, validators=[validate_company_numbers])

    history_label = "the pin of {student}"
    history_scenario = "scenario_id"
    history_alphas = ("student",)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        if self.company_id is not None:
            return f"{self.student.alpha} goes to {current_names().company(self.company_id)}"
        return f"{self.student.alpha} avoids {current_names().companies(self.not_in or ())}"

    def clean(self) -> None:
        _refuse(entered_pin_fault(problem.Pin("", self.company_id, tuple(self.not_in or ()))))
        if hasattr(self, "student") and self.student.has_left:
            raise ValidationError({"student": f"{self.student.alpha} has left. Remove the pin."})
        if hasattr(self, "student") and hasattr(self, "scenario"):
            year = self.scenario.class_year_id
            if self.student.class_year_id != year:
                raise ValidationError({"student": f"Choose a student of the class of {year}."})


class WaiverQuerySet(RecordedQuerySet["Waiver"]):
    def visible_to(self, user: object) -> "WaiverQuerySet":
        """The waiver of a pair is as confidential as the pair."""
        return self if getattr(user, "sees_confidential", False) else self.filter(partner=None)


class Waiver(Recorded):
    """Sets aside the student's pair with `partner` or, without one, their battalion tie."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="waivers")
    student = models.ForeignKey(Student, models.CASCADE, related_name="waivers")
    partner = models.ForeignKey(Student, models.CASCADE, null=True, blank=True, related_name="+")

    objects = WaiverQuerySet.as_manager()  # type: ignore[misc]

    history_label = "a waiver for {student}"
    history_scenario = "scenario_id"
    history_alphas = ("student", "partner")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Waiver {self.pk}"

    @classmethod
    def is_confidential(cls, row: Row) -> bool:
        return row["partner"] is not None
