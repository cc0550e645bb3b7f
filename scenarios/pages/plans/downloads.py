"""A plan, or one company's part of it, as a file. No name that a user typed goes into its name."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from scenarios.access import Permission
from scenarios.models import Plan
from scenarios.pages.plans.rosters import roster_of
from scenarios.pages.plans.status import find_plan, render_plan, status_of
from scenarios.pages.responses import PageRequest, download, page
from scenarios.queries.downloads import company_workbook, mail_merge, plan_file
from scenarios.queries.orders import postings_of, publication_of
from scenarios.queries.publications import current_publications

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@page(Permission.READ)
def choices(request: PageRequest, pk: int) -> HttpResponse:
    return render_plan(request, "export", status_of(request.user, find_plan(pk)), {})


@page(Permission.READ)
def whole_plan(request: PageRequest, pk: int, form: str) -> HttpResponse:
    return _file(request, find_plan(pk), form, None)


@page(Permission.READ_PUBLISHED)
def one_company(request: PageRequest, pk: int, company: int, form: str) -> HttpResponse:
    plan = find_plan(pk)
    return _file(request, plan, form, roster_of(request.user, plan, company).company)


@page(Permission.READ_PUBLISHED)
def company_orders(request: PageRequest, pk: int, company: int) -> HttpResponse:
    plan = find_plan(pk)
    content = company_workbook(plan, publication_of(plan), roster_of(request.user, plan, company))
    name = f"orders-{plan.run.scenario.class_year_id}-plan-{pk}-company-{company}.xlsx"
    return download(content, name, CONTENT_TYPES["xlsx"])


@page(Permission.READ)
def for_mail_merge(request: PageRequest, pk: int) -> HttpResponse:
    publication = get_object_or_404(current_publications(), pk=pk)
    name = f"mail-merge-{publication.class_year_id}-plan-{publication.plan_id}.csv"
    return download(mail_merge(request.user, publication), name, CONTENT_TYPES["csv"])


def _file(request: PageRequest, plan: Plan, form: str, company: int | None) -> HttpResponse:
    if form not in CONTENT_TYPES:
        raise Http404
    year, only = plan.run.scenario.class_year_id, None if company is None else [company]
    postings = [each for each in postings_of(plan) if company in (None, each.new_company)]
    content = plan_file(request.user, plan, postings, form, only)
    part = f"-company-{company}" if only else ""
    return download(content, f"class-{year}-plan-{plan.pk}{part}.{form}", CONTENT_TYPES[form])
