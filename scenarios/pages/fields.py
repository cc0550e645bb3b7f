"""Form fields that several pages share."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.urls import reverse_lazy

from scenarios.form_fields import company_choices
from scenarios.models import Student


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
    return forms.TypedChoiceField(
        label=label,
        choices=lambda: [("", blank), *company_choices()],
        coerce=int,
        empty_value=None,
        required=False,
    )


def reason_field() -> forms.CharField:
    help_text = "Kept in the history."
    return forms.CharField(
        label="Reason (optional)", required=False, max_length=1000, help_text=help_text
    )
