"""Publishing a plan and withdrawing it; putting it into effect and reversing that."""

from datetime import date

from django.conf import settings
from django.utils import timezone

from scenarios.access import Actor, Forbidden, Permission
from scenarios.models import Plan, Publication, Submission
from scenarios.operations.checks import fresh
from scenarios.operations.errors import ConflictError, NeedsOverride, Stale
from scenarios.operations.transfers import transfer, transfer_back
from scenarios.queries.publications import current_publication
from scenarios.queries.redaction import shown_texts
from scenarios.queries.rounds import Rounds
from scenarios.queries.signoff import effect_objections, makers_of, review, sign_off_token
from solver import stored
from solver.result import Message

EFFECT_NEEDS_OVERRIDE = (
    "Things have changed since this plan was published. Repair it and publish the repair, or "
    "put it into effect with an override and a reason."
)


def publish_plan(
    actor: Actor,
    plan: Plan,
    *,
    override: bool = False,
    reason: str = "",
    token: str | None = None,
    move_date: date | None = None,
) -> Publication:
    """Make the plan its class's final one. Publishing that again can only change `move_date`.

    Objections need `override` and a `reason`. `token` is that of the sign-off the approver read.
    """
    actor.require(Permission.PUBLISH)
    with actor.recording(reason=reason) as recording:
        plan = fresh(plan)
        year, confidential = plan.run.scenario.class_year_id, actor.can(Permission.CONFIDENTIAL)
        current = current_publication(year)
        if current and current.plan_id == plan.pk:
            return set_move_date(actor, current, move_date) if move_date else current
        if must_not_approve(actor, plan):
            raise Forbidden("You worked on this plan, so another approver must publish it.")
        objections, changes = review(plan, confidential)
        shown = shown_texts((*objections, *changes), confidential)
        if token is not None and token != sign_off_token(plan, current, shown):
            raise Stale("Things have changed since you read this sign-off. Read it again.")
        if objections and not (override and recording.reason):
            raise NeedsOverride(shown_texts(objections, confidential))
        recording.summary = f"Published plan {plan.pk} for the class of {year}"
        recording.summary += ", with an override" if objections else ""
        recording.confidential = any(objection.redacted for objection in objections)
        _close_submission(actor, plan)
        move_date = move_date or (current.move_date if current and not current.in_effect else None)
        return _supersede(actor, plan, objections, recording.reason, move_date)


def set_move_date(actor: Actor, publication: Publication, day: date) -> Publication:
    """Officers must hear of another day, so it makes an amendment."""
    actor.require(Permission.PUBLISH)
    with actor.recording(f"Set the day on which the class of {publication.class_year_id} moves"):
        publication = _current(publication)
        if day == publication.move_date:
            return publication
        if publication.in_effect:
            raise ConflictError("The students have moved already.")
        reason = f"As for {publication.title.lower()}."
        return _supersede(actor, publication.plan, publication.warnings, reason, day)


def must_not_approve(actor: Actor, plan: Plan) -> bool:
    return bool(settings.BRP_SEPARATE_APPROVER and actor.user and actor.name in makers_of(plan))


def withdraw_publication(
    actor: Actor, publication: Publication, *, reason: str = ""
) -> Publication:
    """Take back the current publication. The one that it superseded, if any, stands again."""
    actor.require(Permission.PUBLISH)
    with actor.recording(f"Withdrew the publication of plan {publication.plan_id}", reason):
        publication = _current(publication)
        if publication.in_effect:
            raise ConflictError("This plan is in effect. Reverse that first, then withdraw it.")
        publication.withdrawn_at = publication.superseded_at = timezone.now()
        publication.save()
        if earlier := publication.class_year.publications.filter(withdrawn_at=None).first():
            earlier.superseded_at = None
            earlier.save()
    return publication


def put_into_effect(
    actor: Actor, publication: Publication, *, override: bool = False, reason: str = ""
) -> Publication:
    """Make the plan the students' current companies. Those who are not in it stay as they are.

    It is checked as at sign-off: objections that have come up since need `override` and a `reason`.
    """
    actor.require(Permission.PUBLISH)
    with actor.recording(f"Put plan {publication.plan_id} into effect", reason) as recording:
        publication = _current(publication)
        if publication.in_effect:
            raise ConflictError("This plan is already in effect.")
        confidential = actor.can(Permission.CONFIDENTIAL)
        if objections := effect_objections(publication, confidential):
            if not (override and recording.reason):
                shown = shown_texts(objections, confidential)
                raise NeedsOverride(shown, EFFECT_NEEDS_OVERRIDE)
            recording.summary += ", with an override"
            recording.confidential = any(objection.redacted for objection in objections)
        publication.stored_effect = stored.dumps(transfer(publication))
        publication.effective_at = timezone.now()
        publication.save()
    return publication


def reverse_effect(actor: Actor, publication: Publication, *, reason: str = "") -> Publication:
    """Put students back where they were, except those whom someone has moved again since."""
    actor.require(Permission.PUBLISH)
    with actor.recording(f"Reversed the effect of plan {publication.plan_id}", reason) as recording:
        publication = fresh(publication)
        if not publication.in_effect:
            raise ConflictError("This plan is not in effect.")
        if Rounds(publication.class_year_id).effects[-1] != publication:
            raise ConflictError("A later plan is in effect. Reverse that one first.")
        if kept := transfer_back(publication):
            recording.summary += f", except for {kept:,} moved or deleted since"
        publication.effective_at, publication.stored_effect = None, ""
        publication.save()
    return publication


def _current(publication: Publication) -> Publication:
    publication = fresh(publication)
    if publication.withdrawn_at:
        raise ConflictError("This publication has been withdrawn.")
    if not publication.is_current:
        raise ConflictError("A later plan has superseded this one. Look at that one instead.")
    return publication


def _close_submission(actor: Actor, plan: Plan) -> None:
    waiting = Submission.objects.filter(class_year=plan.run.scenario.class_year_id, state="waiting")
    decision = {"decided_by": actor.name, "decided_at": timezone.now()}
    waiting.filter(plan=plan).update(state=Submission.State.PUBLISHED, **decision)
    waiting.update(state=Submission.State.REPLACED, **decision)


def _supersede(
    actor: Actor, plan: Plan, objections: list[Message], reason: str, move_date: date | None
) -> Publication:
    year, now = plan.run.scenario.class_year_id, timezone.now()
    Publication.objects.filter(class_year=year, superseded_at=None).update(superseded_at=now)
    accepted = [Message(text=each.text, redacted=each.redacted) for each in objections]
    return Publication.objects.create(
        plan=plan,
        class_year_id=year,
        published_by=actor.name,
        published_at=now,
        overridden=bool(objections),
        override_reason=reason if objections else "",
        stored_warnings=stored.dumps(accepted),
        amendment=Rounds(year).next_amendment(plan.run_id),
        move_date=move_date,
    )
