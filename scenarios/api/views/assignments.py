"""A plan's assignments, and a class's orders, as JSON, CSV or a workbook."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponseBase
from django.utils.cache import get_conditional_response
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.serializers import Serializer

from scenarios.access import sees_confidential
from scenarios.api.schema import files
from scenarios.api.serializers.orders import AssignmentQuery, OrderSerializer, PostingSerializer
from scenarios.api.views.base import MEDIA_TYPES, BaseViewSet, download
from scenarios.models import Plan, Publication, User
from scenarios.models.brigade import current_names
from scenarios.queries.downloads import orders_file, plan_file
from scenarios.queries.fingerprints import digest
from scenarios.queries.orders import Posting, confined_to, postings_of
from scenarios.queries.publications import current_publication


def documented(serializer: type[Serializer] = PostingSerializer) -> Callable[[Any], Any]:
    return extend_schema(
        parameters=[AssignmentQuery],
        responses={
            (200, "application/json"): serializer(many=True),
            **files(MEDIA_TYPES["csv"], MEDIA_TYPES["xlsx"]),
            304: OpenApiResponse(description="The same as the ETag in If-None-Match."),
        },
    )


def of_plan(view: BaseViewSet, plan: Plan) -> HttpResponseBase:
    return _assignments(view, plan, view.query(AssignmentQuery), f"plan-{plan.pk}")


def of_class(view: BaseViewSet, year: int) -> HttpResponseBase:
    query = view.query(AssignmentQuery)
    if own := _only_company(view.user, query):
        query["new_company"] = own
    return _assignments(view, _publication(year).plan, query, f"class-of-{year}")


def orders_of_class(view: BaseViewSet, year: int) -> HttpResponseBase:
    query = view.query(AssignmentQuery)
    own, publication = _only_company(view.user, query), _publication(year)
    if "previous_company" in query:
        query["source"] = query.pop("previous_company")
    due = [
        each
        for each in _matching(publication.plan, query)
        if each.is_due and (own is None or own in (each.source, each.new_company))
    ]
    rows = [each for each in due if own in (None, each.new_company)]
    return _answer(
        view,
        [publication.pk, own, due],
        lambda: view.paged(OrderSerializer, [_order(each) for each in rows]),
        lambda ending: download(
            orders_file(publication, due, ending, own), f"orders-{year}", ending
        ),
    )


def _order(posting: Posting) -> dict[str, Any]:
    return vars(posting) | {"from": posting.source, "to": posting.new_company}


def _publication(year: int) -> Publication:
    publication = current_publication(year)
    if publication is None:
        raise NotFound(f"The class of {year} has no published plan.")
    return publication


def _only_company(user: User, query: dict[str, Any]) -> int | None:
    """An officer's own company, unless the query already keeps to it."""
    asked = [query[key] for key in ("new_company", "previous_company") if key in query]
    own = confined_to(user, asked)
    return None if asked else own


def _matching(plan: Plan, query: dict[str, Any]) -> list[Posting]:
    wanted = {key: value for key, value in query.items() if key != "format"}
    return [row for row in postings_of(plan) if wanted.items() <= vars(row).items()]


def _assignments(
    view: BaseViewSet, plan: Plan, query: dict[str, Any], name: str
) -> HttpResponseBase:
    rows = _matching(plan, query)
    companies = None if query.keys() == {"format"} else {row.new_company for row in rows}
    shown = [(row.alpha, row.name, row.has_left) for row in rows]
    return _answer(
        view,
        [plan.run.key, plan.pk, plan.version, query, shown],
        lambda: view.paged(PostingSerializer, rows),
        lambda ending: download(plan_file(view.user, plan, rows, ending, companies), name, ending),
    )


def _answer(
    view: BaseViewSet,
    content: object,
    as_json: Callable[[], HttpResponseBase],
    as_file: Callable[[str], HttpResponseBase],
) -> HttpResponseBase:
    """`content` is whatever the answer is made from."""
    ending = view.query(AssignmentQuery)["format"]
    paging = [view.request.query_params.get(key) for key in ("page", "page_size")]
    seen = [content, ending, paging, sees_confidential(view.user), repr(current_names())]
    # Weak, because a workbook's bytes hold the time at which it was written.
    etag = f'W/"{digest(seen)}"'
    response: HttpResponseBase | None = get_conditional_response(view.request, etag)
    if response is None:
        response = as_json() if ending == "json" else as_file(ending)
    response["ETag"] = etag
    return response
