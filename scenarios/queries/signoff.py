"""What an approver must know before publishing a plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scenarios.access import Permission, Reader, require, sees_confidential
from scenarios.files.verdicts import MAY_BE_BROKEN
from scenarios.models import Plan, Publication, Run
from scenarios.models.brigade import current_names
from scenarios.queries.brigade import current_brigade
from scenarios.queries.differences import differences
from scenarios.queries.fingerprints import digest
from scenarios.queries.identities import assignments_today, register, snapshot_today
from scenarios.queries.inference.moves import (
    counts_changed_classes,
    has_stricter_rules,
    has_unsettled_moves,
    is_about_a_column,
    is_in_doubt,
)
from scenarios.queries.plans import Difference, plan_differences
from scenarios.queries.problems import scenario_problem
from scenarios.queries.publications import current_publication
from scenarios.queries.redaction import shown_texts
from scenarios.queries.rounds import Rounds
from scenarios.queries.snapshots import assignments_of, full_audit, snapshot_problem
from scenarios.queries.staleness import Staleness, staleness_of
from solver import InputError, Problem
from solver.evaluator.rules import Breach, find_breaches
from solver.result import Message

ROSTER_CHANGED = "The roster has changed since this plan was made."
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
    objections, changes = review(plan, confidential)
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


def review(plan: Plan, confidential: bool = False) -> tuple[list[Message], list[Message]]:
    """The objections to publishing now, and what has changed since the run. Confidential.

    For an approver without the permission, a rule that may be broken is an objection too.
    """
    staleness, breaches = staleness_of(plan.run), full_audit(plan).breaches
    own = (
        list(breaches) if confidential else _with_doubt(breaches, is_in_doubt(plan), MAY_BE_BROKEN)
    )
    objections = [*own, *_later_breaches(plan, staleness, confidential)]
    objections += [Message(text=ROSTER_CHANGED)] * staleness.roster
    return objections, _changes(plan.run) if staleness else []


def effect_objections(publication: Publication, confidential: bool) -> list[Message]:
    """What the plan has come to break since it was published. Confidential.

    A change to the roster that breaks nothing is no objection: the orders follow it by themselves.
    """
    plan, accepted = publication.plan, {warning.text for warning in publication.warnings}
    objections = _later_breaches(plan, staleness_of(plan.run), confidential)
    if closed := set(assignments_of(plan).values()) - set(current_brigade().active_companies):
        text = f"The plan sends students to {current_names().companies(closed)}, closed since."
        objections.append(Message(text=text))
    return [objection for objection in objections if objection.text not in accepted]


def makers_of(plan: Plan) -> set[str]:
    """Whoever solved, edited or submitted the plan, since the last that was published."""
    makers = set()
    for each in plan.ancestry():
        if each != plan and each.publications.exists():
            break
        makers |= {each.created_by, *each.edits.values_list("made_by", flat=True)}
        makers |= set(each.submissions.values_list("submitted_by", flat=True))
    return makers


def _later_breaches(plan: Plan, staleness: Staleness, confidential: bool) -> list[Message]:
    """Those that the plan's audit does not show. Confidential."""
    sets_rules_aside = any(plan.run.kept_moves.values())
    return new_breaches(plan, confidential) if staleness or sets_rules_aside else []


def new_breaches(plan: Plan, confidential: bool = False) -> list[Message]:
    """What the plan breaks today that its audit does not show. Confidential."""
    scenario, then = plan.run.scenario, snapshot_today(plan.run)
    now = Rounds(scenario.class_year_id).before_round(scenario_problem(scenario), plan.run)
    if found := _breaches_now(now, plan):
        known = {breach.text for breach in find_breaches(then, assignments_today(plan))}
        found = [breach for breach in found if breach.text not in known]
    if confidential:
        return [_reworded(now, breach) for breach in found]
    is_doubtful = has_stricter_rules(now, plan) or counts_changed_classes(now, then)
    if not (has_unsettled_moves(plan) and is_in_doubt(plan)):
        # Any other breach comes of a change to the class itself, which its totals show anyway.
        is_doubtful = is_doubtful or any(map(is_about_a_column, found))
    return [
        _reworded(now, each) if isinstance(each, Breach) else each
        for each in _with_doubt(found, is_doubtful, f"As things stand now: {MAY_BE_BROKEN}")
    ]


def _with_doubt(breaches: Sequence[Breach], is_doubtful: bool, text: str) -> list[Message]:
    """A rule on a confidential column reads the same whether it is broken or only may be."""
    certain: list[Message] = [each for each in breaches if not is_about_a_column(each)]
    real = [Message(text=each.text, redacted=text) for each in breaches if is_about_a_column(each)]
    return [*certain, *real, Message(text=text, redacted=text)] if is_doubtful else certain


def needs_repair(plan: Plan, staleness: Staleness) -> bool:
    """A change to the rules or to another class often leaves the plan as good as it was."""
    return staleness.roster or (bool(staleness) and bool(new_breaches(plan)))


def _changes(run: Run) -> list[Message]:
    then, now = snapshot_today(run), scenario_problem(run.scenario)
    moved = Rounds(run.scenario.class_year_id).moved_otherwise(run)
    students = tuple(
        replace(s, company=was.company, former_companies=was.former_companies)
        if s.alpha not in moved and (was := then.by_alpha.get(s.alpha))
        else s
        for s in now.students
    )
    # The pins by which a repair keeps moves were never the scenario's.
    alphas = register().corrections(run)
    kept = {alphas.get(alpha, alpha) for alpha in run.kept_moves}
    now = replace(now, students=students, may_stay=then.may_stay if run.from_plan else now.may_stay)
    return differences(_without(then, kept), _without(now, kept))


def _without(problem: Problem, alphas: set[str]) -> Problem:
    pins = tuple(pin for pin in problem.pins if pin.alpha not in alphas)
    waivers = tuple(waiver for waiver in problem.waivers if waiver.alpha not in alphas)
    return replace(problem, pins=pins, waivers=waivers)


def _breaches_now(now: Problem, plan: Plan) -> list[Breach]:
    """What the plan breaks of today's rules. Whoever has joined since stays where they are."""
    planned, people = assignments_today(plan), register().by_alpha
    places = ((alpha, planned.get(alpha, people[alpha].place.company)) for alpha in now.alphas)
    assignments = {a: to for a, to in places if to and (a in planned or to in now.companies)}
    students = (
        each if each.alpha in planned else replace(each, company=None, former_companies=())
        for each in now.students
    )
    problem = replace(
        now,
        students=tuple(student for student in students if student.alpha in assignments),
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
