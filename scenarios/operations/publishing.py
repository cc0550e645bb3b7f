"""Publishing a plan, putting it into effect, and reversing that."""

from django.utils import timezone

from scenarios.access import Actor, Permission
from scenarios.models import Company, Plan, Publication, Student
from scenarios.models.plans import Transfer
from scenarios.operations.checks import fresh
from scenarios.operations.errors import ConflictError, NeedsOverride, Stale
from scenarios.queries.publications import current_publication
from scenarios.queries.redaction import shown_texts
from scenarios.queries.signoff import review, sign_off_token
from scenarios.queries.snapshots import assignments_of
from scenarios.queries.staleness import fingerprints
from solver import stored
from solver.result import Message
from solver.wording import companies_text


def publish_plan(
    actor: Actor, plan: Plan, *, override: bool = False, reason: str = "", token: str | None = None
) -> Publication:
    """Make the plan its class's final one. Publishing the final plan again changes nothing.

    Objections need `override` and a `reason`. `token` is that of the sign-off the approver read.
    """
    actor.require(Permission.PUBLISH)
    with actor.recording(reason=reason) as recording:
        plan = fresh(plan)
        year, confidential = plan.run.scenario.class_year_id, actor.can(Permission.CONFIDENTIAL)
        current = current_publication(year)
        if current and current.plan_id == plan.pk:
            return current
        objections, changes = review(plan)
        shown = shown_texts((*objections, *changes), confidential)
        if token is not None and token != sign_off_token(plan, current, shown):
            raise Stale("Things have changed since you read this sign-off. Read it again.")
        if objections and not (override and recording.reason):
            raise NeedsOverride(shown_texts(objections, confidential))
        recording.summary = f"Published plan {plan.pk} for the class of {year}"
        recording.summary += ", with an override" if objections else ""
        recording.confidential = any(objection.redacted for objection in objections)
        return _supersede(actor, plan, objections, recording.reason)


def put_into_effect(actor: Actor, publication: Publication, *, reason: str = "") -> Publication:
    """Make the plan the students' current companies. Those who are not in it stay as they are."""
    actor.require(Permission.PUBLISH)
    with actor.recording(f"Put plan {publication.plan_id} into effect", reason):
        publication = fresh(publication)
        if not publication.is_current:
            raise ConflictError("A later plan has superseded this one. Put that one into effect.")
        if publication.in_effect:
            raise ConflictError("This plan is already in effect.")
        as_solved = _places(publication) == publication.plan.run.fingerprint["places"]
        transfers = _transfer(publication)
        publication.effective_at, publication.stored_effect = (
            timezone.now(),
            stored.dumps(transfers),
        )
        publication.effect_fingerprint = _places(publication) if as_solved else ""
        publication.save()
    return publication


def reverse_effect(actor: Actor, publication: Publication, *, reason: str = "") -> Publication:
    """Put students back where they were, except those whom someone has moved again since."""
    actor.require(Permission.PUBLISH)
    with actor.recording(f"Reversed the effect of plan {publication.plan_id}", reason) as recording:
        publication = fresh(publication)
        if publication.effective_at is None:
            raise ConflictError("This plan is not in effect.")
        same_class = Publication.objects.filter(class_year=publication.class_year_id)
        if same_class.filter(effective_at__gt=publication.effective_at).exists():
            raise ConflictError("A later plan is in effect. Reverse that one first.")
        if kept := _transfer_back(publication.effect):
            recording.summary += f", except for {kept:,} moved or deleted since"
        publication.effective_at = None
        publication.stored_effect = publication.effect_fingerprint = ""
        publication.save()
    return publication


def _supersede(actor: Actor, plan: Plan, objections: list[Message], reason: str) -> Publication:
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
    )


def _places(publication: Publication) -> str:
    scenario_id = publication.plan.run.scenario_id
    return fingerprints({scenario_id})[scenario_id]["places"]


def _transfer(publication: Publication) -> list[Transfer]:
    assignments, transfers, moved = assignments_of(publication.plan), [], []
    for student in Student.objects.filter(class_year=publication.class_year_id, has_left=False):
        source, former = student.company_id, tuple(student.former_companies)
        if (target := assignments.get(student.alpha)) is not None and target != source:
            transfers.append(Transfer(student.pk, student.alpha, source, target, former))
            student.company_id = target
            if source is not None and source not in former:
                student.former_companies = [*former, source]
            moved.append(student)
    _save_places(moved)
    return transfers


def _transfer_back(transfers: list[Transfer]) -> int:
    """Returns how many it had to leave."""
    students, moved = Student.objects.in_bulk([each.student_id for each in transfers]), []
    for transfer in transfers:
        student = students.get(transfer.student_id)
        if student and student.company_id == transfer.target:
            student.company_id = transfer.source
            student.former_companies = list(transfer.former_companies)
            moved.append(student)
    _save_places(moved)
    return len(transfers) - len(moved)


def _save_places(students: list[Student]) -> None:
    needed = {student.company_id for student in students if student.company_id is not None}
    if gone := needed - set(Company.objects.values_list("pk", flat=True)):
        raise ConflictError(
            f"The portal no longer has {companies_text(gone)}. Add what is missing."
        )
    Student.objects.overwrite(students, ["company", "former_companies"])
