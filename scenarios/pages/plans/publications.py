"""A class's orders and earlier publications: putting into effect, reversing and withdrawing."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission, Reader, sees_confidential
from scenarios.models import ClassYear, Publication
from scenarios.operations import publishing
from scenarios.operations.errors import Invalid, NeedsOverride
from scenarios.pages.classes.state import state_of
from scenarios.pages.plans.publishing import MAX_TEXT, PublishForm
from scenarios.pages.responses import POST, PageRequest, page
from scenarios.queries.amendments import Readings, amended
from scenarios.queries.orders import not_in_plan, postings_of
from scenarios.queries.publications import override_for
from scenarios.queries.redaction import shown_texts
from scenarios.queries.signoff import effect_objections


@page(Permission.READ)
def publications(request: PageRequest, year: int) -> HttpResponse:
    class_year = get_object_or_404(ClassYear, pk=year)
    found = list(class_year.publications.select_related("plan__run__scenario"))
    current = next((each for each in found if each.is_current), None)
    context = {
        "state": state_of(year),
        "earlier": [(p, override_for(request.user, p)) for p in found if not p.is_current],
        "reversible": next((each for each in found if each.in_effect), None),
    }
    orders = _orders(request.user, current) if current else {}
    return render(request, "plans/publications.html", context | orders)


def _orders(reader: Reader, publication: Publication) -> dict[str, object]:
    postings, readings = postings_of(publication.plan), Readings(publication)
    companies = readings.by_company()
    confidential = sees_confidential(reader)
    objections = [] if publication.in_effect else effect_objections(publication, confidential)
    return {
        "publication": publication,
        "plan": publication.plan,
        "override": override_for(reader, publication),
        "due": [each for each in postings if each.is_due],
        "left": [each for each in postings if each.has_left],
        "unplanned": not_in_plan(publication.plan, postings),
        "changes": amended(readings.previous, publication) if readings.previous else None,
        "unread": [(c.company, r.officer) for c in companies for r in c.readings if not r.read_at],
        "read": [(c.company, r) for c in companies for r in c.readings if r.read_at],
        "no_officer": [each.company for each in companies if not each.readings],
        "objections": shown_texts(objections, confidential),
    }


@page(Permission.PUBLISH, methods=POST)
def put_into_effect(request: PageRequest, pk: int) -> HttpResponse:
    publication, override = get_object_or_404(Publication, pk=pk), "override" in request.POST
    try:
        done = publishing.put_into_effect(
            request.actor, publication, override=override, reason=_reason(request)
        )
    except NeedsOverride as error:
        messages.error(request, str(error))
    else:
        moved = f"Students with a new current company: {len(done.effect):,}."
        messages.success(request, f"Plan {done.plan_id} is in effect. {moved}")
    return redirect("publications", publication.class_year_id)


@page(Permission.PUBLISH, methods=POST)
def reverse_effect(request: PageRequest, pk: int) -> HttpResponse:
    publication = get_object_or_404(Publication, pk=pk)
    done = publishing.reverse_effect(request.actor, publication, reason=_reason(request))
    back = "Its students are back where they were, except any who were moved again since."
    messages.success(request, f"Plan {done.plan_id} is no longer in effect. {back}")
    return redirect("publications", done.class_year_id)


@page(Permission.PUBLISH, methods=POST)
def withdraw(request: PageRequest, pk: int) -> HttpResponse:
    publication = get_object_or_404(Publication, pk=pk)
    done = publishing.withdraw_publication(request.actor, publication, reason=_reason(request))
    messages.success(request, f"Plan {done.plan_id} is withdrawn. Officers are told on their page.")
    return redirect("publications", done.class_year_id)


@page(Permission.PUBLISH, methods=POST)
def set_move_date(request: PageRequest, pk: int) -> HttpResponse:
    publication, form = get_object_or_404(Publication, pk=pk), PublishForm(request.POST)
    if not (form.is_valid() and form.cleaned_data["move_date"]):
        raise Invalid("Give the day of the move, as in 2027-05-31.")
    publishing.set_move_date(request.actor, publication, form.cleaned_data["move_date"])
    return redirect("publications", publication.class_year_id)


def _reason(request: PageRequest) -> str:
    return request.POST.get("reason", "")[:MAX_TEXT]
