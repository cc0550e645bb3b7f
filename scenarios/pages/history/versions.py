"""A scenario as of any moment, what differs between two moments, and restoring one."""

from datetime import date

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission
from scenarios.history.entries import visible_events
from scenarios.history.fields import FieldChange, field_changes
from scenarios.history.versions import AsOf, compare_versions, scenario_as_of
from scenarios.models import Scenario
from scenarios.models.brigade import current_names
from scenarios.models.recorded import Row
from scenarios.models.scenario import OPTION_FIELDS
from scenarios.operations.errors import Invalid
from scenarios.operations.scenarios import restore_scenario
from scenarios.pages.responses import POST, PageRequest, page
from scenarios.queries.differences import pin_text
from solver.goals import GOALS

NO_MOMENT = "Choose an entry of the history, or give a date and a time."
ID_DIGITS = 18


def validate_year(day: date) -> None:
    """At the ends of the calendar, a time cannot be put into another zone."""
    if not 1900 <= day.year <= 2999:
        raise forms.ValidationError("Give a year from 1900 to 2999.")


class AsOfField(forms.DateTimeField):
    """The number of a history entry, or a date and a time."""

    def clean(self, value: str | None) -> AsOf:
        if value and value.isdecimal() and len(value) <= ID_DIGITS:
            return int(value)
        moment = super().clean(value)
        validate_year(moment)
        # Entries are listed to the minute, so a time without seconds takes in its whole minute.
        whole_minute = not moment.second and not moment.microsecond
        return moment.replace(second=59, microsecond=999_999) if whole_minute else moment


class RestoreForm(forms.Form):
    moment = AsOfField()
    version = forms.IntegerField()
    reason = forms.CharField(required=False)


@page(Permission.READ)
def as_of(request: PageRequest, pk: int) -> HttpResponse:
    scenario, moment = get_object_or_404(Scenario, pk=pk), _moment(request, "moment")
    state = scenario_as_of(request.user, scenario, moment)
    context = {"scenario": scenario, "moment": _named(request, moment), "state": state}
    if state:
        context |= {
            "goal": GOALS[state.settings["goal"]],
            "settings": _settings(state.settings),
            "pins": [pin_text(pin, current_names()) for pin in state.pins],
            "changes": compare_versions(request.user, scenario, moment, scenario.version),
        }
    return render(request, "history/as_of.html", context)


@page(Permission.READ)
def compare(request: PageRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(Scenario, pk=pk)
    first, second = _moment(request, "first"), _moment(request, "second")
    context = {
        "scenario": scenario,
        "first": _named(request, first),
        "second": _named(request, second),
        "changes": compare_versions(request.user, scenario, first, second),
    }
    return render(request, "history/compare.html", context)


@page(Permission.PLAN, methods=POST)
def restore(request: PageRequest, pk: int) -> HttpResponse:
    scenario, form = get_object_or_404(Scenario, pk=pk), RestoreForm(request.POST)
    if not form.is_valid():
        raise Invalid(NO_MOMENT)
    restore_scenario(request.actor, scenario, **form.cleaned_data)
    messages.success(request, "The scenario is restored. The history keeps what it replaced.")
    return redirect("scenario-history", pk)


def _moment(request: PageRequest, name: str) -> AsOf:
    try:
        return AsOfField().clean(request.GET.get(name))
    except forms.ValidationError:
        raise Invalid(NO_MOMENT) from None


def _named(request: PageRequest, moment: AsOf) -> dict[str, object]:
    """For a heading: the time, and the entry's number if the moment is one."""
    if not isinstance(moment, int):
        return {"at": moment, "value": moment.isoformat()}
    at = visible_events(request.user).filter(pk=moment).values_list("at", flat=True).first()
    return {"at": at, "entry": moment, "value": moment}


def _settings(row: Row) -> list[FieldChange]:
    """Without the goal, which leads the list, and with the advanced ones last."""
    found = [each for each in field_changes("scenario", {}, row) if each.field != "goal"]
    return sorted(found, key=lambda each: each.field in OPTION_FIELDS)
