"""The board's companies, each with a chip for every student."""

from collections import defaultdict
from dataclasses import dataclass, field
from urllib.parse import quote

from django.utils.html import format_html
from django.utils.safestring import SafeString

from scenarios.pages.plans.status import PlanStatus
from scenarios.queries.plans import Assignment, placements_of
from scenarios.queries.snapshots import snapshot_problem
from solver.wording import Names

CHIP = '<a class="chip" href="?alpha={}" data-alpha="{}" title="{}"><b>{}</b> <span>{}</span>{}</a>'
CONFLICT = SafeString(' <mark class="conflict">Conflict</mark>')
MOVED = SafeString(" <mark>Moved</mark>")
PINNED = SafeString(" <mark>Pinned</mark>")


@dataclass(frozen=True)
class BoardCompany:
    number: int
    breaches: list[str] = field(default_factory=list)
    chips: list[SafeString] = field(default_factory=list)

    @property
    def markup(self) -> SafeString:
        return SafeString("".join(self.chips))


def board_companies(status: PlanStatus, numbers: list[int]) -> list[BoardCompany]:
    """A conflict is marked on each student in it, and those marked come first."""
    plan, companies = status.plan, {number: BoardCompany(number) for number in numbers}
    marks = {pin.alpha: PINNED for pin in snapshot_problem(plan.run).pins}
    marks |= dict.fromkeys(plan.overrides, MOVED)
    conflicts = defaultdict(list)
    for breach in status.audit.breaches:
        for alpha in breach.alphas:
            marks[alpha] = CONFLICT
            conflicts[alpha].append(breach.text)
        if breach.company in companies and (breach.limit or breach.alphas):
            companies[breach.company].breaches.append(breach.text)
    for each in sorted(placements_of(plan), key=lambda each: each.alpha not in marks):
        if company := companies.get(each.new_company):
            company.chips.append(
                _chip(each, marks.get(each.alpha, ""), conflicts[each.alpha], status.audit.names)
            )
    return list(companies.values())


def _chip(student: Assignment, mark: str, conflicts: list[str], names: Names) -> SafeString:
    alpha, old = student.alpha, student.previous_company
    origin = "" if old is None else f"from {names.company(old)}"
    tip = "\n".join([", ".join(filter(None, [student.name, origin])), *conflicts])
    label = student.name or ("" if old is None else f"was in {names.name(old)}")
    return format_html(CHIP, quote(alpha, safe=""), alpha, tip, alpha, label, mark)
