"""Every plan, by name."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from scenarios.access import Permission
from scenarios.models import ClassYear, Plan
from scenarios.operations.edits import rename_plan
from scenarios.pages.plans.status import find_plan
from scenarios.pages.responses import POST, PageRequest, page, paged
from scenarios.queries.orders import publication_of
from scenarios.queries.staleness import staleness_by_run


@page(Permission.READ)
def plans(request: PageRequest) -> HttpResponse:
    years = list(ClassYear.objects.values_list("year", flat=True))
    chosen = next((year for year in years if str(year) == request.GET.get("class")), None)
    found = Plan.objects.select_related("run__scenario").defer("run__log")
    if chosen:
        found = found.filter(run__scenario__class_year=chosen)
    shown = paged(request, found.prefetch_related("publications", "submissions"), 25)
    stale = staleness_by_run({plan.run for plan in shown})
    rows = [
        (plan, publication_of(plan), next(iter(plan.submissions.all()), None), stale[plan.run_id])
        for plan in shown
    ]
    context = {"page": shown, "rows": rows, "years": years, "chosen": chosen}
    return render(request, "plans/plans.html", context)


@page(Permission.PLAN, methods=POST)
def rename(request: PageRequest, pk: int) -> HttpResponse:
    plan = rename_plan(request.actor, find_plan(pk), request.POST.get("name", ""))
    messages.success(request, f"{plan} is now called {plan.title}.")
    return redirect("plan", pk)
