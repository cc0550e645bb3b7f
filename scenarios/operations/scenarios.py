"""Creating, changing, cloning, archiving and restoring scenarios."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast, get_args

from django.conf import settings
from django.db.models import QuerySet

import solver
from scenarios.access import Actor, Permission
from scenarios.files.column_names import ColumnNames
from scenarios.files.rule_tables import RuleEntry
from scenarios.history.versions import AsOf, replay, with_todays_alphas
from scenarios.models import Change, ClassYear, Scenario, Student
from scenarios.models.scenario import OPTION_FIELDS, SolveOptions
from scenarios.operations import rule_sync
from scenarios.operations.checks import Values, assign, check_version, fresh, validate
from scenarios.operations.errors import ConflictError, Invalid
from scenarios.operations.records import add_companies, delete_unless_used
from scenarios.queries.brigade import current_brigade
from scenarios.queries.problems import scenario_problem
from solver import InputError, Rule
from solver.goals import default_goal
from solver.rule_checks import blind_fault
from solver.suggestions import Tightness
from solver.wishes import MAX_WISHES, wish_fault
from solver.wording import listing, sentence_case

COPIED_FIELDS = (
    "name",
    "notes",
    "weights",
    "no_return",
    "companies",
    "academy_zip",
    "wishes",
    "may_stay",
    "earlier_mates",
    "blind",
    *OPTION_FIELDS,
)
TIGHTNESSES = get_args(Tightness)


def create_scenario(
    actor: Actor,
    values: Values,
    *,
    rules: rule_sync.Rules | None = None,
    pins: Sequence[solver.Pin] = (),
    tightness: str = "normal",
    reason: str = "",
) -> Scenario:
    """`values` needs `name` and `class_year`. Without `rules` it starts from suggested ones."""
    actor.require(Permission.PLAN)
    with actor.recording(reason=reason) as recording:
        scenario = Scenario(created_by=actor.name, weights={})
        assign(scenario, values)
        _validate(actor, scenario)
        if "goal" not in values:
            entries = map(RuleEntry.of, rules or ())
            scenario.goal = default_goal(
                scenario_problem(scenario, (e.rule for e in entries if e.enabled))
            )
        if "companies" not in values:
            scenario.companies = _companies_in_use(scenario.class_year_id)
        if "weights" not in values:
            scenario.weights = scenario_problem(scenario, ()).usual_weights()
        scenario.save()
        rule_sync.store_rules(
            scenario, suggested_rules(scenario, tightness) if rules is None else rules
        )
        rule_sync.store_pins(scenario, pins)
        recording.summary = recording.summary or f"Created scenario {scenario}"
    return fresh(scenario)


def update_scenario(
    actor: Actor,
    scenario: Scenario,
    values: Values | None = None,
    *,
    rules: rule_sync.Rules | None = None,
    pins: Sequence[solver.Pin] | None = None,
    version: int | None = None,
    reason: str = "",
) -> Scenario:
    """`rules` and `pins`, where given, take the place of all that the scenario has."""
    with editing(actor, scenario, version, f"Changed scenario {scenario}", reason, values) as now:
        if rules is None and "blind" in (values or {}):  # a rule may now be on a blind column
            rules = [each.entry for each in now.tolerances.all()]
        if rules is not None:
            rule_sync.store_rules(now, rules)
        if pins is not None:
            rule_sync.store_pins(now, pins)
    return fresh(scenario)


def archive_scenario(actor: Actor, scenario: Scenario, archived: bool = True) -> Scenario:
    """An archived scenario stays readable, but cannot be changed or run."""
    actor.require(Permission.PLAN)
    with actor.recording(f"{'Archived' if archived else 'Reopened'} scenario {scenario}"):
        Scenario.objects.filter(pk=scenario.pk).update(archived=archived)
    return fresh(scenario)


def clone_scenario(actor: Actor, scenario: Scenario, name: str = "") -> Scenario:
    actor.require(Permission.PLAN)
    with actor.recording(f"Cloned scenario {scenario}"):
        source = fresh(scenario)
        values = {field: getattr(source, field) for field in COPIED_FIELDS}
        values["name"] = name.strip() or f"{source.name[:190]} (copy)"
        clone = Scenario(created_by=actor.name, class_year=source.class_year, **values)
        validate(clone)
        clone.save()
        for parts in (source.tolerances.all(), source.pins.all(), source.waivers.all()):
            _copy(parts, clone)
    return fresh(clone)


def restore_scenario(
    actor: Actor,
    scenario: Scenario,
    moment: AsOf,
    *,
    version: int | None = None,
    reason: str = "",
) -> Scenario:
    """Make it as it was at `moment`, as a new change. Pins of those who have left stay out."""
    when = f"entry {moment}" if isinstance(moment, int) else f"{moment:%Y-%m-%d %H:%M}"
    with editing(actor, scenario, version, f"Restored the scenario as of {when}", reason) as now:
        state = replay(Change.objects.all(), now, moment)
        if state is None:
            raise Invalid("The scenario did not exist yet at that moment.", field="moment")
        state = with_todays_alphas(state)
        _change_settings(actor, now, {field: state.settings[field] for field in COPIED_FIELDS})
        here = current_brigade().alphas(now.class_year_id)
        known = {None, *Student.objects.values_list("alpha", flat=True)}
        rule_sync.store_rules(now, [each.entry for each in state.tolerances])
        rule_sync.store_pins(now, [pin for pin in state.pins if pin.alpha in here])
        rule_sync.store_waivers(now, [w for w in state.waivers if {w.alpha, w.partner} <= known])
    return fresh(scenario)


def delete_scenario(actor: Actor, scenario: Scenario) -> None:
    """Only one that has never been run; the others can be archived."""
    actor.require(Permission.PLAN)
    with actor.recording(f"Deleted scenario {scenario}"):
        delete_unless_used(fresh(scenario))


@contextmanager
def editing(
    actor: Actor,
    scenario: Scenario,
    version: int | None,
    summary: str,
    reason: str = "",
    values: Values | None = None,
) -> Iterator[Scenario]:
    """The scenario as it is now, with `values` saved, for a planner who has seen `version`."""
    actor.require(Permission.PLAN)
    with actor.recording(summary, reason):
        scenario = fresh(scenario)
        check_version(actor, scenario, version)
        if scenario.archived and (values or {}).get("archived", True):
            raise ConflictError("This scenario is archived. Reopen it or clone it first.")
        if values:
            _change_settings(actor, scenario, values)
        yield scenario


def suggested_rules(scenario: Scenario, tightness: str) -> tuple[Rule, ...]:
    if tightness not in TIGHTNESSES:
        raise Invalid(f"Choose one of {listing(TIGHTNESSES)}.", field="tightness")
    problem = scenario_problem(scenario, rules=())
    if not problem.students or not problem.companies:
        return ()
    try:
        return solver.suggest_rules(problem, cast(Tightness, tightness))
    except InputError as error:
        raise Invalid(str(error)) from None


def validate_options(options: SolveOptions) -> None:
    if options.time_limit > settings.BRP_MAX_TIME_LIMIT:
        most = f"{settings.BRP_MAX_TIME_LIMIT:,.0f} seconds"
        raise Invalid(f"The time limit may be at most {most}.", field="time_limit")
    if options.solver.casefold() != solver.Options.solver.casefold():
        known = solver.available_solvers()
        if options.solver.casefold() not in map(str.casefold, known):
            raise Invalid(f"That solver is not installed. Use {listing(known)}.", field="solver")


def _copy(parts: QuerySet[Any], scenario: Scenario) -> None:
    for part in parts:
        part.pk, part.scenario = None, scenario
    parts.model.objects.bulk_create(parts)


def _change_settings(actor: Actor, scenario: Scenario, values: Values) -> None:
    year = scenario.class_year_id
    assign(scenario, values)
    _validate(actor, scenario)
    if scenario.class_year_id != year and (scenario.runs.exists() or scenario.pins.exists()):
        message = "A scenario with runs or pins keeps its class. Make a new scenario instead."
        raise Invalid(message, field="class_year")
    scenario.save()


def _validate(actor: Actor, scenario: Scenario) -> None:
    year = scenario.class_year_id
    if type(year) is int and year not in (years := ClassYear.objects.values_list("pk", flat=True)):
        choice = f", or choose from {listing(sorted(years))}" if years else ""
        message = f"There is no class of {year}. Import its roster first{choice}."
        raise Invalid(message, field="class_year")
    validate(scenario)
    validate_options(scenario)
    scenario.companies = sorted(set(scenario.companies))
    add_companies(actor, scenario.companies)
    names = ColumnNames(scenario_problem(scenario, rules=()).columns)
    scenario.blind = list(dict.fromkeys(map(names.column, scenario.blind)))
    scenario.wishes = [
        each | {"of": each["of"] and names.group(each["of"])} for each in scenario.wishes
    ]
    scenario.weights = {names.column(score): weight for score, weight in scenario.weights.items()}
    problem = scenario_problem(scenario, rules=())
    for score, weight in scenario.weights.items():
        if weight and (fault := names.weight_fault(score) or blind_fault(score, problem)):
            raise Invalid(sentence_case(fault), field="weights")
    _check_wishes(problem)


def _check_wishes(problem: solver.Problem) -> None:
    """Wishes may be written before the roster is in."""
    if (count := len(problem.wishes)) > MAX_WISHES:
        raise Invalid(f"There are {count:,} wishes; the limit is {MAX_WISHES}.", field="wishes")
    for place, wish in enumerate(problem.wishes, 1):
        if fault := wish_fault(wish, problem if problem.students else None):
            raise Invalid(f"Wish {place} ({wish.kind}): {fault.text}", field="wishes")


def _companies_in_use(year: int) -> list[int]:
    """The class's own companies, if others hold other classes or lack the names that its own have.

    Otherwise none, which means all.
    """
    placed = Student.objects.filter(has_left=False).order_by().values_list("company", flat=True)
    own = set(placed.filter(class_year=year).distinct())
    elsewhere = set(placed.filter(company__active=True).distinct()) - own
    brigade = current_brigade()
    if brigade.names.cover(own - {None}) and not brigade.names.cover(brigade.active_companies):
        elsewhere = set(brigade.active_companies) - own
    return sorted(own) if own and None not in own and elsewhere else []
