"""Moving and swapping students by hand. The evaluator is the only judge of the rules."""

from dataclasses import replace
from typing import Any

from django.db.models import Q

import solver
from scenarios.access import Actor, Permission
from scenarios.history.entries import entries, visible_events
from scenarios.models import Change, Edit, Plan
from scenarios.models.brigade import current_names
from scenarios.operations.checks import faults_of, fresh, refuse, validate
from scenarios.operations.errors import ConflictError, Invalid, Stale
from scenarios.operations.previews import bears_on_a_confidential_rule, preview_for, swaps_for
from scenarios.operations.rules import add_pins
from scenarios.queries.identities import alpha_in_run, breaches_today, register
from scenarios.queries.plans import open_audit
from scenarios.queries.snapshots import (
    assignments_of,
    snapshot_problem,
    solver_assignments,
)
from solver import Audit
from solver.evaluator.adjust import Preview, Swap


def preview_move(
    actor: Actor, plan: Plan, alpha: str, company: int | None = None, partner: str = ""
) -> Preview:
    """What it would do to move `alpha` to `company`, or to swap them with `partner`."""
    actor.require(Permission.PLAN)
    preview = preview_for(actor, plan, _draft(plan, alpha, company, partner))
    return _preview_today(preview, register().corrections(plan.run))


def suggest_swaps(actor: Actor, plan: Plan, alpha: str, company: int, most: int = 5) -> list[Swap]:
    """The best partners in `company` to swap with, of those that keep every rule."""
    actor.require(Permission.PLAN)
    swaps = swaps_for(actor, plan, _draft(plan, alpha, company, ""))[:most]
    today = register().corrections(plan.run)
    return [Swap(today.get(s.partner, s.partner), _preview_today(s.preview, today)) for s in swaps]


def move_student(
    actor: Actor,
    plan: Plan,
    alpha: str,
    company: int | None = None,
    partner: str = "",
    *,
    reason: str,
    version: int | None = None,
    pin: bool = False,
) -> Edit:
    """Move or swap, even where it breaks a rule. Carry on with the returned edit's `plan`.

    That is a new plan when this one is frozen, as the solver's own and published ones are.
    """
    actor.require(Permission.PLAN)
    if not actor.can(Permission.CONFIDENTIAL):  # the plan's audit will tell what a preview would
        plan = _current(actor, plan, version)
        preview_for(actor, plan, _draft(plan, alpha, company, partner))
    with actor.recording(reason=reason) as recording:
        plan = _current(actor, plan, version)
        edit = _draft(plan, alpha, company, partner)
        if not recording.reason:
            raise Invalid("Give the reason for this move.", field="reason")
        edit.confidential = bears_on_a_confidential_rule(plan, edit)
        edit.plan = _with_moves(actor, plan, edit.moves)
        edit.reason, edit.made_by = recording.reason, actor.name
        validate(edit)
        edit.save()
        recording.summary, recording.confidential = f"Moved {edit}", edit.confidential
        if pin:
            pin_edit(actor, edit)
    return edit


def undo_edit(
    actor: Actor,
    plan: Plan,
    edit: Edit | None = None,
    *,
    version: int | None = None,
    reason: str = "",
) -> Plan:
    """Take back one edit, by default the latest. A pin that was made from it stays."""
    actor.require(Permission.PLAN)
    with actor.recording(reason=reason) as recording:
        plan = _current(actor, plan, version)
        standing = plan.edits.filter(undone=False)
        edit = standing.filter(pk=edit.pk).first() if edit else standing.last()
        if edit is None:
            raise ConflictError("There is no such edit left to undo.")
        if plan.is_frozen():
            raise ConflictError(
                "This plan is frozen. Move the student back, which makes a new plan."
            )
        if not edit.moves.items() <= assignments_of(plan).items():
            raise ConflictError(
                "A later edit moved one of these students again. Undo that one first."
            )
        standing.filter(pk=edit.pk).update(undone=True)
        recording.summary, recording.confidential = f"Undid the move of {edit}", edit.confidential
        return _with_moves(actor, plan, edit.origins)


def pin_edit(actor: Actor, edit: Edit, *, both: bool = False) -> None:
    """Make later runs of the scenario put the moved student there too; `both` adds the partner."""
    actor.require(Permission.PLAN)
    with actor.recording(f"Pinned {edit.alpha} to {current_names().company(edit.target)}"):
        if fresh(edit).undone:
            raise ConflictError("This edit has been undone, so there is nothing to pin.")
        moves = edit.moves if both else {edit.alpha: edit.target}
        alphas = register().corrections(edit.plan.run)
        pins = [solver.Pin(alphas.get(alpha, alpha), company) for alpha, company in moves.items()]
        add_pins(actor, edit.plan.run.scenario, pins)


def rename_plan(actor: Actor, plan: Plan, name: str) -> Plan:
    """Even a frozen plan can be renamed. A blank name brings back the scenario's."""
    actor.require(Permission.PLAN)
    with actor.recording(f"Renamed plan {plan.pk}"):
        plan = fresh(plan)
        plan.name = name.strip()
        refuse(faults_of(plan, exclude=["deviations"]))
        Plan.objects.filter(pk=plan.pk).update(name=plan.name)
    return plan


def headline_figures(audit: Audit) -> dict[str, Any]:
    """The fields of a `Plan` that spare lists an audit."""
    return {
        "students": audit.students,
        "stayers": audit.stayers,
        "pairs": audit.pairs,
        # Confidential breaches count as one, which is all that most readers are told of them.
        "broken_rules": len({breach.redacted or breach.text for breach in audit.breaches}),
        "deviations": {score: each.sd_of_averages for score, each in audit.balance.items()},
    }


def _preview_today(preview: Preview, alphas: dict[str, str]) -> Preview:
    return replace(
        preview,
        changes={alphas.get(alpha, alpha): to for alpha, to in preview.changes.items()},
        broken=breaches_today(preview.broken, alphas),
        mended=breaches_today(preview.mended, alphas),
    )


def _current(actor: Actor, plan: Plan, version: int | None) -> Plan:
    plan = fresh(plan)
    if version is None or version == plan.version:
        return plan
    later = Change.objects.filter(kind="plan", object_id=plan.pk, after__version__gt=version)
    found = []
    if actor.user:
        events = visible_events(actor.user).filter(pk__in=later.values("event_id"))
        found = entries(actor.user, events, Q(kind="edit"))
    raise Stale("Someone has edited this plan since you opened it. Look at it again.", found)


def _draft(plan: Plan, alpha: str, company: int | None, partner: str) -> Edit:
    assignments, given, given_partner = assignments_of(plan), alpha, partner
    alpha, partner = (a and alpha_in_run(plan.run, a) for a in (alpha, partner))
    for field, value in (("alpha", alpha), ("partner", partner or alpha)):
        if value not in assignments:
            raise Invalid(f"Nobody in this plan has the alpha {value}.", field=field)
    if partner and company not in (None, assignments[partner]):
        raise Invalid(
            f"{given_partner} is not in {current_names().company(company)}.", field="partner"
        )
    target = assignments[partner] if partner else company
    if target is None or target not in snapshot_problem(plan.run).companies:
        raise Invalid(
            "Choose one of this plan's companies, or a student to swap with.", field="company"
        )
    if target == assignments[alpha]:
        raise Invalid(f"{given} is already in {current_names().company(target)}.", field="company")
    return Edit(alpha=alpha, source=assignments[alpha], target=target, partner=partner)


def _with_moves(actor: Actor, plan: Plan, moves: dict[str, int]) -> Plan:
    solved, overrides = solver_assignments(plan.run), plan.overrides | moves
    if plan.is_frozen():
        plan = Plan(run=plan.run, parent=plan, created_by=actor.name, version=plan.version)
    plan.overrides = {alpha: where for alpha, where in overrides.items() if solved[alpha] != where}
    plan.version += 1
    for name, value in headline_figures(open_audit(plan)).items():
        setattr(plan, name, value)
    plan.save()
    return plan
