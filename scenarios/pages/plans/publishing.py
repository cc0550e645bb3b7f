"""Signing off and publishing a plan, a class's publications, and putting one into effect."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission, require
from scenarios.models import ClassYear, Publication
from scenarios.operations import publishing
from scenarios.operations.errors import NeedsOverride, Stale
from scenarios.pages.plans import figures, metric_charts
from scenarios.pages.plans.comparison import comparison_table
from scenarios.pages.plans.status import find_plan, render_plan, status_of
from scenarios.pages.responses import FORM, POST, PageRequest, page, paged, posted
from scenarios.queries.publications import override_for
from scenarios.queries.signoff import needs_repair, sign_off
from scenarios.queries.staleness import staleness_of


class PublishForm(forms.Form):
    reason = forms.CharField(required=False, max_length=2000)
    token = forms.CharField(required=False)
    override = forms.BooleanField(required=False)


@page(Permission.READ, methods=FORM)
def publish(request: PageRequest, pk: int) -> HttpResponse:
    plan, form = find_plan(pk), PublishForm(posted(request))
    if form.is_bound:
        require(request.user, Permission.PUBLISH)
    if form.is_valid():
        try:
            publication = publishing.publish_plan(request.actor, plan, **form.cleaned_data)
        except (NeedsOverride, Stale) as error:
            form.add_error(None, str(error))
        else:
            year = publication.class_year_id
            messages.success(request, f"{plan} is now the final plan of the class of {year}.")
            return redirect("publications", year)
    status, review = status_of(request.user, plan), sign_off(request.user, plan)
    context = {
        "form": form,
        "review": review,
        "page": paged(request, review.moves, 25),
        "headlines": figures.headlines(status.audit),
        "charts": metric_charts.charts(status.audit, figures.leading_metrics(status.audit)),
    }
    if review.current and not status.is_final:
        columns = [status_of(request.user, review.current.plan), status]
        context |= {"columns": columns, "rows": comparison_table(columns, ranges=False)}
    return render_plan(request, "publish", status, context)


@page(Permission.READ)
def publications(request: PageRequest, year: int) -> HttpResponse:
    class_year = get_object_or_404(ClassYear, pk=year)
    found = list(class_year.publications.select_related("plan__run__scenario"))
    effects = {each.effective_at: each for each in found if each.effective_at}
    staleness = staleness_of(found[0].plan.run) if found else None
    context = {
        "class_year": class_year,
        "publications": [(each, override_for(request.user, each)) for each in found],
        "staleness": staleness if staleness and needs_repair(found[0].plan, staleness) else None,
        "reversible": effects[max(effects)] if effects else None,
    }
    return render(request, "plans/publications.html", context)


@page(Permission.PUBLISH, methods=POST)
def put_into_effect(request: PageRequest, pk: int) -> HttpResponse:
    publication = get_object_or_404(Publication, pk=pk)
    done = publishing.put_into_effect(request.actor, publication, reason=_reason(request))
    moved = f"{len(done.effect):,} of its students have a new current company"
    messages.success(request, f"Plan {done.plan_id} is in effect: {moved}.")
    return redirect("publications", done.class_year_id)


@page(Permission.PUBLISH, methods=POST)
def reverse_effect(request: PageRequest, pk: int) -> HttpResponse:
    publication = get_object_or_404(Publication, pk=pk)
    done = publishing.reverse_effect(request.actor, publication, reason=_reason(request))
    back = "Its students are back where they were, except any who were moved again since."
    messages.success(request, f"Plan {done.plan_id} is no longer in effect. {back}")
    return redirect("publications", done.class_year_id)


def _reason(request: PageRequest) -> str:
    return request.POST.get("reason", "")
