"""Makes a scenario's stored rules, pins and waivers match a list, touching only what differs.

These are steps of the operations in `scenarios` and `rules`, which check the permission.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import solver
from scenarios.files.column_names import ColumnNames
from scenarios.files.rule_tables import RuleEntry
from scenarios.models import Pin, Scenario, Student, Tolerance, Waiver
from scenarios.models.recorded import in_batches
from scenarios.models.students import VALUE_COLUMNS
from scenarios.operations.checks import faults_of, refuse
from scenarios.operations.errors import InputFault, Invalid
from scenarios.operations.records import NO_COMPANIES
from scenarios.queries.brigade import current_brigade
from scenarios.queries.problems import companies_of, scenario_problem
from solver import Rule
from solver.validation import MAX_RULES
from solver.wording import sentence_case

Rules = Sequence[Rule | RuleEntry]


def store_rules(scenario: Scenario, rules: Rules) -> None:
    if len(rules) > MAX_RULES:
        raise Invalid(f"There are {len(rules):,} rules; the limit is {MAX_RULES}.", field="rules")
    wanted, stored = _spelled(scenario, rules), list(Tolerance.objects.filter(scenario=scenario))
    refuse(_rule_faults(scenario, wanted), "Rule")
    new, position = [], 0
    for tolerance in wanted:
        old = next((each for each in stored if _subject(each) == _subject(tolerance)), None)
        position = max(position + 1, old.position if old else 0)
        tolerance.scenario, tolerance.position = scenario, position
        if old is None:
            new.append(tolerance)
            continue
        stored.remove(old)
        if (old.entry, old.position) != (tolerance.entry, position):
            tolerance.pk = old.pk
            tolerance.save(force_update=True)
    Tolerance.objects.filter(pk__in=[each.pk for each in stored]).delete()
    Tolerance.objects.bulk_create(new)


def _subject(rule: Tolerance) -> object:
    """What makes a rule the same rule in history, whatever becomes of its limits."""
    return rule.measure, rule.of, rule.companies, rule.brigade


def _spelled(scenario: Scenario, rules: Rules) -> list[Tolerance]:
    names = ColumnNames(scenario_problem(scenario, rules=()).columns)
    tolerances = [Tolerance.storing(RuleEntry.of(rule)) for rule in rules]
    for tolerance in tolerances:
        tolerance.of = names.group(tolerance.of.strip())
    return tolerances


def _rule_faults(scenario: Scenario, tolerances: Sequence[Tolerance]) -> list[InputFault]:
    rows = list(enumerate(tolerances, 1))
    if faults := [fault for row, each in rows for fault in faults_of(each, row, {"scenario"})]:
        return faults
    problem = scenario_problem(scenario, [each.rule for each in tolerances if each.enabled])
    if not problem.companies and any(rule.companies for rule in problem.rules):
        return [InputFault(NO_COMPANIES)]
    if not problem.students:  # rules may be written before the roster is in
        blank = solver.Student("", values=dict.fromkeys(VALUE_COLUMNS, ""))
        problem = replace(problem, students=(blank,))
    return [
        InputFault(sentence_case(fault.text), "rules", row)
        for row, each in rows
        if (fault := each.entry.fault(problem))
    ]


def store_pins(scenario: Scenario, pins: Sequence[solver.Pin]) -> None:
    stored = {pin_of(pin): pin for pin in scenario.pins.select_related("student")}
    wanted = {replace(pin, not_in=tuple(sorted(set(pin.not_in)))): None for pin in pins}
    students = students_by_alpha(pin.alpha for pin in wanted)
    companies = set(companies_of(scenario, current_brigade()))
    new, faults = [], []
    for row, pin in enumerate(wanted, 1):
        if pin in stored:
            continue
        if pin.alpha not in students:
            faults.append(
                InputFault(f"Nobody has the alpha {pin.alpha}. Correct it.", "alpha", row)
            )
        elif unknown := {pin.company, *pin.not_in} - {None} - companies:
            named = current_brigade().names.companies(n for n in unknown if n is not None)
            faults.append(
                InputFault(f"This scenario has no {named}. Correct the pin.", "company", row)
            )
        else:
            fields = {"company_id": pin.company, "not_in": list(pin.not_in)}
            new.append(Pin(scenario=scenario, student=students[pin.alpha], **fields))
            faults += faults_of(new[-1], row)
    refuse(faults, "Pin")
    scenario.pins.filter(
        pk__in=[row.pk for pin, row in stored.items() if pin not in wanted]
    ).delete()
    Pin.objects.bulk_create(new)


def store_waivers(scenario: Scenario, waivers: Sequence[solver.Waiver]) -> None:
    stored = {waiver_of(row): row for row in scenario.waivers.select_related("student", "partner")}
    students = students_by_alpha(a for w in waivers for a in (w.alpha, w.partner) if a)
    refuse(
        [
            InputFault(f"Nobody has the alpha {alpha}. Correct it.", "alpha", row)
            for row, waiver in enumerate(waivers, 1)
            for alpha in (waiver.alpha, waiver.partner)
            if alpha is not None and alpha not in students
        ],
        "Waiver",
    )
    scenario.waivers.filter(
        pk__in=[row.pk for w, row in stored.items() if w not in waivers]
    ).delete()
    Waiver.objects.bulk_create(
        Waiver(scenario=scenario, student=students[w.alpha], partner=students.get(w.partner or ""))
        for w in dict.fromkeys(waivers)
        if w not in stored
    )


def stored_pins(scenario: Scenario) -> list[solver.Pin]:
    return [pin_of(pin) for pin in scenario.pins.select_related("student")]


def stored_waivers(scenario: Scenario) -> list[solver.Waiver]:
    return [waiver_of(row) for row in scenario.waivers.select_related("student", "partner")]


def pin_of(pin: Pin) -> solver.Pin:
    return solver.Pin(pin.student.alpha, pin.company_id, tuple(sorted(set(pin.not_in))))


def waiver_of(waiver: Waiver) -> solver.Waiver:
    return solver.Waiver(waiver.student.alpha, waiver.partner.alpha if waiver.partner else None)


def students_by_alpha(alphas: Iterable[str]) -> dict[str, Student]:
    batches = (Student.objects.filter(alpha__in=some) for some in in_batches(set(alphas)))
    return {student.alpha: student for batch in batches for student in batch}
