"""Battalions, companies, classes and sports.

The first three have their numbers as keys, so `student.company_id` is the company's number.
"""

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models.functions import Lower

from scenarios.models.recorded import Recorded
from scenarios.models.validators import LARGEST_NUMBER


class Battalion(Recorded):
    number = models.PositiveIntegerField(
        primary_key=True, validators=[MaxValueValidator(LARGEST_NUMBER)]
    )
    name = models.CharField(max_length=100, blank=True)

    history_label = "battalion {number}"

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"Battalion {self.number}"


class Company(Recorded):
    number = models.PositiveIntegerField(
        primary_key=True, validators=[MaxValueValidator(LARGEST_NUMBER)]
    )
    name = models.CharField(max_length=100, blank=True)
    battalion = models.ForeignKey(Battalion, models.PROTECT, related_name="companies")
    active = models.BooleanField(default=True, help_text="Plans fill only active companies.")

    history_label = "company {number}"

    class Meta:
        verbose_name_plural = "companies"
        ordering = ["number"]

    def __str__(self) -> str:
        return f"Company {self.number}"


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
