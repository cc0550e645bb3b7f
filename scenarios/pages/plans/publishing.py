"""A plan's sign-off: submitting it, and returning or publishing it."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from scenarios.access import Permission, require
from scenarios.operations.errors import NeedsOverride, Stale
from scenarios.operations.publishing import must_not_approve, publish_plan
from scenarios.operations.signoff import return_plan, submit_plan
from scenarios.pages.plans import evenness, figures
from scenarios.pages.plans.comparison import comparison_table
from scenarios.pages.plans.status import find_plan, render_plan, status_of
from scenarios.pages.responses import FORM, POST, PageRequest, page, paged, posted
from scenarios.queries.orders import postings_of
from scenarios.queries.rounds import Rounds
from scenarios.queries.signoff import sign_off
from scenarios.queries.submissions import latest_submission

MAX_TEXT = 2000


class PublishForm(forms.Form):
    move_date = forms.DateField(
        label="The students move on",
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        help_text="It goes on the orders and the notices. You can set it later.",
    )
    reason = forms.CharField(required=False, max_length=MAX_TEXT)
    token = forms.CharField(required=False)
    override = forms.BooleanField(required=False)


@page(Permission.READ, methods=FORM)
def publish(request: PageRequest, pk: int) -> HttpResponse:
    plan, form = find_plan(pk), PublishForm(posted(request))
    year = plan.run.scenario.class_year_id
    if form.is_bound:
        require(request.user, Permission.PUBLISH)
    if form.is_valid():
        try:
            publish_plan(request.actor, plan, **form.cleaned_data)
        except (NeedsOverride, Stale) as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, f"{plan} is now the final plan of the class of {year}.")
            return redirect("publications", year)
    status, review = status_of(request.user, plan), sign_off(request.user, plan)
    if review.current and not review.current.in_effect:
        form.initial["move_date"] = review.current.move_date
    context = {
        "form": form,
        "review": review,
        "submission": latest_submission(request.user, plan),
        "own_work": must_not_approve(request.actor, plan),
        "amendment": Rounds(year).next_amendment(plan.run_id),
        "due": sum(each.is_due for each in postings_of(plan)),
        "page": paged(request, review.moves, 25),
        "headlines": figures.headlines(status.audit),
        "panels": evenness.panels(status.audit),
    }
    if review.current and not status.is_final:
        columns = [status_of(request.user, review.current.plan), status]
        context |= {"columns": columns, "rows": comparison_table(columns)}
        context["old_roster"] = columns[0].staleness.roster
    return render_plan(request, "publish", status, context)


@page(Permission.PLAN, methods=POST)
def submit(request: PageRequest, pk: int) -> HttpResponse:
    submit_plan(request.actor, find_plan(pk), note=request.POST.get("note", "")[:MAX_TEXT])
    messages.success(request, f"Plan {pk} now waits on the approvers' home page.")
    return redirect("plan-publish", pk)


@page(Permission.PUBLISH, methods=POST)
def send_back(request: PageRequest, pk: int) -> HttpResponse:
    return_plan(request.actor, find_plan(pk), comment=request.POST.get("comment", "")[:MAX_TEXT])
    messages.success(
        request, f"Plan {pk} is returned. Planners see your comment on their home page."
    )
    return redirect("home")
