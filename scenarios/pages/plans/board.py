"""The board of companies on which a planner moves and swaps students."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scenarios.access import Permission
from scenarios.models import Plan
from scenarios.operations import edits
from scenarios.operations.errors import Invalid, Stale
from scenarios.pages.plans.chips import board_companies
from scenarios.pages.plans.proposal import ProposalForm, proposal_for
from scenarios.pages.plans.standing import find_plan, render_plan, standing_of
from scenarios.pages.plumbing import FORM, POST, PageRequest, is_htmx, page, paged
from scenarios.queries.plans import edits_for
from scenarios.queries.snapshots import snapshot_problem

COMPANIES_SHOWN = 40


class VersionForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)


class MoveForm(VersionForm):
    reason = forms.CharField(max_length=2000, help_text="It goes into the history.")
    pin = forms.BooleanField(
        label="Make it a pin", required=False, help_text="Later runs will put them there too."
    )


@page(Permission.PLAN, methods=FORM)
def board(request: PageRequest, pk: int) -> HttpResponse:
    plan, asked = find_plan(pk), ProposalForm(request.GET).wishes()
    form, stale = MoveForm(initial={"version": plan.version}), None
    if is_htmx(request):
        outdated = request.GET.get("version") != str(plan.version)
        proposal = None if outdated else proposal_for(request.actor, request.user, plan, asked)
        context = {"plan": plan, "proposal": proposal, "form": form}
        return render(request, "plans/_proposal.html", context)
    if request.method == "POST":
        form = MoveForm(request.POST)
        try:
            if form.is_valid() and (done := _move(request, plan, form)):
                return done
        except Stale as error:
            # The planner now sees the plan as it is, and keeps the reason that they typed.
            plan, stale = find_plan(pk), error
            form = MoveForm(initial=form.cleaned_data | {"version": plan.version})
    standing = standing_of(request.user, plan)
    numbers = snapshot_problem(plan.run).companies
    shown = paged(request, numbers, COMPANIES_SHOWN)
    pins = set(plan.run.scenario.pins.values_list("student__alpha", "company"))
    context = {
        "proposal": proposal_for(request.actor, request.user, plan, asked),
        "form": form,
        "stale": stale,
        "page": shown,
        "numbers": numbers,
        "companies": board_companies(standing, list(shown)),
        "edits": [(e, (e.alpha, e.target) in pins) for e in edits_for(request.user, plan)[::-1]],
        "frozen": plan.is_frozen(),
        "copies": plan.derived.all(),
    }
    return render_plan(request, "board", standing, context)


@page(Permission.PLAN, methods=POST)
def undo(request: PageRequest, pk: int, edit: int) -> HttpResponse:
    plan, form = find_plan(pk), VersionForm(request.POST)
    undone = get_object_or_404(plan.edits, pk=edit)
    version = form.cleaned_data["version"] if form.is_valid() else 0
    edits.undo_edit(request.actor, plan, undone, version=version)
    messages.success(request, f"Undid the move of {undone}.")
    return redirect("plan-board", pk)


@page(Permission.PLAN, methods=POST)
def pin(request: PageRequest, pk: int, edit: int) -> HttpResponse:
    pinned = get_object_or_404(find_plan(pk).edits, pk=edit)
    edits.pin_edit(request.actor, pinned)
    messages.success(request, f"Later runs will put {pinned.alpha} in company {pinned.target}.")
    return redirect("plan-board", pk)


def _move(request: PageRequest, plan: Plan, form: MoveForm) -> HttpResponse | None:
    """None if the move was refused, which the form then explains."""
    asked = ProposalForm(request.GET).wishes()
    try:
        edit = edits.move_student(
            request.actor, plan, asked.alpha, asked.company, asked.partner, **form.cleaned_data
        )
    except Invalid as error:
        form.add_error(None, str(error))
        return None
    copied = f" This is {edit.plan}, a copy: {plan} stays as it was." * (edit.plan != plan)
    messages.success(request, f"Moved {edit}.{copied}")
    number = snapshot_problem(plan.run).companies.index(edit.target) // COMPANIES_SHOWN + 1
    url = reverse("plan-board", args=[edit.plan_id], query={"page": number} if number > 1 else None)
    return redirect(url)
