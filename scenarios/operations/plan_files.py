"""A plan that was edited in a spreadsheet, or made elsewhere, stored as a draft to audit."""

from dataclasses import replace
from itertools import filterfalse

from django.utils import timezone

import solver
from scenarios.access import Actor, Permission
from scenarios.files.errors import FileError
from scenarios.files.plans import read_plan
from scenarios.models import Plan, Run, Scenario, Student
from scenarios.models.brigade import company_directory
from scenarios.operations import runs
from scenarios.operations.edits import headline_figures
from scenarios.operations.errors import Invalid, invalid_file
from scenarios.operations.glimpses import check_glimpses, record_glimpse
from scenarios.operations.imports import Source
from scenarios.queries.inference.moves import is_about_a_column
from scenarios.queries.problems import scenario_problem
from solver import Problem
from solver.goals import GOALS
from solver.wording import listing


def upload_plan(
    actor: Actor, scenario: Scenario, file: Source, *, reason: str = ""
) -> tuple[Plan, list[str]]:
    """It is judged by the scenario's rules as they are now, and may break them.

    Its run solves nothing, and only keeps that input. Returns the plan and the warnings.
    """
    actor.require(Permission.PLAN)
    warnings: list[str] = []
    with actor.recording(reason=reason) as recording:
        scenario = runs.open_scenario(scenario)
        problem = runs.checked_problem(scenario, scenario_problem(scenario))
        assignments = _assignments(scenario, problem, file, warnings)
        check_glimpses(actor)
        goal = "all" if GOALS[scenario.options.goal].starts_from_plan else scenario.goal
        run = runs.new_run(actor, scenario, {"goal": goal}, None)
        run.state, run.status = Run.State.DONE, Run.Status.UPLOADED
        run.started_at = run.finished_at = timezone.now()
        runs.save_run(run, problem, assignments)
        audit = solver.audit(problem, assignments, run.options.goal)
        if not actor.can(Permission.CONFIDENTIAL):  # the stored count of breaches is open to them
            audit = replace(audit, breaches=tuple(filterfalse(is_about_a_column, audit.breaches)))
        plan = Plan.objects.create(run=run, created_by=actor.name, **headline_figures(audit))
        recording.summary = recording.summary or f"Uploaded plan {plan.pk}"
    if any(breach.kind == "pair" for breach in audit.breaches):
        record_glimpse(actor, f"uploaded plan {plan.pk}")
    return plan, warnings


def _assignments(
    scenario: Scenario, problem: Problem, file: Source, warnings: list[str]
) -> dict[str, int]:
    """The file may be older than the roster, and still list students who have left."""
    ever = Student.objects.filter(class_year=scenario.class_year_id).values_list("alpha", flat=True)
    try:
        listed = read_plan(
            file.data, file.name, set(ever), directory=company_directory(), warnings=warnings
        )
    except FileError as error:
        raise invalid_file(error) from None
    assignments = {alpha: company for alpha, company in listed.items() if alpha in problem.alphas}
    if missing := sorted(problem.alphas - assignments.keys()):
        raise Invalid(f"{file.name} has no row for {listing(missing)}. Add them.", field="file")
    if unknown := set(assignments.values()).difference(problem.companies):
        named = problem.names.companies(unknown)
        raise Invalid(f"This scenario does not fill {named}. Correct {file.name}.", field="file")
    if left := sorted(listed.keys() - problem.alphas):
        warnings.append(f"{file.name}: Not in the plan, because they have left: {listing(left)}.")
    return assignments
