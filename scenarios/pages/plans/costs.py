"""What a plan's rules and wishes cost, and the trade-off between two wishes."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from scenarios.access import Permission
from scenarios.operations import studies
from scenarios.pages.charts.trade_offs import trade_off_chart
from scenarios.pages.plans.status import find_plan, render_plan, status_of
from scenarios.pages.responses import POST, PageRequest, is_htmx, page
from scenarios.queries.studies.comparing import REPEATS
from scenarios.queries.studies.costs import MOST_QUESTIONS, costs_of, costs_study, inquiry_for
from scenarios.queries.studies.parts import seconds_each
from scenarios.queries.studies.trade_offs import ENDS, POINTS_BETWEEN, tradable_parts, trade_offs_of


@page(Permission.READ)
def costs(request: PageRequest, pk: int) -> HttpResponse:
    plan = find_plan(pk)
    inquiry, study = inquiry_for(request.user, plan.run), costs_study(plan.run)
    found, curves = costs_of(inquiry, study) if study else [], trade_offs_of(inquiry)
    findings = [cost.finding for cost in found]
    context = {
        "plan": plan,
        "inquiry": inquiry,
        "costs": found,
        "left": findings.count("waiting"),
        "unanswered": "not solved" in findings,
        "curves": [(each, trade_off_chart(each) if each.points else "") for each in curves],
        "waiting": "waiting" in findings or any(each.waiting for each in curves),
        "tradable": tradable_parts(inquiry),
        "may_ask": request.actor.can(Permission.PLAN) and not plan.run.scenario.archived,
        "most_runs": min(len(inquiry.questions), MOST_QUESTIONS) + REPEATS * inquiry.needs_repeats,
        "most_points": len(ENDS) + POINTS_BETWEEN,
        "seconds": seconds_each(plan.run),
    }
    if is_htmx(request):
        return render(request, "plans/_costs.html", context)
    return render_plan(request, "costs", status_of(request.user, plan), context)


@page(Permission.PLAN, methods=POST)
def ask(request: PageRequest, pk: int) -> HttpResponse:
    studies.ask_costs(request.actor, find_plan(pk).run)
    return redirect("plan-costs", pk)


@page(Permission.PLAN, methods=POST)
def draw(request: PageRequest, pk: int) -> HttpResponse:
    first, second = (request.POST.get(end, "") for end in ENDS)
    studies.ask_trade_off(request.actor, find_plan(pk).run, first, second)
    return redirect("plan-costs", pk)


@page(Permission.PLAN, methods=POST)
def stop(request: PageRequest, pk: int) -> HttpResponse:
    studies.stop_studies(request.actor, find_plan(pk).run)
    return redirect("plan-costs", pk)


@page(Permission.PLAN, methods=POST)
def open_point(request: PageRequest, pk: int, trade_off: int) -> HttpResponse:
    point = request.POST.get("point", "")
    plan = studies.open_point(request.actor, find_plan(pk).run, trade_off, point)
    return redirect("plan", plan.pk)
