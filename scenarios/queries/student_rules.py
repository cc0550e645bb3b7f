"""Where one student goes under a plan, and which rules bind them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from scenarios.access import Permission, Reader, require, sees_confidential
from scenarios.models import Plan
from scenarios.queries.differences import pin_text
from scenarios.queries.identities import (
    alpha_today,
    assignments_today,
    breaches_today,
    register,
    snapshot_today,
)
from scenarios.queries.plans import Assignment
from scenarios.queries.snapshots import full_audit
from solver import Audit, Problem, Student
from solver.options import Goal
from solver.terms.friends import is_met
from solver.wording import figure_text, listing, rule_text, sentence_case


@dataclass(frozen=True)
class StudentRule:
    text: str
    kept: bool
    confidential: bool = False
    is_wish: bool = False


@dataclass(frozen=True)
class StudentReport:
    placement: Assignment
    rules: tuple[StudentRule, ...]


def student_report(reader: Reader, plan: Plan, alpha: str) -> StudentReport | None:
    """None if the student is not in the plan. Confidential rules leave no trace for others."""
    require(reader, Permission.READ)
    problem, audit, alpha = snapshot_today(plan.run), full_audit(plan), alpha_today(plan.run, alpha)
    audit = replace(
        audit, breaches=breaches_today(audit.breaches, register().corrections(plan.run))
    )
    if alpha not in problem.alphas:
        return None
    student, company = problem.by_alpha[alpha], assignments_today(plan)[alpha]
    rules = (
        *_own_rules(problem, audit, student, plan.run.options.goal),
        *_pairs(problem, audit, alpha),
        *_wishes(problem, assignments_today(plan), student),
        *_limits(problem, audit, alpha, company),
    )
    return StudentReport(
        Assignment(alpha, student.name, student.company, company),
        tuple(each for each in rules if sees_confidential(reader) or not each.confidential),
    )


def _own_rules(
    problem: Problem, audit: Audit, student: Student, goal: Goal
) -> Iterator[StudentRule]:
    alpha = student.alpha
    broken = {breach.kind for breach in audit.breaches if breach.alphas == (alpha,)}
    for pin in problem.pins:
        if pin.alpha == alpha:
            yield StudentRule(f"Pin: {pin_text(pin, problem.names)}.", "pin" not in broken)
    if alpha in problem.tied:
        battalion = problem.battalion_of(problem.tied[alpha])
        text = f"Must go to another company of {problem.names.battalion(battalion)}."
        yield StudentRule(text, "battalion" not in broken)
    elif student.company is not None and problem.must_leave(goal) and alpha not in problem.pinned:
        text = f"Must leave {problem.names.company(student.company)}."
        yield StudentRule(text, "stay" not in broken)
    if problem.no_return and student.former_companies:
        text = f"Must not return to {problem.names.companies(student.former_companies)}."
        yield StudentRule(text, "return" not in broken)


def _pairs(problem: Problem, audit: Audit, alpha: str) -> Iterator[StudentRule]:
    broken = {breach.alphas for breach in audit.breaches}
    for pair in problem.binding_pairs:
        both = (pair.alpha_1, pair.alpha_2)
        if alpha in both:
            partner = both[both[0] == alpha]
            relation = "apart from" if pair.kind == "apart" else "together with"
            yield StudentRule(
                f"Must be {relation} {partner}.", both not in broken, confidential=True
            )


def _wishes(problem: Problem, plan: dict[str, int], student: Student) -> Iterator[StudentRule]:
    for request in problem.requests:
        if request.alpha_1 == student.alpha:
            text = (
                f"Asks to {'be with' if request.kind == 'friend' else 'avoid'} {request.alpha_2}."
            )
            yield StudentRule(text, is_met(request, plan), confidential=True, is_wish=True)
    if student.choices:
        chosen, got = listing(map(problem.names.name, student.choices)), plan[student.alpha]
        outcome = f"choice {student.choices.index(got) + 1}" if got in student.choices else "none"
        yield StudentRule(
            f"Chose {chosen}, and gets {outcome}.", got in student.choices, is_wish=True
        )


def _limits(problem: Problem, audit: Audit, alpha: str, company: int) -> Iterator[StudentRule]:
    for check in audit.checks:
        rule, cell = check.limit.rule, check.cells.get(company)
        average, columns = rule.measure == "average", problem.columns
        counted = alpha in (columns.score(rule.of).units if average else columns.group(rule.of))
        if counted and cell and cell.value is not None:
            there = f"{problem.names.company(company)} has {figure_text(rule, cell.value)}"
            text = f"{rule_text(rule, problem.names)}. {sentence_case(there)}."
            yield StudentRule(text, cell.kept, check.limit.confidential)
