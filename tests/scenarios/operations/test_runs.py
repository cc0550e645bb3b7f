import pytest
from django_q.models import OrmQ

import solver
from scenarios import synthetic
from scenarios.access import COMMAND, Forbidden
from scenarios.files.homes import with_homes
from scenarios.files.pairs import read_pairs
from scenarios.files.roster import read_roster
from scenarios.files.rules import read_rules
from scenarios.models import Run, Student
from scenarios.operations.errors import ConflictError, Invalid, TooManyRuns
from scenarios.operations.imports import ImportJob, Source, import_roster
from scenarios.operations.rules_files import import_rules
from scenarios.operations.runs import cancel_run, start_comparison, start_run
from scenarios.operations.scenarios import create_scenario
from scenarios.queries.runs import model_problem, queue_places
from scenarios.queries.snapshots import assignments_of, snapshot_problem
from tests.portal import acting, solve_scenario


def test_a_run_keeps_its_input_and_wakes_a_worker_once_committed(
    scenario, planner, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        run = start_run(acting(planner), scenario, {"seed": 7})
        assert not OrmQ.objects.exists()
    Student.objects.all().delete()
    assert OrmQ.objects.get().func() == "scenarios.tasks.solve_next"
    assert (run.goal, run.seed, len(snapshot_problem(run).students)) == ("pairs", 7, 24)
    assert run.versions["pulp"]


def test_the_portal_and_the_files_give_one_plan_for_one_seed(db):
    recipe = synthetic.Recipe(students=48, companies=6, couples=3, ties=2)
    files = synthetic.class_files(synthetic.generate(recipe))
    roster, pairs = (Source(name, files[name]) for name in ("roster.csv", "pairs.csv"))
    import_roster(COMMAND, ImportJob(roster, pairs))
    scenario = create_scenario(COMMAND, {"name": "Same", "class_year": recipe.year, "seed": 3})
    import_rules(COMMAND, scenario, files["rules.toml"], "rules.toml")
    run = solve_scenario(COMMAND, scenario)

    students = with_homes(read_roster(roster.data, roster.name).students)
    couples = read_pairs(pairs.data, pairs.name, {student.alpha for student in students})
    problem = read_rules(files["rules.toml"], "rules.toml").problem(students, couples)
    assert assignments_of(run.plans.get()) == solver.solve(problem, run.options).plan


def test_the_four_goals_queue_together_or_not_at_all(scenario, planner, admin, settings):
    settings.BRP_MAX_QUEUED_RUNS = 6
    runs = start_comparison(acting(planner), scenario)
    assert [run.goal for run in runs] == ["min", "dev", "pairs", "all"]
    assert len({run.batch for run in runs}) == 1
    with pytest.raises(TooManyRuns):
        start_comparison(acting(planner), scenario)
    other = start_run(acting(admin), scenario)
    assert queue_places()[other.pk] == 5


def test_a_problem_that_makes_no_sense_is_refused_before_it_queues(scenario, planner):
    with pytest.raises(Invalid, match="no published plan"):
        start_run(acting(planner), scenario, {"goal": "repair"})
    Student.objects.update(has_left=True)
    with pytest.raises(Invalid, match="no students"):
        start_run(acting(planner), scenario)
    assert not Run.objects.exists()


def test_a_queued_run_is_cancelled_at_once_and_an_ended_one_cannot_be(run, planner):
    assert (
        cancel_run(acting(planner), start_run(acting(planner), run.scenario)).state == "cancelled"
    )
    with pytest.raises(ConflictError):
        cancel_run(acting(planner), run)


def test_a_model_with_pairs_needs_the_confidential_permission(run, planner, admin):
    assert model_problem(admin, run).pairs
    with pytest.raises(Forbidden):
        model_problem(planner, run)
