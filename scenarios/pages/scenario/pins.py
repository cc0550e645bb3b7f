"""A scenario's rules about single students: pins, and the waivers that a fix has made."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission
from scenarios.models import Pin, Scenario, Waiver
from scenarios.operations import rules
from scenarios.operations.pin_files import import_pins
from scenarios.pages.importing.forms import TableForm, file_errors_into
from scenarios.pages.responses import FORM, POST, PageRequest, errors_into, page, paged, posted
from scenarios.pages.scenario.forms import PinForm


@page(Permission.READ, methods=FORM)
def pins(request: PageRequest, pk: int) -> HttpResponse:
    scenario, form = get_object_or_404(Scenario, pk=pk), PinForm(posted(request))
    if form.is_bound:
        request.actor.require(Permission.PLAN)
    if form.is_valid():
        with errors_into(form):
            rules.add_pins(request.actor, scenario, [form.pin], reason=form.cleaned_data["reason"])
            messages.success(request, f"{form.cleaned_data['student']} is pinned.")
            return redirect("scenario-pins", pk)
    context = {
        "scenario": scenario,
        "form": form,
        "editable": request.actor.can(Permission.PLAN) and not scenario.archived,
        "page": paged(request, scenario.pins.select_related("student").order_by("-pk")),
        "waivers": scenario.waivers.visible_to(request.user).select_related("student", "partner"),
    }
    return render(request, "scenario/pins.html", context)


@page(Permission.PLAN, methods=FORM)
def upload_pins(request: PageRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(Scenario, pk=pk)
    form = TableForm(posted(request), request.FILES or None)
    if form.is_valid():
        with file_errors_into(form):
            count, warnings = import_pins(request.actor, scenario, **form.cleaned_data)
            messages.success(request, f"Pinned {count:,} student{'s' * (count != 1)}.")
            for warning in warnings:
                messages.warning(request, warning)
            return redirect("scenario-pins", pk)
    return render(request, "scenario/upload_pins.html", {"scenario": scenario, "form": form})


@page(Permission.PLAN, methods=POST)
def remove_pin(request: PageRequest, pk: int) -> HttpResponse:
    scenario = rules.remove_pin(request.actor, get_object_or_404(Pin, pk=pk))
    messages.success(request, "The pin is removed.")
    return redirect("scenario-pins", scenario.pk)


@page(Permission.PLAN, methods=POST)
def remove_waiver(request: PageRequest, pk: int) -> HttpResponse:
    waiver = get_object_or_404(Waiver.objects.visible_to(request.user), pk=pk)
    scenario = rules.remove_waiver(request.actor, waiver)
    messages.success(request, "The waiver is removed, so its rule holds again.")
    return redirect("scenario-pins", scenario.pk)
