"""The task, in this process, with a real solver process."""

import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from django.db import connection

import solver
from scenarios.access import COMMAND
from scenarios.models import Run, Snapshot
from scenarios.operations.runs import cancel_run, start_run
from scenarios.queries.snapshots import snapshot_problem, solver_assignments
from scenarios.tasks import solve_next
from scenarios.worker.scheduling import claim_next
from scenarios.worker.solver_process import SolverDied, waiting_solver
from tests.portal import RARE_RACE
from tests.processes import ENDLESS, SOLVER, ended, hard_scenario, is_running, run_reaches, wait_for


@pytest.fixture(scope="module", autouse=True)
def _no_solver_is_left():
    yield
    waiting_solver().end()


@pytest.fixture
def work_meanwhile(transactional_db):
    def work():
        try:
            solve_next()
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        yield lambda: pool.submit(work)
        Run.objects.update(cancel_requested=True)


def solver_process():
    (child,) = (p for p in psutil.Process().children() if is_running(p) and SOLVER in p.cmdline())
    return child


def test_a_worker_stores_the_solvers_own_plan_and_keeps_the_solver_warm(scenario):
    first, second = start_run(COMMAND, scenario), start_run(COMMAND, scenario, {"seed": 1})
    solve_next()
    child = solver_process()
    solve_next()

    assert solver_process() == child
    for run in map(ended, (first, second)):
        assert solver_assignments(run) == solver.solve(snapshot_problem(run), run.options).plan
    assert "searching" in first.log
    assert "Proven best" in first.log


def test_a_message_with_no_run_behind_it_changes_nothing(run):
    solve_next()
    assert (ended(run).attempts, run.plans.count()) == (1, 1)


def test_the_solver_process_loads_no_django():
    code = f"import sys, {SOLVER}; sys.exit('django' in sys.modules)"
    assert psutil.Popen([sys.executable, "-c", code]).wait() == 0


def test_a_solvers_death_is_told_to_everyone_who_asks():
    child = waiting_solver()
    solver_process().kill()
    for _ in range(2):
        with pytest.raises(SolverDied):
            wait_for(lambda: child.next_report(0.1) and None)
    assert waiting_solver() is not child


def test_a_refusal_by_the_solver_fails_the_run_in_its_words(scenario):
    run = start_run(COMMAND, scenario)
    Run.objects.update(solver="Abacus")
    solve_next()
    assert ended(run).state == "failed"
    assert 'No solver "Abacus" is installed' in run.failure


def test_a_fault_in_the_solver_is_reported_without_the_values_it_quotes(scenario, caplog):
    run = start_run(COMMAND, scenario)
    snapshot = Snapshot.objects.get(run=run)
    snapshot.problem = snapshot.problem.replace('"measure":"count"', f'"measure":"{RARE_RACE}"')
    snapshot.save()
    solve_next()
    assert ended(run).state == "failed"
    assert "ValidationError" in run.failure
    assert "stored.py" in caplog.text
    assert RARE_RACE not in run.failure + run.log + caplog.text


def test_a_solver_that_overruns_its_limit_is_killed(work_meanwhile, scenario, settings):
    settings.BRP_OVERRUN_SECONDS = 0.3
    child = waiting_solver()
    wait_for(lambda: child.is_warm or child.next_report(0.1))
    stuck = solver_process()
    stuck.suspend()
    run = start_run(COMMAND, scenario, {"time_limit": 0.1})

    work_meanwhile().result()

    assert ended(run).state == "failed"
    assert "overran its time limit of 0.1 s" in run.failure
    assert not is_running(stuck)


@pytest.mark.skipif(
    "PULP_CBC_CMD" not in solver.available_solvers(), reason="CBC is not installed."
)
def test_cancelling_ends_the_solver_and_the_program_that_it_started(work_meanwhile):
    run = start_run(COMMAND, hard_scenario(), ENDLESS | {"solver": "PULP_CBC_CMD"})
    task = work_meanwhile()
    run_reaches(run, phase="model")
    child = solver_process()
    (cbc,) = wait_for(child.children)

    cancel_run(COMMAND, run)
    task.result()

    assert (ended(run).state, run.plans.count()) == ("cancelled", 0)
    assert wait_for(lambda: not is_running(child) and not is_running(cbc))


def test_a_run_that_proves_long_gives_the_last_worker_up(work_meanwhile, scenario, settings):
    settings.BRP_WORKERS, settings.BRP_SHORT_RUN_SECONDS = 2, 0.2
    start_run(COMMAND, scenario, ENDLESS)
    child = waiting_solver()
    wait_for(lambda: child.is_warm or child.next_report(0.1))
    solver_process().suspend()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BRP_CLUSTER", "here")
        claim_next("here")
        slow, short = start_run(COMMAND, scenario), start_run(COMMAND, scenario)
        work_meanwhile().result()

    assert "gave way" in run_reaches(slow, state="queued", attempts=1).log
    assert claim_next("here") == short
