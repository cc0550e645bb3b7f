"""Submitting a plan for sign-off and returning it, and an officer's receipt for their orders."""

from django.utils import timezone

from scenarios.access import Actor, Forbidden, Permission
from scenarios.models import Plan, Publication, Receipt, Submission
from scenarios.operations.checks import fresh
from scenarios.operations.errors import ConflictError, Invalid, Stale
from scenarios.queries.amendments import Readings
from scenarios.queries.orders import NO_COMPANY
from scenarios.queries.signoff import review


def submit_plan(actor: Actor, plan: Plan, *, note: str = "") -> Submission:
    """It takes the place of any other that waits for the class, and can no longer be edited."""
    actor.require(Permission.PLAN)
    with actor.recording(f"Submitted plan {plan.pk} for sign-off", note) as recording:
        plan = fresh(plan)
        if plan.publications.filter(superseded_at=None).exists():
            raise ConflictError("This plan is already published.")
        year = plan.run.scenario.class_year_id
        Submission.objects.filter(class_year=year, state=Submission.State.WAITING).update(
            state=Submission.State.REPLACED, decided_at=timezone.now()
        )
        objections, _ = review(plan, confidential=False)  # every reader sees what is withheld
        recording.confidential = any(objection.redacted for objection in objections)
        return Submission.objects.create(
            plan=plan,
            class_year_id=year,
            note=recording.reason,
            submitted_by=actor.name,
            confidential=recording.confidential,
        )


def return_plan(actor: Actor, plan: Plan, *, comment: str) -> Submission:
    actor.require(Permission.PUBLISH)
    with actor.recording(f"Returned plan {plan.pk} to its planner", comment) as recording:
        submission = plan.submissions.filter(state=Submission.State.WAITING).first()
        if submission is None:
            raise ConflictError("This plan is not waiting for sign-off.")
        if not recording.reason:
            raise Invalid("Tell the planner what to change.", field="comment")
        submission.state, submission.comment = Submission.State.RETURNED, recording.reason
        submission.decided_by, submission.decided_at = actor.name, timezone.now()
        submission.save()
        recording.confidential = submission.confidential
    return submission


def mark_as_read(actor: Actor, publication: Publication) -> None:
    """For the user's own company."""
    actor.require(Permission.READ_PUBLISHED)
    if actor.user is None or actor.user.company_id is None:
        raise Forbidden(NO_COMPANY)
    summary = f"Read the orders of plan {publication.plan_id} for the class of "
    with actor.recording(f"{summary}{publication.class_year_id}"):
        publication = fresh(publication)
        if not publication.is_current:
            raise Stale("These orders have changed since you opened them. Read them again.")
        readings, company = Readings(publication), actor.user.company_id
        if not readings.of(actor.user).read_at:
            Receipt.objects.create(
                publication=publication,
                company=company,
                read_by=actor.name,
                orders=readings.due_orders(company),
            )
