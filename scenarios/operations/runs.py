"""Starting and cancelling runs. What a worker does with them is in `lifecycle`."""

import platform
import uuid
from collections.abc import Iterable
from functools import cache
from importlib import metadata

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django_q.tasks import async_task

from scenarios.access import Actor, Permission
from scenarios.files.earlier_rounds import with_earlier_rounds
from scenarios.models import Plan, Run, Scenario, Snapshot
from scenarios.models.scenario import OPTION_FIELDS
from scenarios.operations.checks import Values, assign, fresh, validate
from scenarios.operations.errors import ConflictError, Invalid, TooManyRuns
from scenarios.operations.glimpses import check_glimpses, record_glimpse
from scenarios.operations.records import NO_COMPANIES
from scenarios.operations.rules import add_pins
from scenarios.operations.scenarios import validate_options
from scenarios.queries.identities import record_starts
from scenarios.queries.inference.runs import pins_on_pairs, run_refusal
from scenarios.queries.problems import check_problem, scenario_problem
from scenarios.queries.publications import current_publication
from scenarios.queries.repairs import moves_not_pinned, repair_start
from scenarios.queries.rounds import Rounds
from scenarios.queries.staleness import fingerprint
from solver import InputError, Pin, Problem, stored
from solver.wording import listing

COMPARED_GOALS = ("min", "dev", "pairs", "all")
MOVES_KEPT = "Moved by hand, and so pinned where they are for this repair: {}."
MOVES_FORGOTTEN = (
    "This run does not keep the moves made by hand in an earlier plan: {}. "
    "To keep them, pin them and solve again, or repair that plan."
)


def start_run(
    actor: Actor,
    scenario: Scenario,
    options: Values | None = None,
    *,
    from_plan: Plan | None = None,
    batch: uuid.UUID | None = None,
    keep_moves: bool | None = None,
) -> Run:
    """Queue a run of the scenario as it is now. `options` override the scenario's own.

    With `from_plan` it is a repair; a repair without one mends the class's published plan.
    A repair keeps moves made by hand unless `keep_moves` is False. Any other run pins them if it
    is True, and warns of them if it is None.
    """
    actor.require(Permission.PLAN)
    with actor.recording() as recording:
        scenario = open_scenario(scenario)
        _check_queue(actor)
        run = new_run(actor, scenario, options or {}, from_plan)
        problem = checked_problem(scenario, _problem(actor, run, keep_moves))
        check_what_it_would_tell(actor, run, problem)
        run.batch = batch
        save_run(run, problem)
        recording.summary = recording.summary or f"Started run {run.pk}: {run.get_goal_display()}"
        transaction.on_commit(wake_a_worker, robust=True)
    return run


def start_comparison(
    actor: Actor,
    scenario: Scenario,
    options: Values | None = None,
    *,
    keep_moves: bool | None = None,
    also: Iterable[str] = (),
) -> list[Run]:
    """One run for each of `min`, `dev`, `pairs`, `all` and the goals in `also`, in one `batch`."""
    batch = uuid.uuid4()
    with actor.recording("Started a run for each of several goals"):
        return [
            start_run(
                actor,
                scenario,
                {**(options or {}), "goal": goal},
                batch=batch,
                keep_moves=keep_moves,
            )
            for goal in dict.fromkeys([*COMPARED_GOALS, *also])
        ]


def start_repair(
    actor: Actor, plan: Plan, options: Values | None = None, *, keep_moves: bool | None = None
) -> Run:
    """Mend the plan under its scenario's rules and the roster as they are now."""
    return start_run(actor, plan.run.scenario, options, from_plan=plan, keep_moves=keep_moves)


def cancel_run(actor: Actor, run: Run) -> Run:
    """A queued run ends at once; a running one when its worker next looks."""
    actor.require(Permission.PLAN)
    with actor.recording(f"Cancelled run {run.pk}"):
        run = fresh(run)
        if run.state in (Run.State.DONE, Run.State.FAILED):
            raise ConflictError("This run has already ended.")
        this = Run.objects.filter(pk=run.pk)
        this.filter(state=Run.State.QUEUED).update(
            state=Run.State.CANCELLED, cancel_requested=True, finished_at=timezone.now()
        )
        this.filter(state=Run.State.RUNNING).update(cancel_requested=True)
    return fresh(run)


def wake_a_worker() -> None:
    async_task("scenarios.tasks.solve_next")


def open_scenario(scenario: Scenario) -> Scenario:
    scenario = fresh(scenario)
    if scenario.archived:
        raise ConflictError("This scenario is archived. Reopen it or clone it first.")
    return scenario


def save_run(run: Run, problem: Problem, assignments: dict[str, int] | None = None) -> None:
    run.fingerprint = fingerprint(run.scenario)
    run.save()
    Snapshot.objects.create(
        run=run,
        problem=stored.dumps(problem),
        students=record_starts(problem),
        assignments=assignments,
    )


def _check_queue(actor: Actor) -> None:
    waiting = Run.objects.filter(started_by=actor.name, state__in=Run.ACTIVE)
    if actor.user and waiting.count() >= settings.BRP_MAX_QUEUED_RUNS:
        raise TooManyRuns(
            f"You may have {settings.BRP_MAX_QUEUED_RUNS} runs queued or running at a time. "
            "Wait for some to finish, or cancel them."
        )


def check_what_it_would_tell(actor: Actor, run: Run, problem: Problem) -> None:
    if actor.can(Permission.CONFIDENTIAL):
        return
    if refusal := run_refusal(problem, run.options.goal, run.from_plan):
        raise ConflictError(refusal)
    if problem.pins:  # two pins to one company ask whether those two are a couple
        check_glimpses(actor)
        if pins := pins_on_pairs(problem):
            record_glimpse(actor, f"solved with {'; '.join(pins)}")


def new_run(actor: Actor, scenario: Scenario, options: Values, from_plan: Plan | None) -> Run:
    run = Run(scenario=scenario, started_by=actor.name, versions=_library_versions())
    assign(run, {name: getattr(scenario, name) for name in OPTION_FIELDS})
    assign(run, options, OPTION_FIELDS)
    if from_plan is not None or run.goal == "repair":
        run.goal, run.from_plan = "repair", _plan_to_repair(scenario, from_plan)
    validate(run)
    validate_options(run)
    return run


def _plan_to_repair(scenario: Scenario, plan: Plan | None) -> Plan:
    if plan is None:
        publication = current_publication(scenario.class_year_id)
        if publication is None:
            raise Invalid(
                "This class has no published plan. Choose the plan to repair.", field="from_plan"
            )
        return publication.plan
    if plan.run.scenario.class_year_id != scenario.class_year_id:
        raise Invalid(
            "That plan is for another class. Choose one of this class.", field="from_plan"
        )
    return fresh(plan)


def _problem(actor: Actor, run: Run, keep_moves: bool | None) -> Problem:
    if run.from_plan:
        start = repair_start(run.scenario, run.from_plan, keep_moves is not False)
        run.kept_moves = start.kept_moves
        if start.kept_moves:
            run.notices = [MOVES_KEPT.format(listing(sorted(start.kept_moves)))]
        return start.problem
    moves = {} if keep_moves is False else moves_not_pinned(run.scenario)
    if moves and keep_moves:
        with actor.recording("Pinned the moves made by hand, and started a run"):
            add_pins(actor, run.scenario, [Pin(*move) for move in moves.items()])
    elif moves:
        run.notices = [MOVES_FORGOTTEN.format(listing(moves))]
    return scenario_problem(run.scenario)


def checked_problem(scenario: Scenario, problem: Problem) -> Problem:
    if not problem.companies:
        raise Invalid(NO_COMPANIES)
    try:
        check_problem(scenario, problem)
    except InputError as error:
        raise Invalid(str(error)) from None
    if not scenario.earlier_mates:
        return problem
    earlier = Rounds(scenario.class_year_id).earlier_companies()
    return problem.varied(students=with_earlier_rounds(problem.students, earlier))


@cache
def _library_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in ("brp", "numpy", "numba", "pulp", "highspy"):
        versions[name] = next((found.version for found in metadata.distributions(name=name)), "")
    return versions
