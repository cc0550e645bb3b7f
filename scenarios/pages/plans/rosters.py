"""Who joins and who leaves each company, to read and to print."""

from django.http import Http404, HttpResponse
from django.shortcuts import render

from scenarios.access import Permission, Reader, can
from scenarios.models import ClassYear, Plan
from scenarios.pages.plans.status import find_plan
from scenarios.pages.responses import PageRequest, page
from scenarios.queries.publications import (
    CompanyRoster,
    company_roster,
    company_rosters,
    current_publications,
)
from scenarios.queries.snapshots import snapshot_problem


@page(Permission.READ_PUBLISHED)
def published(request: PageRequest) -> HttpResponse:
    publications = list(current_publications())
    if not can(request.user, Permission.READ):
        own = request.user.company_id
        rosters = (
            []
            if own is None
            else [(each, company_roster(request.user, each.plan, own)) for each in publications]
        )
        mine = [(each, roster) for each, roster in rosters if roster.incoming or roster.outgoing]
        return render(request, "plans/own_rosters.html", {"company": own, "rosters": mine})
    context = {
        "publications": [(p, snapshot_problem(p.plan.run).companies) for p in publications],
        "waiting": ClassYear.objects.filter(graduated=False, publications=None),
    }
    return render(request, "plans/rosters.html", context)


@page(Permission.READ_PUBLISHED)
def one_company(request: PageRequest, pk: int, company: int) -> HttpResponse:
    plan = find_plan(pk)
    return _sheets(request, plan, [roster_of(request.user, plan, company)], company)


@page(Permission.READ)
def every_company(request: PageRequest, pk: int) -> HttpResponse:
    plan = find_plan(pk)
    return _sheets(request, plan, company_rosters(request.user, plan), None)


def roster_of(reader: Reader, plan: Plan, company: int) -> CompanyRoster:
    roster = company_roster(reader, plan, company)
    if company not in snapshot_problem(plan.run).companies and not roster.outgoing:
        raise Http404
    return roster


def _sheets(
    request: PageRequest, plan: Plan, rosters: list[CompanyRoster], company: int | None
) -> HttpResponse:
    publication = plan.publications.first()
    context = {"plan": plan, "publication": publication, "rosters": rosters, "company": company}
    return render(request, "plans/sheets.html", context)
