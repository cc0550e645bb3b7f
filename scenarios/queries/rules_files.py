from dataclasses import replace

from scenarios.access import Permission, Reader, require
from scenarios.files.rules import write_rules
from scenarios.files.rules_file import RulesFile
from scenarios.models import Scenario
from scenarios.queries.problems import scenario_problem


def export_rules(reader: Reader, scenario: Scenario) -> str:
    """The scenario as a rules file. Waivers of pairs are only for those who may see pairs."""
    require(reader, Permission.READ)
    problem = scenario_problem(scenario)
    waivers = scenario.waivers.visible_to(reader).values_list("student__alpha", "partner__alpha")
    rules_file = replace(
        RulesFile.of(problem),
        entries=tuple(each.entry for each in scenario.tolerances.all()),
        waivers=tuple(w for w in problem.waivers if (w.alpha, w.partner) in waivers),
        companies=problem.companies or None,
        academy_zip=scenario.academy_zip,
        earlier_mates=scenario.earlier_mates,
    )
    return write_rules(rules_file)
