"""Who joins and who leaves each company, to read and to print."""

from collections.abc import Iterable

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission, Reader, can
from scenarios.models import Plan, Publication, Role, User
from scenarios.operations.signoff import mark_as_read
from scenarios.pages.classes.state import class_states
from scenarios.pages.plans.status import find_plan
from scenarios.pages.responses import POST, PageRequest, page
from scenarios.queries.amendments import Readings
from scenarios.queries.orders import (
    CompanyRoster,
    company_roster,
    company_rosters,
    confined_to,
    postings_of,
    publication_of,
)
from scenarios.queries.publications import current_publications
from scenarios.queries.snapshots import snapshot_problem


@page(Permission.READ_PUBLISHED)
def published(request: PageRequest) -> HttpResponse:
    publications = current_publications().filter(class_year__graduated=False)
    context = {"company": request.user.company_id, "own": _own_orders(request.user, publications)}
    if not can(request.user, Permission.READ):
        return render(request, "plans/own_rosters.html", context | {"withdrawn": _withdrawn()})
    states = [state for state in class_states() if not state.graduated]
    everyone = {
        "publications": [(each.publication, each.readings) for each in states if each.publication],
        "waiting": [each for each in states if not each.publication],
    }
    return render(request, "plans/rosters.html", context | everyone)


def _own_orders(user: User, publications: Iterable[Publication]) -> list[dict[str, object]]:
    found: list[dict[str, object]] = []
    if user.company_id is not None and Role.OFFICER in user.roles:
        for each in publications:
            roster, status = (
                company_roster(user, each.plan, user.company_id),
                Readings(each).of(user),
            )
            if roster or status.changes:
                found.append({"publication": each, "roster": roster, "status": status})
    return found


def _withdrawn() -> list[Publication]:
    """Each class's latest publication, where that has been withdrawn."""
    published = Publication.objects.filter(class_year__graduated=False).defer("stored_effect")
    latest = {each.class_year_id: each for each in published.order_by("pk")}
    return [each for each in latest.values() if each.withdrawn_at]


@page(Permission.READ_PUBLISHED, methods=POST)
def read(request: PageRequest, pk: int) -> HttpResponse:
    mark_as_read(request.actor, get_object_or_404(Publication, pk=pk))
    messages.success(request, "The approver can see that you have read these orders.")
    return redirect("rosters")


@page(Permission.READ_PUBLISHED)
def notices(request: PageRequest, pk: int, company: int | None = None) -> HttpResponse:
    """One for each student whom the publication moves into or out of the company, or any."""
    confined_to(request.user, [company])
    publication = get_object_or_404(current_publications(), pk=pk)
    moved = [
        each
        for each in postings_of(publication.plan)
        if each.moves
        and not each.has_left
        and (not company or company in (each.source, each.new_company))
    ]
    # The company that a student leaves hands out their notice.
    moved.sort(key=lambda each: each.source or 0)
    context = {"publication": publication, "company": company, "postings": moved}
    return render(request, "plans/notices.html", context)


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
    if company not in snapshot_problem(plan.run).companies and not roster:
        raise Http404
    return roster


def _sheets(
    request: PageRequest, plan: Plan, rosters: list[CompanyRoster], company: int | None
) -> HttpResponse:
    publication = publication_of(plan)
    context = {"plan": plan, "publication": publication, "rosters": rosters, "company": company}
    return render(request, "plans/sheets.html", context)
