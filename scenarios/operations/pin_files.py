"""Pins from a table."""

from scenarios.access import Actor
from scenarios.files.errors import FileError
from scenarios.files.pins import read_pins
from scenarios.models import Scenario
from scenarios.models.brigade import company_directory
from scenarios.operations.errors import invalid_file
from scenarios.operations.imports import Source
from scenarios.operations.rules import add_pins
from scenarios.operations.scenarios import editing
from scenarios.queries.problems import scenario_problem


def import_pins(
    actor: Actor, scenario: Scenario, file: Source, *, version: int | None = None, reason: str = ""
) -> tuple[int, list[str]]:
    """All or nothing. Each replaces its student's pin. Returns how many, and the warnings."""
    warnings: list[str] = []
    with editing(actor, scenario, version, "", reason) as now:
        problem, directory = scenario_problem(now), company_directory()
        try:
            pins = read_pins(
                file.data, file.name, problem.alphas, problem.companies, directory, warnings
            )
        except FileError as error:
            raise invalid_file(error) from None
        add_pins(actor, now, pins)
    return len(pins), warnings
