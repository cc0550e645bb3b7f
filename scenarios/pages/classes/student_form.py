"""Every field of a student, the roster's own columns included."""

from typing import Any

from django import forms

from scenarios.access import sees_confidential
from scenarios.files.limits import MAX_CATEGORY, MAX_CELL
from scenarios.files.schemas import FLAGS, SCORES
from scenarios.form_fields import CompaniesField
from scenarios.models import ClassYear, Student
from scenarios.pages.fields import company_choice, reason_field
from scenarios.pages.record_form import RecordForm
from scenarios.queries.brigade import current_brigade
from scenarios.queries.columns import hidden_columns, visible_extras
from solver.columns import Columns, fold

EXTRA = "extra-"
MODEL_FIELDS = ("alpha", "name", "gender", "race", *SCORES, *FLAGS, "home_zip", "has_left")


class StudentForm(RecordForm[Student]):
    class_year = forms.TypedChoiceField(
        label="Class", coerce=int, choices=lambda: [(c.pk, c.pk) for c in ClassYear.objects.all()]
    )
    company = company_choice("Current company", "None yet")
    sports = forms.CharField(required=False, help_text="Separate several with semicolons.")
    former_companies = CompaniesField(required=False, help_text="With commas between them.")
    new_column = forms.CharField(
        label="Add a column",
        required=False,
        max_length=MAX_CATEGORY,
        help_text="Such as Probation.",
    )
    new_value = forms.CharField(
        label="Its value", required=False, max_length=MAX_CELL, help_text="Yes, a number or a word."
    )
    reason = reason_field()

    def add_fields(self) -> None:
        self.fields |= forms.fields_for_model(Student, MODEL_FIELDS)
        if not sees_confidential(self.reader):
            del self.fields["race"]
        self.fields["stay_in_battalion"].help_text = "Moves only within their battalion."
        self.fields["gender"].widget.attrs["list"] = "genders"
        classmates = Student.objects.filter(class_year=self.record.class_year_id).order_by()
        used = set().union(*classmates.values_list("extra", flat=True))
        headers = {fold(header): header for header in (*sorted(used), *self.record.extra)}
        hidden = hidden_columns(self.reader) if headers else ()
        self.headers = {key: header for key, header in headers.items() if key not in hidden}
        for key, header in self.headers.items():
            self.fields[EXTRA + key] = forms.CharField(
                label=header, required=False, max_length=MAX_CELL
            )

    def values_of(self, record: Student) -> dict[str, Any]:
        sports = [] if self.adding else [sport.name for sport in record.sports.all()]
        own = {fold(header): text for header, text in record.extra.items()}
        extras = {EXTRA + key: own.get(key, "") for key in self.headers}
        return super().values_of(record) | extras | {"sports": "; ".join(sports)}

    @property
    def flag_fields(self) -> list[forms.BoundField]:
        return [self[flag] for flag in FLAGS]

    @property
    def extra_fields(self) -> list[forms.BoundField]:
        return [self[EXTRA + key] for key in self.headers]

    @property
    def genders(self) -> list[str]:
        return Columns(current_brigade().students(self.record.class_year_id)).values("gender")

    def clean(self) -> None:
        if self.cleaned_data.get("new_value") and not self.cleaned_data.get("new_column"):
            self.add_error("new_column", "Name the column that the value belongs to.")

    @property
    def values(self) -> dict[str, Any]:
        """The changes as `save_record` takes them."""
        values = self.changes
        if "sports" in values:
            values["sports"] = list(filter(None, map(str.strip, values["sports"].split(";"))))
        typed = {h: values.pop(EXTRA + k) for k, h in self.headers.items() if EXTRA + k in values}
        if column := self.cleaned_data["new_column"]:
            typed[self.headers.get(fold(column), column)] = self.cleaned_data["new_value"]
        return values | (
            {"extra": visible_extras(self.reader, self.record) | typed} if typed else {}
        )
