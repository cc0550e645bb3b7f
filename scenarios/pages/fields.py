"""Form fields that several pages share."""

import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.urls import reverse_lazy

from scenarios.models import Company, Student
from solver.validation import MAX_COMPANIES

SPAN = re.compile(r"([0-9]{1,6})(?:-([0-9]{1,6}))?")


def spans_text(numbers: Iterable[int]) -> str:
    """For example "1-5, 7, 8"."""
    parts = []
    for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0]):
        span = [number for _, number in run]
        parts += [f"{span[0]}-{span[-1]}"] if len(span) > 2 else list(map(str, span))
    return ", ".join(parts)


class CompaniesField(forms.CharField):
    """Company numbers, typed as in "1-5, 7, 8"."""

    def prepare_value(self, value: Any) -> Any:
        return spans_text(value) if isinstance(value, list | tuple) else value

    def to_python(self, value: Any) -> Any:
        text = re.sub(r"\s*(?:-|\N{EN DASH}|to)\s*", "-", super().to_python(value) or "")
        numbers: list[int] = []
        for word in text.replace(",", " ").replace(";", " ").split():
            found = SPAN.fullmatch(word)
            span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)
            if not span or span[0] == 0:
                raise forms.ValidationError("Give company numbers, as in 1-5, 7, 11.")
            if len(numbers) + len(span) > MAX_COMPANIES:
                raise forms.ValidationError(f"Give at most {MAX_COMPANIES:,} companies.")
            numbers += span
        return list(dict.fromkeys(numbers))


class NumberField(forms.FloatField):
    """Shows 33 for 33.0, and never rounds: a save must not change what nobody touched."""

    def prepare_value(self, value: Any) -> Any:
        return f"{Decimal(repr(value)).normalize():f}" if isinstance(value, float) else value


def matching(students: QuerySet[Student], text: str) -> QuerySet[Student]:
    """Those whose alpha or name holds every word."""
    for word in text.replace("\0", "").split()[:10]:
        students = students.filter(Q(alpha__icontains=word) | Q(name__icontains=word))
    return students


class StudentField(forms.CharField):
    """One student, by alpha or by a name that only they have."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {
            "placeholder": "Alpha or name",
            "autocomplete": "off",
            "list": "student-options",
            "hx-get": reverse_lazy("student-options"),
            "hx-trigger": "input changed delay:150ms",
            "hx-target": "#student-options",
        }

    def clean(self, value: Any) -> Student:
        text = super().clean(value)
        present = Student.objects.filter(has_left=False)
        found = list(Student.objects.filter(alpha=text)) or list(matching(present, text)[:2])
        if not found:
            raise forms.ValidationError("Nobody has that alpha or name. Check the spelling.")
        if len(found) > 1:
            raise forms.ValidationError("Several students match that. Give the whole alpha.")
        return found[0]


def company_choice(label: str, blank: str) -> forms.TypedChoiceField:
    """A company's number, or None."""

    def choices() -> list[tuple[int | str, str]]:
        return [("", blank), *((each.pk, str(each)) for each in Company.objects.all())]

    return forms.TypedChoiceField(
        label=label, choices=choices, coerce=int, empty_value=None, required=False
    )


def reason_field() -> forms.CharField:
    help_text = "Kept in the history."
    return forms.CharField(
        label="Reason (optional)", required=False, max_length=1000, help_text=help_text
    )
