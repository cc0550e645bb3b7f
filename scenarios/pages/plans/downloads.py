"""A plan, or one company's part of it, as a file. No name that a user typed goes into its name."""

import json

from django.http import Http404, HttpResponse

from scenarios.access import Permission, sees_confidential
from scenarios.files.exports import plan_csv, plan_rows
from scenarios.files.plan_workbook import plan_workbook
from scenarios.models import Plan
from scenarios.pages.plans.rosters import roster_of
from scenarios.pages.plans.status import find_plan, render_plan, status_of
from scenarios.pages.responses import PageRequest, download, page
from scenarios.queries.plans import audit_for
from scenarios.queries.snapshots import assignments_of, snapshot_problem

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


def _file(request: PageRequest, plan: Plan, form: str, company: int | None) -> HttpResponse:
    if form not in CONTENT_TYPES:
        raise Http404
    problem, assignments = snapshot_problem(plan.run), assignments_of(plan)
    year, only = plan.run.scenario.class_year_id, None if company is None else [company]
    if form == "csv":
        content = plan_csv(problem, assignments, only, for_excel=True)
    elif form == "json":
        content = json.dumps(plan_rows(problem, assignments, only), ensure_ascii=False).encode()
    else:
        audit = None if only else audit_for(request.user, plan)
        title, confidential = f"Class of {year}, plan {plan.pk}", sees_confidential(request.user)
        content = plan_workbook(problem, assignments, audit, title, confidential, only)
    part = f"-company-{company}" if only else ""
    return download(content, f"class-{year}-plan-{plan.pk}{part}.{form}", CONTENT_TYPES[form])
