"""Makes a scenario say what a rules file says."""

from dataclasses import asdict, replace

from scenarios.access import Actor, Permission
from scenarios.files.companies import name_key
from scenarios.files.errors import FileError
from scenarios.files.rules import read_rules
from scenarios.files.rules_file import SWITCHES, RulesFile
from scenarios.models import Scenario
from scenarios.models.brigade import company_directory
from scenarios.operations.checks import fresh
from scenarios.operations.errors import Invalid, invalid_file
from scenarios.operations.records import add_companies, battalion_called, missing_companies
from scenarios.operations.rules import replace_waivers
from scenarios.operations.scenarios import editing, update_scenario
from scenarios.queries.brigade import current_brigade
from scenarios.queries.problems import check_problem, scenario_problem
from solver import InputError, Problem
from solver.problem import COMPANIES_PER_BATTALION
from solver.wishes import wish_warnings


def import_rules(
    actor: Actor, scenario: Scenario, data: bytes, name: str, *, version: int | None = None
) -> list[str]:
    """Put the file's rules, wishes, pins, waivers and settings in place of the scenario's.

    Returns warnings. Waivers of pairs are treated as in `replace_waivers`.
    """
    with editing(actor, scenario, version, f"Imported the rules file {name}") as now:
        try:
            file = read_rules(data, name, company_directory())
            said = _resolved(now, file)
        except FileError as error:
            raise invalid_file(error) from None
        _add_companies(actor, file, said)
        _store(actor, now, file, said)
        return [*_battalion_warnings(file, said), *_rule_warnings(fresh(now))]


def _resolved(scenario: Scenario, file: RulesFile) -> Problem:
    """The file's rules with columns and alphas spelled as the roster has them."""
    problem, brigade = scenario_problem(scenario, file.rules), current_brigade()
    everyone_else = (brigade.students(y) for y in brigade.years if y != scenario.class_year_id)
    others = [s for students in everyone_else for s in students] if file.waivers else problem.others
    whole = replace(file, companies=file.companies or problem.companies)
    return whole.problem(problem.students, others=others, confidential=problem.confidential)


def _add_companies(actor: Actor, file: RulesFile, said: Problem) -> None:
    """A battalion with a name is the portal's of that name, whatever its number in the file."""
    new = missing_companies(file.companies or ())
    battalions = {company: said.battalion_of(company) for company in new}
    if actor.can(Permission.CURATE):
        for company, number in battalions.items():
            if name := said.battalion_names.get(number):
                battalions[company] = battalion_called(actor, name)
    add_companies(actor, new, battalions, said.names)


def _store(actor: Actor, scenario: Scenario, file: RulesFile, said: Problem) -> None:
    values = {name: getattr(file, name) for name in (*SWITCHES, "academy_zip")}
    values |= {
        "weights": said.weights,
        "blind": said.blind,
        "wishes": list(map(asdict, said.wishes)),
    }
    if file.companies:
        every = file.companies == current_brigade().active_companies
        values["companies"] = [] if every else file.companies
    spelled = iter(said.rules)
    entries = [next(spelled) if entry.enabled else entry for entry in file.entries]
    update_scenario(actor, scenario, values, rules=entries, pins=said.pins)
    replace_waivers(actor, scenario, said.waivers)


def _battalion_warnings(file: RulesFile, said: Problem) -> list[str]:
    stated = file.battalions or file.companies_per_battalion != COMPANIES_PER_BATTALION
    brigade = current_brigade()
    differing = [
        company
        for company in said.companies
        if name_key(said.names.battalion_name(said.battalion_of(company)))
        not in (
            str(stored := brigade.battalions[company]),
            name_key(brigade.names.battalion_name(stored)),
        )
    ]
    if not (stated and differing):
        return []
    return [
        f"The file gives another battalion for {said.names.companies(differing)}. "
        "Scenarios use the portal's battalions, which a curator can change."
    ]


def _rule_warnings(scenario: Scenario) -> list[str]:
    try:
        problem = scenario_problem(scenario)
        return [*check_problem(scenario, problem), *wish_warnings(problem, scenario.options)]
    except InputError as error:
        raise Invalid(str(error)) from None
