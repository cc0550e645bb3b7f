"""A plan's audit, its list of students, and how it differs from other plans."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scenarios.access import Permission, Reader, require, sees_confidential
from scenarios.files.verdicts import MAY_BE_BROKEN
from scenarios.history.entries import WITHHELD
from scenarios.models import Edit, Plan
from scenarios.models.searching import plain
from scenarios.queries.identities import (
    alpha_today,
    assignments_today,
    breaches_today,
    edit_today,
    register,
    snapshot_today,
)
from scenarios.queries.inference.moves import (
    figures_could_tell,
    is_about_a_column,
    is_in_doubt,
    stand_in,
)
from scenarios.queries.redaction import redact_audit
from scenarios.queries.snapshots import assignments_of, full_audit, snapshot_problem
from solver import Audit


@dataclass(frozen=True)
class Assignment:
    alpha: str
    name: str
    previous_company: int | None
    new_company: int


@dataclass(frozen=True)
class Difference:
    """A student's company in each of several plans; None where they are not in it."""

    alpha: str
    name: str
    previous_company: int | None
    companies: tuple[int | None, ...]


def hides_race_figures(reader: Reader, plan: Plan) -> bool:
    """Set against those of a plan a few moves away, they would tell one student's race."""
    return not sees_confidential(reader) and figures_could_tell(plan)


def audit_for(reader: Reader, plan: Plan) -> Audit:
    """A breach whose `redacted` is set may be a stand-in, with no company and no students."""
    require(reader, Permission.READ)
    audit = full_audit(plan) if sees_confidential(reader) else open_audit(plan)
    if not any(breach.alphas for breach in audit.breaches):
        return audit
    return replace(audit, breaches=breaches_today(audit.breaches, register().corrections(plan.run)))


def open_audit(plan: Plan) -> Audit:
    """The audit for a reader without the confidential permission."""
    problem, audit = snapshot_problem(plan.run), full_audit(plan)
    certain = tuple(breach for breach in audit.breaches if not is_about_a_column(breach))
    audit = redact_audit(replace(audit, breaches=certain), problem, figures_could_tell(plan))
    is_told = any(breach.redacted for breach in audit.breaches)
    doubts = [stand_in(MAY_BE_BROKEN)] if not is_told and is_in_doubt(plan) else []
    open_scores = [score for score in audit.balance if not problem.is_confidential(score)]
    return replace(
        audit,
        breaches=(*audit.breaches, *doubts),
        balance={score: audit.balance[score] for score in open_scores},
    )


def placements_of(plan: Plan) -> list[Assignment]:
    """Everyone in the plan, by today's alpha. Nothing in it is confidential."""
    assignments, people = assignments_of(plan), register().people_of(plan.run)
    today = register().corrections(plan.run)
    found = (
        Assignment(
            today.get(s.alpha, s.alpha),
            people.get(s.alpha, s).name,
            s.company,
            assignments[s.alpha],
        )
        for s in snapshot_problem(plan.run).students
    )
    return sorted(found, key=lambda each: each.alpha)


def find_students(reader: Reader, plan: Plan, text: str) -> list[Assignment]:
    """Those whose alpha or name holds every word of `text`; an exact alpha finds only itself."""
    require(reader, Permission.READ)
    words, everyone = plain(text).split(), placements_of(plan)
    alpha = alpha_today(plan.run, text.strip())
    exact = [each for each in everyone if each.alpha == alpha]
    return exact or [
        each
        for each in everyone
        if words and all(word in plain(f"{each.alpha} {each.name}") for word in words)
    ]


def plan_differences(reader: Reader, plans: Sequence[Plan]) -> list[Difference]:
    """The students whom these plans do not all place alike, by alpha."""
    require(reader, Permission.READ)
    students = {s.alpha: s for plan in reversed(plans) for s in snapshot_today(plan.run).students}
    columns = [assignments_today(plan) for plan in plans]
    return [
        Difference(alpha, student.name, student.company, companies)
        for alpha, student in sorted(students.items())
        if len(set(companies := tuple(column.get(alpha) for column in columns))) > 1
    ]


def edits_for(reader: Reader, plan: Plan) -> list[Edit]:
    """The plan's edits, oldest first, for reading only: a confidential reason is withheld."""
    require(reader, Permission.READ)
    edits = list(Edit.objects.filter(plan=plan))
    for edit in edits:
        if edit.confidential and edit.made_by != str(reader) and not sees_confidential(reader):
            edit.reason = WITHHELD
    today = register().corrections(plan.run) if edits else {}
    return [edit_today(edit, today) for edit in edits]
