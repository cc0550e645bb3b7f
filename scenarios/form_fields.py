"""Form fields that the pages and the admin share."""

from dataclasses import asdict
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join

from scenarios.files.company_lists import companies_as_typed, read_companies
from scenarios.files.errors import ReadError
from scenarios.files.rule_tables import WISH_KEYS, parse_wish
from scenarios.models.brigade import company_directory, current_names
from solver.wording import sentence_case

SPARE_ROWS = 2


class CompaniesField(forms.CharField):
    """Companies, typed as in "1-5, 7, 8" or by name."""

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return companies_as_typed(value, current_names())
        return value

    def to_python(self, value: Any) -> Any:
        try:
            return read_companies(super().to_python(value) or "", company_directory())
        except ReadError as error:
            raise forms.ValidationError(str(error)) from None

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(initial or [], data)


class NumberField(forms.FloatField):
    """Shows 33 for 33.0, and never rounds: a save must not change what nobody touched."""

    def prepare_value(self, value: Any) -> Any:
        return f"{Decimal(repr(value)).normalize():f}" if isinstance(value, float) else value


class RowsWidget(forms.Widget):
    """A box for each of `keys` in each row, and some empty rows to add to them."""

    use_fieldset = True

    def __init__(self, *keys: str) -> None:
        super().__init__()
        self.keys = keys

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        box = '<input name="{0}-{1}" value="{2}" aria-label="{1}" placeholder="{1}">'
        spare: list[dict[str, str]] = [{}] * SPARE_ROWS
        rows = (
            [format_html_join(" ", box, ((name, key, _typed(row.get(key))) for key in self.keys))]
            for row in [*(value or ()), *spare]
        )
        return format_html(
            '<div class="rows">{}</div>', format_html_join("", "<div>{}</div>", rows)
        )

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[dict[str, str]]:
        columns = (map(str.strip, data.getlist(f"{name}-{key}")) for key in self.keys)
        rows = zip_longest(*columns, fillvalue="")
        return [dict(zip(self.keys, row, strict=True)) for row in rows if any(row)]

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return False


def _typed(value: object) -> object:
    return "" if value is None else value


class WishesField(forms.Field):
    widget = RowsWidget(*WISH_KEYS)

    def to_python(self, value: Any) -> list[dict[str, Any]]:
        tables = ({key: text for key, text in row.items() if text} for row in value or ())
        try:
            return [asdict(parse_wish(table, company_directory())) for table in tables]
        except ReadError as error:
            raise forms.ValidationError(str(error)) from None


def company_choices() -> list[tuple[int | str, str]]:
    names = current_names()
    numbers = names.ordered(company_directory().numbers)
    return [(number, sentence_case(names.company(number))) for number in numbers]
