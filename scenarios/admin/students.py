"""The admin of students. No confidential column appears in it without the permission."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import FloatField, Model, QuerySet, Value
from django.db.models.functions import Cast, NullIf
from django.http import HttpRequest

from scenarios.access import Reader, sees_confidential
from scenarios.admin.base import actor_of
from scenarios.admin.forms import NamedValuesField, PortalForm
from scenarios.admin.records import RecordAdmin
from scenarios.files.limits import MAX_CELL
from scenarios.files.schemas import FIELD_LABELS, FLAGS, SCORES
from scenarios.form_fields import CompaniesField
from scenarios.history.log import Timeline, student_timeline
from scenarios.models import Sport, Student
from scenarios.operations.records import mark_students
from scenarios.queries.columns import visible_extras
from solver.problem import CONFIDENTIAL_COLUMNS


class StudentAdminForm(PortalForm):
    # Under its own name, Django would save the sports itself, past the operation.
    teams = forms.ModelMultipleChoiceField(
        Sport.objects.all(),
        required=False,
        label="Sports",
        widget=forms.CheckboxSelectMultiple,
    )
    former_companies = CompaniesField(required=False, help_text="With commas between them.")
    extra = NamedValuesField(
        forms.CharField(required=False, max_length=MAX_CELL),
        label="Other columns",
        help_text="Each column's name, and this student's value.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["teams"] = list(self.instance.sports.all()) if self.instance.pk else []

    @property
    def values(self) -> dict[str, Any]:
        return super().values | {"sports": self.cleaned_data["teams"]}


def _marking(field: str, value: bool) -> Callable[..., None]:
    label = FIELD_LABELS.get(field, "Has left")

    @admin.action(description=f"{label}: {'yes' if value else 'no'}", permissions=["change"])
    def mark(page: admin.ModelAdmin, request: HttpRequest, students: QuerySet[Student]) -> None:
        count = mark_students(actor_of(request), students, field, value)
        page.message_user(request, f"Changed {count:,} student{'s' * (count != 1)}.")

    mark.__name__ = f"{'mark' if value else 'unmark'}_{field}"
    return mark


class StudentAdmin(RecordAdmin):
    form = StudentAdminForm
    list_select_related = ["class_year", "company"]
    search_fields = ["alpha", "name"]
    actions = [_marking(flag, value) for flag in ("has_left", *FLAGS) for value in (True, False)]

    def get_list_display(self, request: HttpRequest) -> Any:
        who = ["alpha", "name", "class_year", "company", "gender", "race"]
        return _visible(request, [*who, *map(_score_column, SCORES), "sapr_guide", "here"])

    def get_list_filter(self, request: HttpRequest) -> Any:
        return _visible(
            request, ["class_year", "has_left", *FLAGS, "gender", "race", "company", "sports"]
        )

    def get_fieldsets(self, request: HttpRequest, obj: Model | None = None) -> Any:
        sports = "teams" if self.has_change_permission(request) else "sports"
        groups = {
            None: ["alpha", "name", "class_year", "company", "has_left"],
            "What companies are balanced on": ["gender", "race", *SCORES, *FLAGS, sports],
            "More": ["home_zip", "former_companies", "extra"],
        }
        fieldsets = [
            (title, {"fields": _visible(request, names)}) for title, names in groups.items()
        ]
        return fieldsets + self.history_fieldsets(request)

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any
    ) -> Any:
        """The page gets only the columns that its user may see. A save reads the student afresh."""
        form = super().get_form(request, obj, change, **options)
        if obj is not None:
            obj.extra = visible_extras(request.user, obj)
        return form

    def timeline(self, reader: Reader, obj: Student) -> Timeline:
        return student_timeline(reader, obj)

    @admin.display(boolean=True, ordering="-has_left", description="still here")
    def here(self, student: Student) -> bool:
        return not student.has_left


def _visible(request: HttpRequest, names: list[Any]) -> list[Any]:
    hidden = frozenset() if sees_confidential(request.user) else CONFIDENTIAL_COLUMNS
    return [name for name in names if name not in hidden]


def _score_column(score: str) -> Callable[[Student], str]:
    """Scores are stored as text, and must sort as numbers."""

    @admin.display(description=score.upper(), ordering=Cast(NullIf(score, Value("")), FloatField()))
    def column(student: Student) -> str:
        return getattr(student, score)

    column.__name__ = score
    return column
