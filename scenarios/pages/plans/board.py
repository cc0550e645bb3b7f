"""The board of companies on which a planner moves and swaps students."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scenarios.access import Permission
from scenarios.models import Plan
from scenarios.models.brigade import current_names
from scenarios.models.validators import LARGEST_NUMBER
from scenarios.operations import edits
from scenarios.operations.errors import Invalid, Stale
from scenarios.pages.plans.chips import board_companies
from scenarios.pages.plans.proposal import proposal_for, wishes_of
from scenarios.pages.plans.status import find_plan, render_plan, status_of
from scenarios.pages.responses import FORM, POST, PageRequest, is_htmx, page, paged
from scenarios.queries.plans import edits_for
from scenarios.queries.snapshots import snapshot_problem

COMPANIES_SHOWN = 40


class VersionForm(forms.Form):
    version = forms.IntegerField(min_value=0, max_value=LARGEST_NUMBER, widget=forms.HiddenInput)


class MoveForm(VersionForm):
    reason = forms.CharField(max_length=2000)
    pin = forms.BooleanField(label="Make it a pin, for later runs too", required=False)


@page(Permission.PLAN, methods=FORM)
def board(request: PageRequest, pk: int) -> HttpResponse:
    plan = find_plan(pk)
    if request.method != "POST":
        form = MoveForm(initial={"version": plan.version})
        return _panel(request, plan, form) if is_htmx(request) else _board(request, plan, form)
    form = MoveForm(request.POST)
    if form.is_valid():
        try:
            return _move(request, plan, form)
        except Invalid as error:
            form.add_error(None, str(error))
        except Stale as error:
            # The planner now sees the plan as it is, and keeps the reason that they typed.
            plan = find_plan(pk)
            form = MoveForm(initial=form.cleaned_data | {"version": plan.version})
            return _board(request, plan, form, error)
    return _board(request, plan, form)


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
    company = current_names().company(pinned.target)
    messages.success(request, f"Later runs will put {pinned.alpha} in {company}.")
    return redirect("plan-board", pk)


def _board(
    request: PageRequest, plan: Plan, form: MoveForm, stale: Stale | None = None
) -> HttpResponse:
    status, numbers = status_of(request.user, plan), snapshot_problem(plan.run).companies_in_order
    shown, made = paged(request, numbers, COMPANIES_SHOWN), edits_for(request.user, plan)
    pins = set(plan.run.scenario.pins.values_list("student__alpha", "company"))
    context = {
        "proposal": proposal_for(request, plan),
        "form": form,
        "stale": stale,
        "page": shown,
        "numbers": numbers,
        "companies": board_companies(status, list(shown)),
        "edits": [(edit, (edit.alpha, edit.target) in pins) for edit in reversed(made)],
        "frozen": plan.is_frozen(),
        "copies": plan.derived.all(),
    }
    return render_plan(request, "board", status, context)


def _panel(request: PageRequest, plan: Plan, form: MoveForm) -> HttpResponse:
    """Without a proposal where the board around it shows an older version of the plan."""
    current = request.GET.get("version") == str(plan.version)
    context = {
        "plan": plan,
        "proposal": proposal_for(request, plan) if current else None,
        "form": form,
        # While the planner steps through a list, the focus stays in it.
        "choosing": request.headers.get("HX-Trigger-Name") == "choose",
    }
    return render(request, "plans/_proposal.html", context)


def _move(request: PageRequest, plan: Plan, form: MoveForm) -> HttpResponse:
    asked = wishes_of(request)
    edit = edits.move_student(
        request.actor, plan, asked.alpha, asked.company, asked.partner, **form.cleaned_data
    )
    copied = "" if edit.plan == plan else f" You are now in a copy: {plan} stays as it was."
    messages.success(request, f"Moved {edit}.{copied}")
    number = snapshot_problem(plan.run).companies_in_order.index(edit.target) // COMPANIES_SHOWN + 1
    query = {"page": number} if number > 1 else None
    return redirect(reverse("plan-board", args=[edit.plan_id], query=query))
