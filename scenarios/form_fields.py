"""Form fields that the pages and the admin share."""

from decimal import Decimal
from typing import Any

from django import forms

from scenarios.files.company_lists import companies_as_typed, read_companies
from scenarios.files.errors import ReadError
from scenarios.models.brigade import company_directory, current_names
from solver.wording import sentence_case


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


def company_choices() -> list[tuple[int | str, str]]:
    names = current_names()
    numbers = names.ordered(company_directory().numbers)
    return [(number, sentence_case(names.company(number))) for number in numbers]
