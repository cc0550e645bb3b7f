"""Choosing plans to compare, and the comparison."""

from django import forms
from django.db.models import BigIntegerField
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString

from scenarios.access import Permission
from scenarios.models import Plan, Run, Scenario
from scenarios.pages.charts.rows import spread_chart
from scenarios.pages.plans.comparison import comparison_table, recommend
from scenarios.pages.plans.status import PlanStatus, status_of
from scenarios.pages.responses import PageRequest, go_to, is_htmx, page, paged
from scenarios.queries.plans import plan_differences

PLANS_AT_MOST = 8
PLAN_NUMBER = forms.IntegerField(min_value=1, max_value=BigIntegerField.MAX_BIGINT)
PLANS = Plan.objects.select_related("run__scenario")


class ChoiceForm(forms.Form):
    batch = forms.UUIDField(required=False)
    scenario = forms.ModelChoiceField(Scenario.objects.all(), required=False)


@page(Permission.READ)
def compare(request: PageRequest) -> HttpResponse:
    form = ChoiceForm(request.GET)
    if not form.is_valid():
        raise Http404
    if batch := form.cleaned_data["batch"]:
        return _batch(request, list(Run.objects.filter(batch=batch).order_by("pk")))
    plans = _asked_for(request.GET.getlist("plan"))
    if 2 <= len(plans) <= PLANS_AT_MOST and "choose" not in request.GET:
        return _comparison(request, plans, [])
    return _picker(request, plans, form.cleaned_data["scenario"])


def _asked_for(texts: list[str]) -> list[Plan]:
    """Each once, in the order given."""
    try:
        keys = dict.fromkeys(map(PLAN_NUMBER.clean, texts))
        found = PLANS.in_bulk(keys)
        return [found[key] for key in keys]
    except (forms.ValidationError, KeyError):
        raise Http404 from None


def _picker(request: PageRequest, chosen: list[Plan], scenario: Scenario | None) -> HttpResponse:
    others = PLANS.exclude(pk__in=[plan.pk for plan in chosen])
    listed = paged(request, others.filter(run__scenario=scenario) if scenario else others)
    context = {
        "chosen": chosen,
        "plans": [*chosen, *listed],
        "page": listed,
        "scenario": scenario,
        "most": PLANS_AT_MOST,
    }
    return render(request, "plans/choose.html", context)


def _batch(request: PageRequest, runs: list[Run]) -> HttpResponse:
    if not runs:
        raise Http404
    plans = list(PLANS.filter(run__in=runs, parent=None).order_by("run_id"))
    if any(run.is_active for run in runs):
        template = "plans/_waiting.html" if is_htmx(request) else "plans/waiting.html"
        return render(request, template, {"runs": runs, "scenario": runs[0].scenario})
    if is_htmx(request):
        return go_to(request, request.get_full_path())
    solved = {plan.run_id for plan in plans}
    return _comparison(request, plans, [run for run in runs if run.pk not in solved])


def _comparison(request: PageRequest, plans: list[Plan], unsolved: list[Run]) -> HttpResponse:
    columns = [status_of(request.user, plan) for plan in plans]
    scenarios = {each.run.scenario for each in plans} or {unsolved[0].scenario}
    rows = comparison_table(columns) if columns else []
    # There is one "today" only if the plans all start from the same companies.
    starts = {(each.plan.run.scenario.class_year_id, each.audit.pairs_before) for each in columns}
    comparable = len(starts) == 1 and bool(columns[0].audit.flows)
    context = {
        "columns": columns,
        "unsolved": unsolved,
        "scenario": scenarios.pop() if len(scenarios) == 1 else None,
        "no_today": not comparable,
        "charts": _charts(columns, comparable),
        "rows": rows,
        "recommendation": recommend(columns, rows),
        "page": paged(request, plan_differences(request.user, plans), 25),
    }
    return render(request, "plans/compare.html", context)


def _charts(columns: list[PlanStatus], with_today: bool) -> dict[str, SafeString]:
    """For each score's average, a row of dots for today and for each plan."""
    rows: dict[str, dict[str, list[float]]] = {}
    for each in columns:
        for metric in each.audit.metrics:
            if metric.key.startswith("average:") and metric.after.values:
                today = list(metric.before.values.values()) if with_today else []
                own = rows.setdefault(metric.label, {"Today": today} if today else {})
                own[f"{each.plan}: {each.goal.title}"] = list(metric.after.values.values())
    return {title: spread_chart(title, own) for title, own in rows.items()}
