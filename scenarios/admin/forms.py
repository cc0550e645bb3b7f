"""The form behind every editable page of the admin, and its fields."""

from typing import Any

from django import forms

from scenarios.form_fields import RowsWidget
from scenarios.operations.errors import Invalid, OperationError, Stale


class NamedValuesField(forms.Field):
    """A mapping, each of whose values `each` cleans."""

    widget = RowsWidget("name", "value")

    def __init__(self, each: forms.Field, **options: Any) -> None:
        super().__init__(required=False, **options)
        self.each = each

    def prepare_value(self, value: Any) -> Any:
        return (
            [{"name": key, "value": value[key]} for key in value]
            if isinstance(value, dict)
            else value
        )

    def to_python(self, value: Any) -> dict[str, Any]:
        named = {row["name"]: self.each.clean(row["value"]) for row in value}
        if "" in named or len(named) < len(value):
            raise forms.ValidationError("Give each row a name of its own, or clear it.")
        return named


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
        fault = self.refusal.faults[0] if isinstance(self.refusal, Invalid) else None
        if fault and fault.field in self.fields and not fault.row:
            self.add_error(fault.field, fault.message)
        elif self.refusal:
            self.add_error(None, str(self.refusal))
        for entry in self.refusal.entries if isinstance(self.refusal, Stale) else ():
            self.add_error(None, [f"{entry.who}: {change.text}" for change in entry.changes])
        return cleaned
