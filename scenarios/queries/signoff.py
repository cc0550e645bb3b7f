"""What an approver must know before publishing a plan."""

from dataclasses import dataclass, replace

from scenarios.access import Permission, Reader, require, sees_confidential
from scenarios.models import Plan, Publication
from scenarios.queries.differences import differences
from scenarios.queries.fingerprints import digest
from scenarios.queries.plans import Difference, plan_differences
from scenarios.queries.problems import before_effect, scenario_problem
from scenarios.queries.publications import current_publication
from scenarios.queries.redaction import shown_texts
from scenarios.queries.snapshots import assignments_of, full_audit, snapshot_problem
from scenarios.queries.staleness import Staleness, staleness_of
from solver import InputError, Problem
from solver.evaluator.rules import Breach, find_breaches
from solver.result import Message

CROSS_CLASS = "This plan breaks a confidential rule that involves another class."


@dataclass(frozen=True)
class SignOff:
    """`objections` need an override; `changes` tell what is different since the run.

    `moves` holds each student's company in the `current` published plan, then in this one.
    Give `token` to `publish_plan`, which then refuses if this is no longer what it would show.
    """

    objections: list[str]
    changes: list[str]
    warnings: tuple[str, ...]
    current: Publication | None
    moves: list[Difference]
    token: str

    @property
    def needs_override(self) -> bool:
        return bool(self.objections)


def sign_off(reader: Reader, plan: Plan) -> SignOff:
    require(reader, Permission.READ)
    confidential, result = sees_confidential(reader), plan.run.result
    objections, changes = review(plan)
    current = current_publication(plan.run.scenario.class_year_id)
    return SignOff(
        shown_texts(objections, confidential),
        shown_texts(changes, confidential),
        result.warnings if result else (),
        current,
        plan_differences(reader, [current.plan, plan]) if current else [],
        sign_off_token(plan, current, shown_texts((*objections, *changes), confidential)),
    )


def sign_off_token(plan: Plan, current: Publication | None, shown: list[str]) -> str:
    return digest([plan.pk, plan.version, current.pk if current else None, shown])


def review(plan: Plan) -> tuple[list[Message], list[Message]]:
    """The objections to publishing now, and what has changed since the run. Confidential."""
    run = plan.run
    objections: list[Message] = list(full_audit(plan).breaches)
    staleness = staleness_of(run)
    if not staleness:
        return objections, []
    now = before_effect(scenario_problem(run.scenario), run)
    objections += _new_breaches(now, plan)
    if staleness.roster:
        objections.append(Message(text="The roster has changed since this plan was made."))
    return objections, differences(snapshot_problem(run), now)


def new_breaches(plan: Plan) -> list[Message]:
    """What the plan breaks today that its audit does not show. Confidential."""
    return _new_breaches(before_effect(scenario_problem(plan.run.scenario), plan.run), plan)


def needs_repair(plan: Plan, staleness: Staleness) -> bool:
    """A change to the rules or to another class often leaves the plan as good as it was."""
    return staleness.roster or (bool(staleness) and bool(new_breaches(plan)))


def _new_breaches(now: Problem, plan: Plan) -> list[Message]:
    known = {breach.text for breach in full_audit(plan).breaches}
    return [_reworded(now, b) for b in _breaches_now(now, plan) if b.text not in known]


def _breaches_now(now: Problem, plan: Plan) -> list[Breach]:
    """What the plan breaks of today's rules, among those of its students who are still here."""
    assignments = {a: company for a, company in assignments_of(plan).items() if a in now.alphas}
    problem = replace(
        now,
        students=tuple(student for student in now.students if student.alpha in assignments),
        companies=tuple(sorted({*now.companies, *snapshot_problem(plan.run).companies})),
        pins=tuple(pin for pin in now.pins if pin.alpha in assignments),
    )
    try:
        return find_breaches(problem, assignments)
    except InputError as error:
        return [Breach(text=f"Today's rules cannot be checked. {error}", kind="limit", company=0)]


def _reworded(now: Problem, breach: Breach) -> Message:
    if breach.kind == "pair" and not now.alphas.issuperset(breach.alphas):
        return Message(text=f"Across classes: {breach.text}", redacted=CROSS_CLASS)
    redacted = breach.redacted and f"As things stand now: {breach.redacted}"
    return Message(text=f"As things stand now: {breach.text}", redacted=redacted)
