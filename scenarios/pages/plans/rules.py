"""Every rule's status under a plan, and the grid of how much room each company has."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.html import escape
from django.utils.safestring import SafeString

from scenarios.pages.plans.figures import range_text
from solver import Audit, Problem, Rule
from solver.evaluator.metrics import Series
from solver.evaluator.rules import Cell, LimitCheck
from solver.options import Goal
from solver.wording import Names, figure_text, limits_text, number, rule_label, sentence_case

GRID_COMPANIES = 30
KEPT_APART = "Students who must be apart are, and those who must be together are"


@dataclass(frozen=True)
class RuleStatus:
    """`broken` says where, and is empty for a rule that is kept."""

    name: str
    limits: str
    found: str
    broken: str


@dataclass(frozen=True)
class GridRow:
    name: str
    limits: str
    cells: SafeString


def rule_statuses(
    problem: Problem, audit: Audit, goal: Goal, confidential: bool
) -> list[RuleStatus]:
    return [
        *(_limit_status(check, audit.names) for check in audit.checks),
        *_placement_statuses(problem, audit, goal),
        *_confidential_statuses(problem, audit, confidential),
    ]


def _limit_status(check: LimitCheck, names: Names) -> RuleStatus:
    rule = check.limit.rule
    where = "" if rule.companies is None else f" in {names.companies(rule.companies)}"
    values = Series.of({company: cell.value for company, cell in check.cells.items()})
    outside = [company for company, cell in check.cells.items() if not cell.kept]
    return RuleStatus(
        rule_label(rule),
        limits_text(rule) + where,
        range_text(values, "%" if rule.measure == "share" else ""),
        f"in {names.companies(outside)}" if outside else "",
    )


def _placement_statuses(problem: Problem, audit: Audit, goal: Goal) -> Iterator[RuleStatus]:
    movers = sum(audit.flows.values()) if problem.must_leave(goal) else 0
    returners = sum(bool(s.former_companies) for s in problem.students) if problem.no_return else 0
    for kind, name, bound in (
        ("stay", "Nobody stays in their company, unless pinned there", movers),
        ("battalion", "Students tied to their battalion stay in it", len(problem.tied)),
        ("pin", "Pinned students go where their pins say", len({p.alpha for p in problem.pins})),
        ("return", "Nobody returns to a former company", returners),
    ):
        if bound:
            broken = len({breach.alphas for breach in audit.breaches if breach.kind == kind})
            where = f"for {_counted(broken, 'student')}" if broken else ""
            yield RuleStatus(name, _counted(bound, "student"), "", where)


def _confidential_statuses(
    problem: Problem, audit: Audit, confidential: bool
) -> Iterator[RuleStatus]:
    if not confidential:
        # The line is there whether or not there are such rules, so that it gives nothing away.
        broken = any(breach.redacted for breach in audit.breaches)
        yield RuleStatus("Confidential rules, if any", "not shown", "", "at least once" * broken)
    elif pairs := len(problem.binding_pairs):
        count = sum(breach.kind == "pair" for breach in audit.breaches)
        where = f"in {_counted(count, 'case')}" if count else ""
        yield RuleStatus(KEPT_APART, _counted(pairs, "case"), "", where)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def grid_rows(audit: Audit, companies: Sequence[int]) -> list[GridRow]:
    """The cells are written here because a template takes too long over a thousand of them."""
    titles = {n: escape(sentence_case(audit.names.company(n))) for n in companies}
    return [
        GridRow(
            rule_label(rule := check.limit.rule),
            limits_text(rule),
            SafeString("".join(_cell(rule, titles[n], check.cells.get(n)) for n in companies)),
        )
        for check in audit.checks
    ]


def _cell(rule: Rule, title: str, cell: Cell | None) -> str:
    """`title` is already escaped, and the rest are numbers."""
    if cell is None or cell.value is None or cell.slack is None:
        return '<td class="slack-none"></td>'
    css = "broken" if not cell.kept else "tight" if cell.slack == 0 else "room"
    tip = f"{title} has {figure_text(rule, cell.value)}"
    return f'<td class="slack-{css}" title="{tip}">{slack_text(cell.slack)}</td>'


def slack_text(slack: float) -> str:
    """Short enough for a narrow cell, yet never 0 unless the figure is right at its limit."""
    size = abs(slack)
    text = "<.1" if 0 < size < 0.1 else number(size, 0 if size >= 10 else 1)
    return ("&minus;" if slack < 0 else "") + text.replace("<", "&lt;")
