"""What stands beside each rule: the class's own figures, and whether counting rules it out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from scenarios.models import Scenario
from scenarios.pages.scenario.typed_rules import TypedRule
from scenarios.queries.doubts import class_doubts
from scenarios.queries.inference.checks import shown_conflicts
from scenarios.queries.inference.runs import run_refusal
from scenarios.queries.problems import check_problem, scenario_problem
from solver import InputError, Problem, Rule, validation
from solver.evaluator.figures import Members, current_members, figure, figures
from solver.goals import GOALS
from solver.rule_checks import rule_fault
from solver.wording import figure_text, number, rule_label, sentence_case

Figure = Fraction | int | float | None


@dataclass
class RuleRow:
    """A `fault` stops the save. `conflicts` do not, but no plan can exist while they stand."""

    typed: TypedRule
    label: str
    fault: str
    class_wide: str = ""
    per_company: str = ""
    today: str = ""
    conflicts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class RuleTable:
    """`conflicts` and `warnings` belong to no single row. Unless `solvable`, no run can start."""

    problem: Problem
    rows: list[RuleRow]
    conflicts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    solvable: bool = True

    @property
    def live(self) -> list[RuleRow]:
        return [row for row in self.rows if not row.fault and row.typed.entry.enabled]

    @property
    def live_rules(self) -> tuple[Rule, ...]:
        return tuple(row.typed.entry.rule for row in self.live)

    @property
    def faults(self) -> int:
        return sum(bool(row.fault) for row in self.rows)

    @property
    def clashes(self) -> int:
        return len({*self.conflicts, *(text for row in self.rows for text in row.conflicts)})


def rule_table(scenario: Scenario, typed: Sequence[TypedRule], confidential: bool) -> RuleTable:
    """`scenario` may hold settings that are not saved."""
    problem = scenario_problem(scenario, [each.subject for each in typed])
    members = current_members(problem.students)
    table = RuleTable(problem, [_row(problem, members, each, confidential) for each in typed])
    live, judged = table.live, problem.varied(rules=table.live_rules)
    if not problem.students or not problem.companies:
        return table
    table.warnings.extend(class_doubts(scenario.class_year_id, confidential))
    try:
        table.warnings.extend(check_problem(scenario, judged))
        if not GOALS[scenario.options.goal].starts_from_plan:  # which only a run is given
            table.warnings.extend(validation.validate_options(judged, scenario.options))
    except InputError as error:
        return replace(table, conflicts=[str(error)], solvable=False)
    if not confidential and (refusal := run_refusal(judged, scenario.options.goal)):
        table.warnings.append(refusal)
    for conflict in shown_conflicts(judged, scenario.options.goal, confidential):
        text = conflict.shown(confidential)
        rows = [live[index] for index in conflict.rules] if text == conflict.text else []
        for texts in [row.conflicts for row in rows] or [table.conflicts]:
            if text not in texts:
                texts.append(text)
    return table


def _row(problem: Problem, members: Members, typed: TypedRule, confidential: bool) -> RuleRow:
    row = RuleRow(typed, rule_label(replace(typed.subject, brigade=False)), typed.mistake)
    if not problem.students:
        return row
    rule = typed.subject if row.fault else typed.entry.rule
    if not row.fault and (fault := typed.entry.fault(problem)):
        row.fault = sentence_case(fault.text)
    measurable = not rule_fault(replace(typed.subject, min=0), problem)
    if problem.is_confidential(rule.of) and not confidential:
        # One company's figure could point at one student.
        rule = replace(rule, companies=None, brigade=False)
    if measurable and problem.companies:
        _add_figures(row, problem, members, rule)
    return row


def _add_figures(row: RuleRow, problem: Problem, members: Members, rule: Rule) -> None:
    groups = [replace(rule, of=of) for of in problem.columns.expand(rule.of)]
    placed = (s.alpha for s in problem.others if rule.brigade and s.company in problem.companies)
    everyone = problem.alphas.union(placed)
    overall = [figure(problem, group, everyone) for group in groups]
    row.class_wide = _span(rule, overall)
    if rule.measure == "count" and len(overall) == 1 and rule.companies is None:
        row.per_company = number((overall[0] or 0) / len(problem.companies), 1)
    if members and rule.companies:
        members = {company: members.get(company, []) for company in rule.companies}
    row.today = _span(rule, (v for g in groups for v in figures(problem, g, members).values()))


def _span(rule: Rule, values: Iterable[Figure]) -> str:
    known = sorted(value for value in values if value is not None)
    decimals = 2 if known and rule.measure == "average" and known[-1] < 50 else 1
    ends = (figure_text(rule, end, decimals) for end in known[:1] + known[-1:])
    return " to ".join(dict.fromkeys(ends))
