from datetime import timedelta
from random import Random

import pytest

from scenarios.history.log import scenario_timeline
from scenarios.history.versions import compare_versions, scenario_as_of
from scenarios.models import Student
from scenarios.operations.errors import Invalid
from scenarios.operations.scenarios import restore_scenario, update_scenario
from scenarios.queries.problems import scenario_problem
from solver import Pin, Rule
from tests.portal import SMALL_RULES, acting

LATER_RULES = (Rule("count", "students", 2, 5), *SMALL_RULES[2:])


@pytest.fixture
def later(scenario, planner):
    changes = {"rules": LATER_RULES, "pins": [Pin("270002", 5)]}
    return update_scenario(acting(planner), scenario, {"goal": "all"}, **changes)


def test_a_scenario_can_be_seen_as_of_any_moment(scenario, later, viewer):
    then, now = (scenario_as_of(viewer, scenario, each.updated_at) for each in (scenario, later))
    assert (then.settings["goal"], then.pins) == ("pairs", [])
    assert tuple(each.rule for each in then.tolerances) == SMALL_RULES
    assert (now.settings["goal"], now.pins) == ("all", [Pin("270002", 5)])
    assert tuple(each.rule for each in now.tolerances) == LATER_RULES
    assert scenario_as_of(viewer, scenario, scenario.created_at - timedelta(days=1)) is None


def test_every_moment_of_a_random_series_of_edits_is_rebuilt_and_restored(scenario, planner):
    random, actor, seen = Random(0), acting(planner), {}
    choices = [*SMALL_RULES, LATER_RULES[0], Rule("count", "sapr_guide", max=4)]
    for _ in range(12):
        rules = random.sample(choices, random.randint(0, len(choices)))
        pins = [Pin(f"27000{n}", random.randint(1, 2)) for n in random.sample(range(1, 5), 2)]
        seen[update_scenario(actor, scenario, rules=rules, pins=pins).version] = (rules, set(pins))
    for version, expected in seen.items():
        state = scenario_as_of(planner, scenario, version)
        assert ([each.rule for each in state.tolerances], set(state.pins)) == expected
        problem = scenario_problem(restore_scenario(actor, scenario, version))
        assert (list(problem.rules), set(problem.pins)) == expected


def test_two_moments_differ_only_in_what_was_changed(scenario, later, viewer):
    assert [
        c.text for c in compare_versions(viewer, scenario, scenario.version, later.version)
    ] == [
        "Changed scenario Spring shuffle: Goal from Fresh faces to Fresh faces and even companies",
        "Changed the rule on the count of students: Minimum from 3 to 2",
        "Deleted the rule on the count of sapr_guide",
        "Added the pin of 270002",
    ]


def test_restoring_is_a_new_change_that_brings_everything_back(scenario, later, planner):
    restored = restore_scenario(acting(planner), later, scenario.version, reason="too loose")
    assert (restored.goal, restored.pins.count()) == ("pairs", 0)
    assert tuple(each.rule for each in restored.tolerances.all()) == SMALL_RULES
    timeline = scenario_timeline(planner, scenario).entries()
    assert [entry.reason for entry in timeline] == ["too loose", "", ""]


def test_restoring_leaves_out_the_pin_of_someone_who_has_left(scenario, later, planner):
    update_scenario(acting(planner), later, pins=[])
    Student.objects.filter(alpha="270002").update(has_left=True)
    assert not restore_scenario(acting(planner), scenario, later.version).pins.exists()


def test_a_moment_before_the_scenario_cannot_be_restored(scenario, planner):
    with pytest.raises(Invalid, match="did not exist yet"):
        restore_scenario(acting(planner), scenario, 0)
