"""Battalions, companies, classes and sports.

The first three have their numbers as keys, so `student.company_id` is the company's number.
"""

from collections import Counter
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models.functions import Lower

from scenarios.files.companies import NO_COMPANY, NO_NAME, CompanyDirectory, name_key
from scenarios.files.limits import CLASS_YEARS, MAX_COMPANY_NUMBER
from scenarios.models.recorded import Recorded
from scenarios.models.recording import once_per_request
from scenarios.models.validators import LARGEST_NUMBER
from solver.wording import Names, sentence_case


class Battalion(Recorded):
    number = models.PositiveIntegerField(
        primary_key=True, validators=[MaxValueValidator(LARGEST_NUMBER)]
    )
    name = models.CharField(max_length=100, blank=True)

    history_label = "battalion {name_or_id}"

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return sentence_case(Names({}, {self.number: self.name}).battalion(self.number))

    def clean(self) -> None:
        _check_number_and_name(self)


class Company(Recorded):
    number = models.PositiveIntegerField(
        primary_key=True, validators=[MaxValueValidator(LARGEST_NUMBER)]
    )
    name = models.CharField(max_length=100, blank=True)
    battalion = models.ForeignKey(Battalion, models.PROTECT, related_name="companies")
    active = models.BooleanField(default=True, help_text="Plans fill only active companies.")

    history_label = "company {name_or_id}"

    class Meta:
        verbose_name_plural = "companies"
        ordering = ["number"]

    def __str__(self) -> str:
        return sentence_case(Names({self.number: self.name}).company(self.number))

    def clean(self) -> None:
        _check_number_and_name(self)


def _check_number_and_name(unit: Company | Battalion) -> None:
    noun = unit._meta.verbose_name
    if unit._state.adding and unit.number not in range(1, MAX_COMPANY_NUMBER + 1):
        raise ValidationError({"number": f"Give a number from 1 to {MAX_COMPANY_NUMBER:,}."})
    names = dict(type(unit).objects.values_list("pk", "name"))
    if names.pop(unit.number, "") == unit.name or not unit.name:
        return
    if NO_NAME.fullmatch(unit.name) or unit.name.casefold() in NO_COMPANY:
        raise ValidationError({"name": f"In a file this would not name a {noun}. Use a word."})
    if name_key(unit.name) in map(name_key, names.values()):
        raise ValidationError({"name": f"Another {noun} has this name. Give each its own."})


def current_names() -> Names:
    """Prints the portal's companies and battalions. Ask as often as you like."""
    return once_per_request(_read_companies)[0]


def company_directory() -> CompanyDirectory:
    """Finds the portal's companies by name or number."""
    return CompanyDirectory(*once_per_request(_read_companies))


def _read_companies() -> tuple[Names, list[int]]:
    rows = Company.objects.values_list("number", "name", "battalion", "battalion__name")
    companies, battalions = {row[:2] for row in rows}, {row[2:] for row in rows}
    return Names(_distinct(companies), _distinct(battalions)), [row[0] for row in rows]


def _distinct(units: Iterable[tuple[int, str]]) -> dict[int, str]:
    """Release 1.0 took any name, so one that is shared, or is another's number, gets its own."""
    named = {number: name for number, name in sorted(units) if name not in ("", str(number))}
    uses = Counter(map(name_key, named.values()))
    return {
        number: f"{name} ({number})" if uses[name_key(name)] > 1 or name.isdecimal() else name
        for number, name in named.items()
    }


class ClassYear(Recorded):
    year = models.PositiveIntegerField(primary_key=True, validators=[MaxValueValidator(9999)])
    graduated = models.BooleanField(
        default=False, help_text="A class that has graduated no longer counts in the brigade."
    )

    history_label = "the class of {year}"

    class Meta:
        verbose_name = "class"
        verbose_name_plural = "classes"
        ordering = ["year"]

    def __str__(self) -> str:
        return f"Class of {self.year}"

    def clean(self) -> None:
        if self._state.adding and self.year not in CLASS_YEARS:
            raise ValidationError({"year": "Write the year in full, as in 2027."})


class Sport(Recorded):
    name = models.CharField(max_length=200)

    history_label = "sport {name}"
    history_name = "name"

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="sport_named_once",
                violation_error_message="There is already a sport of this name.",
            )
        ]

    def __str__(self) -> str:
        return self.name
