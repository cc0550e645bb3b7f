"""The form behind every editable page of the admin, and its fields."""

from itertools import zip_longest
from typing import Any

from django import forms
from django.utils.html import format_html_join

from scenarios.operations.errors import Invalid, OperationError, Stale

SPARE_ROWS = 2


class NamedValuesWidget(forms.Widget):
    """A row of two boxes for each name and its value, and some empty rows to add to them."""

    use_fieldset = True

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        rows = list(value.items()) if isinstance(value, dict) else value or []
        row = (
            '<div><input name="{0}-name" value="{1}" aria-label="Name"> '
            '<input name="{0}-value" value="{2}" aria-label="Value"></div>'
        )
        return format_html_join("", row, ((name, *each) for each in rows + [("", "")] * SPARE_ROWS))

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[tuple[str, str]]:
        typed = zip_longest(
            *(data.getlist(f"{name}-{box}") for box in ("name", "value")), fillvalue=""
        )
        return [(key.strip(), text.strip()) for key, text in typed if (key + text).strip()]

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return f"{name}-name" not in data


class NamedValuesField(forms.Field):
    """A mapping, each of whose values `each` cleans."""

    widget = NamedValuesWidget

    def __init__(self, each: forms.Field, **options: Any) -> None:
        super().__init__(required=False, **options)
        self.each = each

    def to_python(self, value: Any) -> dict[str, Any]:
        if "" in (named := dict(value)) or len(named) < len(value):
            raise forms.ValidationError("Give each row a name of its own, or clear it.")
        return {key: self.each.clean(text) for key, text in value}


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
