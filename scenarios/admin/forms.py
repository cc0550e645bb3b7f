"""The form behind every editable page of the admin, and its fields."""

import re
from typing import Any

from django import forms

from scenarios.operations.errors import Invalid, OperationError, Stale


class CompanyListField(forms.CharField):
    """A list of company numbers, typed as "2, 7, 11"."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        words = re.findall(r"[^\s,;\[\]]+", super().to_python(value) or "")
        if not all(re.fullmatch("[0-9]{1,9}", word) for word in words):
            raise forms.ValidationError("Give company numbers with commas between, as in 2, 7, 11.")
        return list(dict.fromkeys(map(int, words)))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(initial or [], data)


class PortalForm(forms.ModelForm):
    reason = forms.CharField(required=False, widget=forms.Textarea({"rows": 2}), label="Why")
    seen_version = forms.IntegerField(required=False, widget=forms.HiddenInput)

    refusal: OperationError | None = None
    version_now: int | None = None

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["seen_version"] = self.version_now

    @property
    def values(self) -> dict[str, Any]:
        """What the user changed of the model's own fields; for a new object, all of them."""
        own = {field.name for field in self.instance._meta.concrete_fields}
        names = self.cleaned_data if self.instance._state.adding else self.changed_data
        return {name: self.cleaned_data[name] for name in names if name in own}

    def clean(self) -> dict[str, Any] | None:
        cleaned = super().clean()
        if isinstance(self.refusal, Invalid) and self.refusal.faults[0].field in self.fields:
            self.add_error(self.refusal.faults[0].field, self.refusal.faults[0].message)
        elif self.refusal:
            self.add_error(None, str(self.refusal))
        for entry in self.refusal.entries if isinstance(self.refusal, Stale) else ():
            self.add_error(None, [f"{entry.who}: {change.text}" for change in entry.changes])
        return cleaned
