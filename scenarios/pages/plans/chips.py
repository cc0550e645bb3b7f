"""The board's companies, each with its head counts and a chip for every student."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from urllib.parse import quote

from django.utils.safestring import SafeString

from scenarios.pages.plans.attributes import Attribute, HeadCount
from scenarios.pages.plans.status import PlanStatus
from scenarios.queries.identities import register
from scenarios.queries.plans import Assignment, placements_of
from scenarios.queries.snapshots import snapshot_problem
from solver import Student
from solver.wording import Names

CONFLICT = ' <mark class="conflict">Conflict</mark>'
MOVED = " <mark>Moved</mark>"
PINNED = " <mark>Pinned</mark>"


@dataclass(frozen=True)
class BoardCompany:
    number: int
    breaches: list[str] = field(default_factory=list)
    chips: list[str] = field(default_factory=list)
    head_counts: list[HeadCount] = field(default_factory=list)

    @property
    def markup(self) -> SafeString:
        return SafeString("".join(self.chips))


def board_companies(
    status: PlanStatus, numbers: list[int], shown: Sequence[Attribute]
) -> list[BoardCompany]:
    """A conflict is marked on each student in it, and those marked come first."""
    plan, companies = status.plan, {number: BoardCompany(number) for number in numbers}
    problem, today = snapshot_problem(plan.run), register().corrections(plan.run)
    students = {today.get(each.alpha, each.alpha): each for each in problem.students}
    marks = {pin.alpha: PINNED for pin in problem.pins} | dict.fromkeys(plan.overrides, MOVED)
    marks = {today.get(alpha, alpha): mark for alpha, mark in marks.items()}
    conflicts, members = defaultdict(list), defaultdict(list)
    for breach in status.audit.breaches:
        for alpha in breach.alphas:
            marks[alpha] = CONFLICT
            conflicts[alpha].append(breach.text)
        if breach.company in companies and (breach.limit or breach.alphas):
            companies[breach.company].breaches.append(breach.text)
    for each in sorted(placements_of(plan), key=lambda each: each.alpha not in marks):
        if company := companies.get(each.new_company):
            student, mark = students[each.alpha], marks.get(each.alpha, "")
            tip = _tip(each, conflicts.get(each.alpha, ()), problem.names)
            company.chips.append(_chip(each, tip, mark, _values(student, shown)))
            members[company.number].append(student.alpha)
    for number, company in companies.items():
        for attribute in shown:
            company.head_counts.extend(attribute.head_counts(number, members[number]))
    return list(companies.values())


def _tip(student: Assignment, conflicts: Sequence[str], names: Names) -> str:
    old = student.previous_company
    origin = "" if old is None else f"from {names.company(old)}"
    return "\n".join([", ".join(filter(None, [student.name, origin])), *conflicts])


def _values(student: Student, shown: Sequence[Attribute]) -> str:
    texts = " · ".join(filter(None, (each.of(student) for each in shown)))
    return texts and f" <i>{escape(texts)}</i>"


def _chip(student: Assignment, tip: str, mark: str, values: str) -> str:
    """Written by hand, since a template takes too long over a thousand of them."""
    alpha = escape(student.alpha)
    return (
        f'<a class="chip" href="?alpha={quote(student.alpha, safe="")}" data-alpha="{alpha}" '
        f'title="{escape(tip)}"><b>{alpha}</b> <span>{escape(student.name)}</span>'
        f"{mark}{values}</a>"
    )
