"""Every class together, company by company."""

from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import render

from scenarios.access import Permission
from scenarios.models.brigade import current_names
from scenarios.pages.charts.stacks import shade_of, stack_chart
from scenarios.pages.plans.status import find_plan, render_plan, status_of
from scenarios.pages.responses import PageRequest, page
from scenarios.queries.overview import BrigadeView, brigade_view


@dataclass(frozen=True)
class Coverage:
    """How a group is spread over the companies."""

    group: str
    least: int
    most: int
    without: int


@page(Permission.READ)
def as_it_stands(request: PageRequest) -> HttpResponse:
    return render(request, "plans/whole_brigade.html", _context(brigade_view(request.user)))


@page(Permission.READ)
def under_plan(request: PageRequest, pk: int) -> HttpResponse:
    plan = find_plan(pk)
    context = _context(brigade_view(request.user, plan))
    return render_plan(request, "brigade", status_of(request.user, plan), context)


def _context(view: BrigadeView) -> dict[str, object]:
    totals = [company.total for company in view.companies]
    if not any(totals):
        return {}
    names = [f"Class of {each.year}" for each in view.classes]
    groups = zip(view.groups, *(company.counts for company in view.companies), strict=True)
    return {
        "view": view,
        "total": sum(totals),
        "sizes": (min(totals), max(totals)),
        "chart": stack_chart(
            names, {company.number: company.sizes for company in view.companies}, current_names()
        ),
        "legend": [(shade_of(place), each) for place, each in enumerate(view.classes)],
        "coverage": [Coverage(name, min(n), max(n), n.count(0)) for name, *n in groups],
    }
