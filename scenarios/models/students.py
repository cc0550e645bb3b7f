"""Students, their sports, and the pairs who must be apart or together."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Greatest, Least

from scenarios.files import homes
from scenarios.files.schemas import FLAGS, SCORES
from scenarios.files.scores import plain
from scenarios.models.brigade import ClassYear, Company, Sport
from scenarios.models.recorded import Recorded, Row
from scenarios.models.validators import is_text, validate_company_numbers, validate_score
from solver.columns import fold, parse_score
from solver.problem import REQUEST_KINDS

HOME_FIELDS = ("home_latitude", "home_longitude", "home_distance")
VALUE_COLUMNS = ("gender", "race", *SCORES, *FLAGS, "home_zip")
RESERVED_COLUMNS = frozenset(
    {"alpha", "name", "class_year", "company", "sport", "sports", "students", *VALUE_COLUMNS}
)


def validate_extra(value: object) -> None:
    if not isinstance(value, dict) or not all(map(is_text, (*value, *value.values()))):
        raise ValidationError('Give text by column, as in {"major": "History"}.')
    columns = [fold(column) for column in value]
    if reserved := RESERVED_COLUMNS.intersection(columns):
        raise ValidationError(f'"{min(reserved)}" has a field of its own. Enter it there.')
    if not all(columns) or len(set(columns)) < len(columns):
        raise ValidationError("Give each column a name of its own.")
    if any(":" in column for column in columns):
        raise ValidationError("In a rule a colon ends the column's name, so name it without one.")


def _score(name: str, meaning: str) -> "models.CharField[str, str]":
    # Text, because no number type holds every score exactly on both databases.
    return models.CharField(
        name, max_length=60, blank=True, validators=[validate_score], help_text=meaning
    )


class Student(Recorded):
    alpha = models.CharField(max_length=100, unique=True)
    name = models.CharField(max_length=500, blank=True)
    class_year = models.ForeignKey(
        ClassYear, models.PROTECT, related_name="students", verbose_name="class"
    )
    company = models.ForeignKey(
        Company, models.PROTECT, null=True, blank=True, related_name="students"
    )
    gender = models.CharField(max_length=500, blank=True)
    race = models.CharField(max_length=500, blank=True)
    aom = _score("AOM", "Academic rank. Blank: unknown.")
    mom = _score("MOM", "Military rank. Blank: unknown.")
    prt = _score("PRT", "Fitness score. Blank: unknown.")
    sports: "models.ManyToManyField[Sport, Athlete]" = models.ManyToManyField(
        Sport, through="Athlete", blank=True, related_name="students"
    )
    task_force = models.BooleanField(default=False)
    prior_service = models.BooleanField(default=False)
    sapr_guide = models.BooleanField("SAPR guide", default=False)
    international = models.BooleanField(default=False)
    stay_in_battalion = models.BooleanField(default=False)
    home_zip = models.CharField("home ZIP code", max_length=500, blank=True)
    home_latitude = models.FloatField(null=True, editable=False)
    home_longitude = models.FloatField(null=True, editable=False)
    home_distance = models.CharField(
        "miles from the academy", max_length=10, blank=True, editable=False
    )
    extra = models.JSONField("other columns", default=dict, blank=True, validators=[validate_extra])
    former_companies = models.JSONField(
        default=list, blank=True, validators=[validate_company_numbers]
    )
    has_left = models.BooleanField(default=False, help_text="Left out of every later run.")

    history_label = "student {alpha}"
    history_name = "alpha"
    history_alphas = ("alpha",)
    unrecorded = frozenset(HOME_FIELDS)

    class Meta:
        ordering = ["alpha"]

    def __str__(self) -> str:
        return f"{self.alpha} {self.name}".strip()

    def save(self, **options: Any) -> None:
        self.locate_home()
        if "home_zip" in (options.get("update_fields") or ()):
            options["update_fields"] = {*options["update_fields"], *HOME_FIELDS}
        super().save(**options)

    def clean(self) -> None:
        """Spell scores as an import does, so that 90.50 and 90.5 are never taken to differ."""
        for name in SCORES:
            if (number := parse_score(str(getattr(self, name)))) is not None:
                setattr(self, name, plain(number))

    def move_to(self, company: int | None) -> None:
        """Every change of company goes through here, so that the former one is never lost."""
        if self.company_id not in (None, company, *self.former_companies):
            self.former_companies = [*self.former_companies, self.company_id]
        self.company_id = company

    def locate_home(self) -> None:
        """Stored, because the table of ZIP codes is too slow to load for a page."""
        home = homes.locate(self.home_zip.partition("-")[0]) if self.home_zip else None
        self.home_latitude, self.home_longitude = home or (None, None)
        self.home_distance = homes.distance_text(home) if home else ""


class Athlete(Recorded):
    """A student's place on a team: a model of its own, so that history sees it."""

    student = models.ForeignKey(Student, models.CASCADE, related_name="athletes")
    sport = models.ForeignKey(Sport, models.CASCADE, related_name="athletes")

    history_label = "{student} in {sport}"
    history_alphas = ("student",)

    class Meta:
        verbose_name = "team place"
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["student", "sport"], name="athlete_once")]

    def __str__(self) -> str:
        return f"{self.student.alpha} in {self.sport}"


class Pair(Recorded):
    """Two who must be apart or together, or a request that the first makes about the second.

    Confidential as a whole. The two may be of different classes.
    """

    student_1 = models.ForeignKey(Student, models.CASCADE, related_name="+")
    student_2 = models.ForeignKey(Student, models.CASCADE, related_name="+")
    kind = models.CharField(
        max_length=10,
        choices={
            "apart": "Keep apart",
            "together": "Keep together",
            "friend": "Asks to be with",
            "avoid": "Asks to avoid",
        },
        default="apart",
    )

    history_label = "the pair {student_1} and {student_2}"
    history_alphas = ("student_1", "student_2")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(student_1=models.F("student_2")),
                name="pair_of_two_students",
                violation_error_message="A student cannot be paired with themselves.",
            ),
            models.UniqueConstraint(
                Least("student_1", "student_2"),
                Greatest("student_1", "student_2"),
                condition=~models.Q(kind__in=REQUEST_KINDS),
                name="pair_entered_once",
                violation_error_message="These two are already a pair. Change that one instead.",
            ),
            models.UniqueConstraint(
                fields=["student_1", "student_2"],
                condition=models.Q(kind__in=REQUEST_KINDS),
                name="request_made_once",
                violation_error_message="There is already such a request. Change that one instead.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.student_1.alpha} and {self.student_2.alpha}"

    @classmethod
    def is_confidential(cls, row: Row) -> bool:
        return True
