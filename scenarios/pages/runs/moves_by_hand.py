"""Before a new run forgets moves made by hand, the planner is asked."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scenarios.access import Permission
from scenarios.models import Scenario
from scenarios.operations.runs import start_comparison, start_run
from scenarios.pages.responses import FORM, PageRequest, page
from scenarios.queries.identities import register
from scenarios.queries.repairs import moves_not_pinned


def solve(
    request: PageRequest, scenario: Scenario, compare: bool, keep_moves: bool | None = None
) -> HttpResponse:
    if keep_moves is None and moves_not_pinned(scenario):
        query = {"compare": 1} if compare else None
        return redirect(reverse("scenario-solve", args=[scenario.pk], query=query))
    if compare:
        also = {"alike", scenario.goal} - {"repair"}
        runs = start_comparison(request.actor, scenario, keep_moves=keep_moves, also=sorted(also))
        batch = runs[0].batch
        return redirect(reverse("compare", query={"batch": str(batch)}))
    return redirect("run-progress", start_run(request.actor, scenario, keep_moves=keep_moves).pk)


@page(Permission.PLAN, methods=FORM)
def ask(request: PageRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(Scenario, pk=pk)
    if request.method == "POST":
        keep = {"yes": True, "no": False}.get(request.POST.get("keep_moves", ""))
        return solve(request, scenario, "compare" in request.GET, keep)
    people = register().by_alpha
    moves = [(people[alpha], company) for alpha, company in moves_not_pinned(scenario).items()]
    if not moves:
        return redirect("scenario", pk)
    return render(request, "runs/moves_by_hand.html", {"scenario": scenario, "moves": moves})
