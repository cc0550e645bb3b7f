"""Makes a scenario's stored rules, pins and waivers match a list, touching only what differs.

These are steps of the operations in `scenarios` and `rules`, which check the permission.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import solver
from scenarios.files.column_names import ColumnNames
from scenarios.models import Pin, Scenario, Student, Tolerance, Waiver
from scenarios.models.recorded import in_batches
from scenarios.models.students import VALUE_COLUMNS
from scenarios.operations.checks import faults_of, refuse
from scenarios.operations.errors import InputFault, Invalid
from scenarios.operations.records import NO_COMPANIES
from scenarios.queries.brigade import current_brigade
from scenarios.queries.problems import companies_of, scenario_problem
from solver import Rule
from solver.validation import MAX_RULES, rule_fault
from solver.wording import companies_text, sentence_case

Rules = Sequence[Rule | Tolerance]
"""A `Tolerance` here is only read, and need not be saved: use it to give `enabled`."""

_SUBJECT = ("measure", "of", "companies", "brigade")


def as_tolerance(rule: Rule | Tolerance) -> Tolerance:
    """An unsaved copy."""
    return Tolerance(
        measure=rule.measure,
        of=rule.of.strip(),
        min=rule.min,
        max=rule.max,
        companies=sorted(set(rule.companies or ())),
        brigade=rule.brigade,
        enabled=rule.enabled if isinstance(rule, Tolerance) else True,
    )


def store_rules(scenario: Scenario, rules: Rules) -> None:
    if len(rules) > MAX_RULES:
        raise Invalid(f"There are {len(rules):,} rules; the limit is {MAX_RULES}.", field="rules")
    wanted, stored = _spelled(scenario, rules), list(Tolerance.objects.filter(scenario=scenario))
    refuse(rule_faults(scenario, wanted), "Rule")
    new, position = [], 0
    for tolerance in wanted:
        old = next((each for each in stored if _same(each, tolerance, _SUBJECT)), None)
        position = max(position + 1, old.position if old else 0)
        tolerance.scenario, tolerance.position = scenario, position
        if old is None:
            new.append(tolerance)
            continue
        stored.remove(old)
        if not _same(old, tolerance, ("min", "max", "enabled", "position")):
            tolerance.pk = old.pk
            tolerance.save(force_update=True)
    Tolerance.objects.filter(pk__in=[each.pk for each in stored]).delete()
    Tolerance.objects.bulk_create(new)


def rule_faults(scenario: Scenario, tolerances: Sequence[Tolerance]) -> list[InputFault]:
    """A rule that is switched off must make sense, but may name a column that has gone."""
    faults = [fault for row, each in enumerate(tolerances, 1) for fault in _shape_faults(each, row)]
    if faults:
        return faults
    problem = scenario_problem(scenario, [each.rule for each in tolerances if each.enabled])
    if not problem.companies and any(rule.companies for rule in problem.rules):
        return [InputFault(NO_COMPANIES)]
    if not problem.students:  # rules may be written before the roster is in
        blank = solver.Student("", values=dict.fromkeys(VALUE_COLUMNS, ""))
        problem = replace(problem, students=(blank,))
    return [
        InputFault(sentence_case(fault), "rules", row)
        for row, each in enumerate(tolerances, 1)
        if each.enabled and (fault := rule_fault(problem, each.rule))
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
            named = companies_text(number for number in unknown if number is not None)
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


def _spelled(scenario: Scenario, rules: Rules) -> list[Tolerance]:
    names = ColumnNames(scenario_problem(scenario, rules=()).columns)
    tolerances = list(map(as_tolerance, rules))
    for tolerance in tolerances:
        tolerance.of = names.group(tolerance.of)
    return tolerances


def _same(one: Tolerance, other: Tolerance, fields: Iterable[str]) -> bool:
    return all(getattr(one, name) == getattr(other, name) for name in fields)


def _shape_faults(tolerance: Tolerance, row: int) -> list[InputFault]:
    if faults := faults_of(tolerance, row, exclude={"scenario"}):
        return faults
    if tolerance.enabled and tolerance.min is None and tolerance.max is None:
        return [InputFault("Give a minimum, a maximum or both.", "min", row)]
    return []
