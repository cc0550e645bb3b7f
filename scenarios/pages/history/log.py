"""The portal-wide log, with its filters and its export."""

from datetime import date, datetime, time
from typing import Any

from django import forms
from django.http import HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from scenarios.access import Permission, Reader
from scenarios.history.export import history_csv
from scenarios.history.log import Timeline, portal_log
from scenarios.models import Channel, Scenario
from scenarios.pages.history.timelines import page_of
from scenarios.pages.history.versions import validate_year
from scenarios.pages.responses import PageRequest, page

ANY = [("", "Any")]
KINDS = {
    "student": "Students",
    "athlete": "Team places",
    "pair": "Pairs",
    "company": "Companies",
    "scenario": "Scenario settings",
    "tolerance": "Rules",
    "pin": "Pins",
    "run": "Runs",
    "edit": "Moves by hand",
    "publication": "Publications",
    "user": "Users",
}
DAY = forms.DateInput({"type": "date"})


class FilterForm(forms.Form):
    text = forms.CharField(label="Words or alpha", required=False, widget=forms.SearchInput)
    username = forms.CharField(label="Who", required=False)
    channel = forms.ChoiceField(label="Through", choices=ANY + Channel.choices, required=False)
    kind = forms.ChoiceField(label="About", choices=[*ANY, *KINDS.items()], required=False)
    scenario = forms.ModelChoiceField(Scenario.objects.all(), required=False, empty_label="Any")
    since = forms.DateField(label="From", required=False, widget=DAY, validators=[validate_year])
    until = forms.DateField(label="To", required=False, widget=DAY, validators=[validate_year])

    def timeline(self, reader: Reader) -> Timeline:
        filters: dict[str, Any] = dict(self.cleaned_data)
        filters["scenario"] = filters["scenario"] and filters["scenario"].pk
        filters["since"] = _moment(filters["since"], time.min)
        filters["until"] = _moment(filters["until"], time.max)
        return portal_log(reader, **filters)


@page(Permission.READ)
def log(request: PageRequest) -> HttpResponse:
    form = FilterForm(request.GET)
    context = {}
    if form.is_valid():
        # These filters can match one of a run's entries and not the one that started it.
        is_exact = any(form.cleaned_data[name] for name in ("text", "channel", "since", "until"))
        context = page_of(request, form.timeline(request.user), fold=not is_exact)
    return render(request, "history/log.html", {"form": form, **context})


@page(Permission.READ)
def export(request: PageRequest) -> HttpResponseBase:
    form = FilterForm(request.GET)
    if not form.is_valid():
        return redirect(reverse("history", query=request.GET))
    content = history_csv(form.timeline(request.user), with_rows="rows" in request.GET)
    headers = {"Content-Disposition": 'attachment; filename="history.csv"'}
    return StreamingHttpResponse(content, "text/csv; charset=utf-8", headers=headers)


def _moment(day: date | None, hour: time) -> datetime | None:
    return timezone.make_aware(datetime.combine(day, hour)) if day else None
