"""A plan's assignments as JSON, CSV or a workbook."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponseBase
from django.utils.cache import get_conditional_response
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.exceptions import NotFound

from scenarios.access import Forbidden, Permission, can, can_see_company, sees_confidential
from scenarios.api.schema import files
from scenarios.api.serializers.plans import AssignmentQuery, AssignmentSerializer
from scenarios.api.views.base import MEDIA_TYPES, BaseViewSet, download
from scenarios.files.exports import plan_csv
from scenarios.files.plan_workbook import plan_workbook
from scenarios.models import Plan, User
from scenarios.models.brigade import current_names
from scenarios.queries.fingerprints import digest
from scenarios.queries.plans import Assignment, audit_for, placements_of
from scenarios.queries.publications import current_publication, published_placements
from scenarios.queries.snapshots import snapshot_problem

documented = extend_schema(
    parameters=[AssignmentQuery],
    responses={
        (200, "application/json"): AssignmentSerializer(many=True),
        **files(MEDIA_TYPES["csv"], MEDIA_TYPES["xlsx"]),
        304: OpenApiResponse(description="The same as the ETag in If-None-Match."),
    },
)


def of_plan(view: BaseViewSet, plan: Plan) -> HttpResponseBase:
    return _answer(view, plan, placements_of(plan), view.query(AssignmentQuery), f"plan-{plan.pk}")


def of_class(view: BaseViewSet, year: int) -> HttpResponseBase:
    query = view.query(AssignmentQuery)
    if not can(view.user, Permission.READ):
        query = _within_own_company(view.user, query)
    publication = current_publication(year)
    if publication is None:
        raise NotFound(f"The class of {year} has no published plan.")
    placements = published_placements(view.user, publication)
    return _answer(view, publication.plan, placements, query, f"class-of-{year}")


def _within_own_company(officer: User, query: dict[str, Any]) -> dict[str, Any]:
    if officer.company_id is None:
        raise Forbidden("Your account names no company yet. Ask an admin to set it.")
    asked = [query[key] for key in ("new_company", "previous_company") if key in query]
    if asked and not any(can_see_company(officer, company) for company in asked):
        raise Forbidden("You may see only the published rosters of your own company.")
    return query if asked else query | {"new_company": officer.company_id}


def _answer(
    view: BaseViewSet, plan: Plan, placements: list[Assignment], query: dict[str, Any], name: str
) -> HttpResponseBase:
    paging = [view.request.query_params.get(key) for key in ("page", "page_size")]
    seen = [
        plan.run.key,
        plan.pk,
        plan.version,
        query,
        paging,
        sees_confidential(view.user),
        repr(current_names()),
    ]
    # Weak, because a workbook's bytes hold the time at which it was written.
    etag = f'W/"{digest(seen)}"'
    response: HttpResponseBase | None = get_conditional_response(view.request, etag)
    if response is None:
        ending = query.pop("format")
        rows = [row for row in placements if query.items() <= vars(row).items()]
        if ending == "json":
            response = view.paged(AssignmentSerializer, rows)
        else:
            response = download(_file(view.user, plan, rows, ending, not query), name, ending)
    response["ETag"] = etag
    return response


def _file(reader: User, plan: Plan, rows: list[Assignment], ending: str, whole: bool) -> bytes:
    problem, companies = snapshot_problem(plan.run), {row.alpha: row.new_company for row in rows}
    if not whole:
        problem = replace(problem, students=tuple(problem.by_alpha[row.alpha] for row in rows))
    if ending == "csv":
        return plan_csv(problem, companies, for_excel=True)
    title = f"Class of {plan.run.scenario.class_year_id}, plan {plan.pk}"
    if not whole:
        return plan_workbook(problem, companies, None, title, companies=set(companies.values()))
    audit = audit_for(reader, plan)
    return plan_workbook(problem, companies, audit, title, sees_confidential(reader))
