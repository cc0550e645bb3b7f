"""The board of companies on which a planner moves and swaps students."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scenarios.access import Permission, sees_confidential
from scenarios.models import Edit, Plan
from scenarios.models.brigade import current_names
from scenarios.models.validators import LARGEST_NUMBER
from scenarios.operations import edits
from scenarios.operations.errors import Invalid, Stale
from scenarios.pages.plans.attributes import MOST_SHOWN, offered_attributes, picked_attributes
from scenarios.pages.plans.chips import board_companies
from scenarios.pages.plans.proposal import proposal_for, wishes_of
from scenarios.pages.plans.status import find_plan, render_plan, status_of
from scenarios.pages.responses import FORM, POST, PageRequest, is_htmx, page, paged
from scenarios.queries.board.openings import board_of
from scenarios.queries.identities import edit_today, register
from scenarios.queries.plans import edits_for, placements_of
from scenarios.queries.snapshots import snapshot_problem
from solver.evaluator.mending import keeps_rules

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


@page(Permission.PLAN)
def further_moves(request: PageRequest, pk: int) -> HttpResponse:
    """A part of the board that takes a moment, and so loads after it."""
    plan, confidential = find_plan(pk), sees_confidential(request.user)
    if not is_htmx(request):
        return redirect("plan-board", pk)
    found, people = board_of(plan, confidential), {p.alpha: p for p in placements_of(plan)}
    if not found.needs_mending:
        return HttpResponse()
    steps = [
        (people[alpha], step[alpha], people[partner[0]] if partner else None)
        for step in found.mending.steps
        for alpha, *partner in [step]
    ]
    context = {
        "plan": plan,
        "mending": found.mending,
        "steps": steps,
        "percent_undone": int(100 * (1 - found.mending.harm_left)),
        "was_broken": not keeps_rules(found.screen),
        "confidential": confidential,
    }
    return render(request, "plans/_further_moves.html", context)


@page(Permission.PLAN, methods=POST)
def undo(request: PageRequest, pk: int, edit: int) -> HttpResponse:
    plan, form = find_plan(pk), VersionForm(request.POST)
    undone = get_object_or_404(plan.edits, pk=edit)
    version = form.cleaned_data["version"] if form.is_valid() else 0
    edits.undo_edit(request.actor, plan, undone, version=version)
    messages.success(request, f"Undid the move of {_today(undone)}.")
    return redirect("plan-board", pk)


@page(Permission.PLAN, methods=POST)
def pin(request: PageRequest, pk: int, edit: int) -> HttpResponse:
    pinned = get_object_or_404(find_plan(pk).edits, pk=edit)
    edits.pin_edit(request.actor, pinned)
    company = current_names().company(pinned.target)
    messages.success(request, f"Later runs will put {_today(pinned).alpha} in {company}.")
    return redirect("plan-board", pk)


def _today(edit: Edit) -> Edit:
    return edit_today(edit, register().corrections(edit.plan.run))


def _board(
    request: PageRequest, plan: Plan, form: MoveForm, stale: Stale | None = None
) -> HttpResponse:
    status, numbers = status_of(request.user, plan), snapshot_problem(plan.run).companies_in_order
    shown, made = paged(request, numbers, COMPANIES_SHOWN), edits_for(request.user, plan)
    pins = set(plan.run.scenario.pins.values_list("student__alpha", "company"))
    offered = offered_attributes(snapshot_problem(plan.run), status.audit)
    picked = picked_attributes(request, offered)
    context = {
        "attributes": [(each, any(each is one for one in picked)) for each in offered],
        "most_shown": MOST_SHOWN,
        "may_need_mending": bool(plan.overrides),
        "proposal": proposal_for(request, plan),
        "form": form,
        "stale": stale,
        "page": shown,
        "numbers": numbers,
        "companies": board_companies(status, list(shown), picked),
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
    messages.success(request, f"Moved {_today(edit)}.{copied}")
    number = snapshot_problem(plan.run).companies_in_order.index(edit.target) // COMPANIES_SHOWN + 1
    query = {"page": number} if number > 1 else None
    return redirect(reverse("plan-board", args=[edit.plan_id], query=query))
