"""Listing, creating, cloning and archiving scenarios, and their rules files."""

from typing import Any

from django.contrib import messages
from django.db.models import Count, Max, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify

from scenarios.access import Permission
from scenarios.files.blind import with_forbidden
from scenarios.models import ClassYear, Run, Scenario
from scenarios.operations import scenarios as operations
from scenarios.operations.checks import fresh
from scenarios.operations.errors import Invalid, Stale
from scenarios.operations.imports import Source
from scenarios.operations.rules_files import import_rules
from scenarios.pages.responses import (
    FORM,
    POST,
    PageRequest,
    download,
    errors_into,
    page,
    paged,
    posted,
)
from scenarios.pages.scenario.forms import TIGHTNESS, NewScenarioForm, RulesFileForm
from scenarios.pages.scenario.goal_choices import FIRST_GOAL
from scenarios.queries.brigade import current_brigade
from scenarios.queries.problems import scenario_problem
from scenarios.queries.rules_files import export_rules
from solver import Problem
from solver.goals import has_wishes


@page(Permission.READ)
def scenarios(request: PageRequest) -> HttpResponse:
    archived, years = (
        "archived" in request.GET,
        list(ClassYear.objects.values_list("pk", flat=True)),
    )
    year = next((year for year in years if str(year) == request.GET.get("class")), None)
    found = Scenario.objects.filter(archived=archived, class_year__in=[year] if year else years)
    own = Q(runs__study=None)
    counted = found.annotate(run_count=Count("runs", filter=own), latest=Max("runs", filter=own))
    shown = paged(request, counted.order_by("class_year__graduated", "class_year", "-pk"))
    runs = Run.objects.defer("log").in_bulk([each.latest for each in shown])
    context = {
        "page": shown,
        "rows": [(each, runs.get(each.latest)) for each in shown],
        "archived": archived,
        "year": year,
        "years": years,
    }
    return render(request, "scenario/scenarios.html", context)


@page(Permission.PLAN, methods=FORM)
def new(request: PageRequest) -> HttpResponse:
    year = request.GET.get("class", "")
    initial = {"class_year": year, "name": f"Reassignment of {year}" if year.isdigit() else ""}
    form = NewScenarioForm(posted(request), request.FILES or None, initial=initial)
    if form.is_valid():
        with errors_into(form):
            return redirect("scenario", _create(request, **form.cleaned_data).pk)
    context = {
        "form": form,
        "tightnesses": TIGHTNESS,
        "has_classes": ClassYear.objects.exists(),
    }
    return render(request, "scenario/new.html", context)


@page(Permission.PLAN, methods=POST)
def clone(request: PageRequest, pk: int) -> HttpResponse:
    copy = operations.clone_scenario(request.actor, get_object_or_404(Scenario, pk=pk))
    messages.success(request, "This is the copy. Change it freely: the original stays as it is.")
    return redirect("scenario", copy.pk)


@page(Permission.PLAN, methods=POST)
def archive(request: PageRequest, pk: int) -> HttpResponse:
    archived = request.POST.get("archived") == "yes"
    operations.archive_scenario(request.actor, get_object_or_404(Scenario, pk=pk), archived)
    return redirect("scenario", pk)


@page(Permission.READ)
def export_file(request: PageRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Scenario, pk=pk)
    name = f"{slugify(found.name)[:80] or 'rules'}.toml"
    return download(export_rules(request.user, found), name, "application/toml; charset=utf-8")


@page(Permission.PLAN, methods=FORM)
def import_file(request: PageRequest, pk: int) -> HttpResponse:
    found, changes = get_object_or_404(Scenario, pk=pk), None
    form = RulesFileForm(posted(request), request.FILES or None)
    if form.is_valid():
        with errors_into(form):
            try:
                _take_rules(
                    request, found, form.cleaned_data["rules_file"], form.cleaned_data["version"]
                )
                return redirect("scenario", pk)
            except Stale as error:
                changes = error.entries
    context = {"scenario": found, "form": form, "colleagues_changes": changes}
    return render(request, "scenario/import.html", context)


def _create(
    request: PageRequest, tightness: str, rules_file: Source | None, **values: Any
) -> Scenario:
    values["goal"] = values["goal"] or FIRST_GOAL
    values["weights"] = _starting_weights(values["class_year"], values["blind"])
    with request.actor.recording(f"Created scenario {values['name']}"):
        created = operations.create_scenario(
            request.actor, values, rules=() if rules_file else None, tightness=tightness
        )
        if rules_file:
            _take_rules(request, created, rules_file)
            _settle_rules_file(request, fresh(created), values["blind"])
    return created


def _settle_rules_file(request: PageRequest, scenario: Scenario, refused: list[str]) -> None:
    """A rules file cannot overrule the user's "no". If it has wishes, they are the goal."""
    blind = list(dict.fromkeys([*scenario.blind, *refused]))
    for rule in scenario_problem(scenario).rules:
        if rule.column in refused:
            cause = f"The file has a rule on {rule.column}, which you said the plan may not use."
            raise Invalid(f"{cause} Remove the rule, or answer yes.", field="rules_file")
    goal = "wishes" if has_wishes(scenario_problem(scenario)) else scenario.goal
    operations.update_scenario(request.actor, scenario, {"blind": blind, "goal": goal})


def _starting_weights(year: int, blind: list[str]) -> dict[str, float]:
    """The usual ones, less a score that nobody has, which would only bring a warning."""
    brigade = current_brigade()
    problem = Problem(
        brigade.students(year), (), blind=with_forbidden(blind), confidential=brigade.confidential
    )
    return problem.balanced_scores or problem.weights


def _take_rules(
    request: PageRequest, into: Scenario, file: Source, version: int | None = None
) -> None:
    try:
        warnings = import_rules(request.actor, into, file.data, file.name, version=version)
    except Invalid as error:
        raise Invalid(str(error), field="rules_file") from None
    messages.success(request, f"The rules are now those of {file.name}.")
    for warning in warnings:
        messages.warning(request, warning)
