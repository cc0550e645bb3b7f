"""A plan as the roster that came in, with one more column."""

from django.http import Http404, HttpResponse

from scenarios.access import Permission
from scenarios.pages.plans.downloads import CONTENT_TYPES
from scenarios.pages.plans.status import find_plan
from scenarios.pages.responses import PageRequest, download, page
from scenarios.queries.own_columns import own_columns_file


@page(Permission.READ)
def own_columns(request: PageRequest, pk: int, form: str) -> HttpResponse:
    if form not in ("csv", "xlsx"):
        raise Http404
    plan = find_plan(pk)
    name = f"roster-{plan.run.scenario.class_year_id}-plan-{pk}.{form}"
    return download(own_columns_file(request.user, plan, form), name, CONTENT_TYPES[form])
