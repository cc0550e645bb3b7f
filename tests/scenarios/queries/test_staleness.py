import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scenarios.access import COMMAND
from scenarios.models import ClassYear, Company, Pair, Run, Sport, Student
from scenarios.operations.publishing import publish_plan
from scenarios.operations.runs import start_run
from scenarios.operations.scenarios import clone_scenario, create_scenario, update_scenario
from scenarios.queries.problems import scenario_problem
from scenarios.queries.snapshots import assignments_of
from scenarios.queries.staleness import Staleness, staleness_by_run, staleness_of
from solver import Pin, Rule
from tests.portal import import_small_class, import_text, solve_scenario

ROSTER, RULES, NOTHING = Staleness(roster=True), Staleness(rules=True), Staleness()
EDITS = {
    "a score": (lambda s: Student.objects.filter(alpha="270001").update(aom="2"), ROSTER),
    "a company": (lambda s: Student.objects.filter(alpha="270001").update(company=2), ROSTER),
    "a sport's name": (lambda s: Sport.objects.update(name="Sevens"), ROSTER),
    "a pair": (lambda s: Pair.objects.all().delete(), ROSTER),
    "a battalion": (lambda s: Company.objects.filter(pk=5).update(battalion=2), ROSTER),
    "a rule": (lambda s: s.tolerances.filter(of="aom").update(enabled=False), RULES),
    "a pin": (lambda s: update_scenario(COMMAND, s, pins=[Pin("270001", 2)]), RULES),
    "a weight": (lambda s: update_scenario(COMMAND, s, {"weights": {"aom": 1}}), RULES),
    "the goal": (lambda s: update_scenario(COMMAND, s, {"goal": "dev", "name": "B"}), NOTHING),
    "a company's name": (lambda s: Company.objects.update(name="Lions"), NOTHING),
    "another class": (lambda s: import_small_class(COMMAND, 2028), NOTHING),
}


@pytest.mark.parametrize("edit", EDITS)
def test_a_run_is_stale_only_after_a_change_that_bears_on_it(scenario, edit):
    run, (change, expected) = start_run(COMMAND, scenario), EDITS[edit]
    assert not staleness_of(run)
    change(scenario)
    assert staleness_of(run) == expected


def test_a_change_that_is_taken_back_leaves_the_run_fresh(run):
    Student.objects.update(has_left=True)
    assert staleness_of(run).text == "The roster has changed since this run."
    Student.objects.update(has_left=False)
    assert not staleness_of(run)


@pytest.fixture
def brigade_scenario(scenario):
    import_small_class(COMMAND, 2028)
    return update_scenario(COMMAND, scenario, rules=[Rule("count", "sapr_guide", 2, brigade=True)])


def test_only_the_needed_part_of_other_classes_enters_a_problem(brigade_scenario):
    import_text(COMMAND, pairs="alpha_1,alpha_2\n270002,280020")
    others = scenario_problem(brigade_scenario).others
    assert [s.alpha for s in others] == [*(f"28000{n}" for n in range(1, 9)), "280020"]
    assert {column for student in others for column in student.values} == {"sapr_guide"}
    assert [s.alpha for s in scenario_problem(brigade_scenario, rules=()).others] == ["280020"]
    ClassYear.objects.filter(pk=2028).update(graduated=True)
    problem = scenario_problem(brigade_scenario)
    assert (problem.others, len(problem.pairs)) == ((), 1)


def test_another_class_matters_only_where_a_rule_counts_it(brigade_scenario):
    run = start_run(COMMAND, brigade_scenario)
    Student.objects.filter(class_year=2028).update(prt="1")
    Student.objects.filter(alpha="280020").update(company=1)
    assert not staleness_of(run)
    Student.objects.filter(alpha="280020").update(sapr_guide=True)
    assert staleness_of(run) == Staleness(others=True)


def test_other_classes_stand_where_their_published_plan_puts_them(brigade_scenario):
    other = create_scenario(COMMAND, {"name": "B", "class_year": 2028, "goal": "pairs"}, rules=())
    plan = publish_plan(COMMAND, solve_scenario(COMMAND, other).plans.get()).plan
    placed = {s.alpha: s.company for s in scenario_problem(brigade_scenario).others}
    assert placed.items() <= assignments_of(plan).items()


def test_a_list_of_runs_takes_the_same_queries_however_long(scenario):
    def queries():
        start_run(COMMAND, clone_scenario(COMMAND, scenario))
        with CaptureQueriesContext(connection) as captured:
            staleness_by_run(Run.objects.all())
        return len(captured)

    assert queries() == queries() == queries()
