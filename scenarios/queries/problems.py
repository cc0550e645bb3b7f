"""Builds the solver's `Problem` from a scenario and today's roster."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import solver
from scenarios.files.blind import with_forbidden
from scenarios.files.choices import Chosen, asks_for_choices, read_choices
from scenarios.files.homes import ACADEMY_ZIP, DISTANCE_COLUMN, distance_text
from scenarios.models import Pin, Scenario, Tolerance, Waiver
from scenarios.models.brigade import company_directory
from scenarios.queries.brigade import Brigade, current_brigade
from scenarios.queries.identities import pin_order, waiver_order
from solver import Problem, Rule
from solver.validation import validate


@dataclass
class ScenarioRules:
    """A scenario's enabled rules, and the pins and waivers of students who are still here."""

    rules: list[Rule] = field(default_factory=list)
    pins: list[solver.Pin] = field(default_factory=list)
    waivers: list[solver.Waiver] = field(default_factory=list)


def scenario_rules(scenario_ids: Iterable[int]) -> dict[int, ScenarioRules]:
    """In three queries, however many scenarios there are."""
    found: dict[int, ScenarioRules] = defaultdict(ScenarioRules)
    wanted = {"scenario__in": list(scenario_ids)}
    for tolerance in Tolerance.objects.filter(enabled=True, **wanted):
        found[tolerance.scenario_id].rules.append(tolerance.rule)
    pins = Pin.objects.filter(student__has_left=False, **wanted)
    for scenario, alpha, company, not_in in pins.values_list(
        "scenario", "student__alpha", "company", "not_in"
    ):
        found[scenario].pins.append(solver.Pin(alpha, company, tuple(not_in)))
    waivers = Waiver.objects.filter(**wanted)
    for scenario, *alphas in waivers.values_list("scenario", "student__alpha", "partner__alpha"):
        found[scenario].waivers.append(solver.Waiver(*alphas))
    for stored in found.values():  # databases differ in how they sort text and nulls
        stored.pins.sort(key=pin_order)
        stored.waivers.sort(key=waiver_order)
    return found


def scenario_problem(scenario: Scenario, rules: Iterable[Rule] | None = None) -> Problem:
    """The scenario as it would be solved now, or with these `rules` in place of its own."""
    stored = scenario_rules([scenario.pk] if scenario.pk else [])[scenario.pk]
    if rules is not None:
        stored.rules = list(rules)
    problem = stored_problem(scenario, stored, current_brigade())
    students = (
        choices_of(scenario).students if asks_for_choices(problem.wishes) else problem.students
    )
    return replace(
        problem,
        students=_measured_from(scenario.academy_zip, students),
        others=_measured_from(scenario.academy_zip, problem.others),
        pins=tuple(pin for pin in problem.pins if pin.alpha in problem.alphas),
    )


def choices_of(scenario: Scenario) -> Chosen:
    brigade, year = current_brigade(), scenario.class_year_id
    return brigade.keep(
        ("choices", year), lambda: read_choices(brigade.students(year), company_directory())
    )


def check_problem(scenario: Scenario, problem: Problem) -> list[str]:
    """Raise `InputError` unless the scenario's problem can be solved, or return the warnings."""
    if asks_for_choices(problem.wishes):
        choices_of(scenario).refuse_faults()
    return validate(problem)


def stored_problem(scenario: Scenario, stored: ScenarioRules, brigade: Brigade) -> Problem:
    """All of a scenario's input, as it is stored. A change to any of it marks earlier runs."""
    year = scenario.class_year_id
    return Problem(
        students=brigade.students(year),
        companies=companies_of(scenario, brigade),
        rules=tuple(stored.rules),
        pairs=brigade.pairs(year),
        pins=tuple(stored.pins),
        weights={score: float(weight) for score, weight in sorted(scenario.weights.items())},
        battalions=brigade.battalions,
        others=brigade.others(year, stored.rules),
        waivers=tuple(stored.waivers),
        no_return=scenario.no_return,
        wishes=scenario.wish_list,
        may_stay=scenario.may_stay,
        blind=with_forbidden(scenario.blind),
        confidential=brigade.confidential,
        company_names=dict(brigade.names.of_companies),
        battalion_names=dict(brigade.names.of_battalions),
    )


def _measured_from(
    academy: str, students: tuple[solver.Student, ...]
) -> tuple[solver.Student, ...]:
    if academy == ACADEMY_ZIP:
        return students
    return tuple(
        replace(s, values=s.values | {DISTANCE_COLUMN: distance_text(s.home, academy)})
        if s.home
        else s
        for s in students
    )


def companies_of(scenario: Scenario, brigade: Brigade) -> tuple[int, ...]:
    chosen = set(scenario.companies)
    return tuple(number for number in brigade.active_companies if not chosen or number in chosen)
