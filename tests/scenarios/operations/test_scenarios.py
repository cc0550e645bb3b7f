from dataclasses import replace

import pytest

from scenarios.access import Forbidden
from scenarios.files.rule_tables import RuleEntry
from scenarios.history.log import scenario_timeline
from scenarios.models import Company, Scenario, Student
from scenarios.operations import rule_sync, rules, scenarios
from scenarios.operations.errors import ConflictError, Invalid, Stale
from scenarios.operations.rules_files import import_rules
from scenarios.queries.problems import scenario_problem
from scenarios.queries.rules_files import export_rules
from solver import Pin, Rule, Waiver
from tests.portal import (
    COUPLE,
    SMALL_RULES,
    YEAR,
    acting,
    import_small_class,
    import_text,
    solve_scenario,
)


@pytest.fixture
def actor(planner):
    return acting(planner)


@pytest.fixture
def furnished(scenario, actor):
    """With something of everything that a scenario can hold."""
    switched_off = RuleEntry(Rule("count", "major:*", max=3, companies=(1, 2)), enabled=False)
    rule_sync.store_waivers(scenario, [Waiver(*COUPLE), Waiver("270003")])
    return scenarios.update_scenario(
        actor,
        scenario,
        {"weights": {"prt": 1}, "no_return": True, "companies": [1, 2, 3, 4, 5]},
        rules=[switched_off, *SMALL_RULES],
        pins=[Pin("270002", 5), Pin("270003", not_in=(1, 2))],
    )


def test_a_new_scenario_starts_from_suggested_rules_that_can_be_solved(small_class, actor):
    scenario = scenarios.create_scenario(actor, {"name": "New", "class_year": YEAR})
    assert scenario.tolerances.count() > 3
    assert solve_scenario(actor, scenario, {"goal": "min"}).status == "optimal"


def test_a_new_scenario_fills_only_its_own_companies_where_classes_differ(small_class, admin):
    import_small_class(acting(admin), 2028, companies=8)
    made = (
        scenarios.create_scenario(acting(admin), {"name": "New", "class_year": year}, rules=())
        for year in (YEAR, 2028)
    )
    assert [scenario.companies for scenario in made] == [[1, 2, 3, 4, 5, 6], []]


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (Rule("count", "students", 5, 3), "minimum 5 is above the maximum"),
        (Rule("count", "students"), "Give a minimum"),
        (Rule("count", "students", float("nan")), "finite number"),
        (Rule("count", "sapr_guid", 1), 'Did you mean "sapr_guide"'),
        (Rule("count", "students", 1, companies=(9,)), "no company 9"),
        (Rule("sum", "students", 1), "not a valid choice"),
    ],
)
def test_a_bad_rule_is_named_by_its_place_and_nothing_is_saved(scenario, actor, rule, words):
    with pytest.raises(Invalid, match=f"Rule 2: .*{words}"):
        scenarios.update_scenario(actor, scenario, {"name": "New"}, rules=[SMALL_RULES[0], rule])
    assert Scenario.objects.get().version == scenario.version


@pytest.mark.parametrize(
    "values",
    [
        {"class_year": 1999},
        {"goal": "best"},
        {"weights": {"aom": -1}},
        {"weights": {"major": 1}},
        {"companies": [7]},
        {"time_limit": 10**9},
        {"time_limit": float("nan")},
        {"solver": "none"},
        {"version": 1},
    ],
)
def test_a_bad_setting_is_refused_by_name(scenario, actor, values):
    with pytest.raises(Invalid) as caught:
        scenarios.update_scenario(actor, scenario, values)
    assert caught.value.faults[0].field in values


def test_a_pin_is_refused_on_a_stranger_or_on_someone_who_has_left(scenario, actor):
    Student.objects.filter(alpha="270002").update(has_left=True)
    for pin, words in (
        (Pin("270002", 1), "has left"),
        (Pin("9", 1), "Nobody"),
        (Pin("270001", 9), "no company 9"),
    ):
        with pytest.raises(Invalid, match=words):
            rules.add_pins(actor, scenario, [pin])


def test_a_new_pin_takes_the_place_of_the_students_old_one(furnished, actor):
    pinned = rules.add_pins(actor, furnished, [Pin("270002", 4)])
    assert rule_sync.stored_pins(pinned) == [Pin("270003", not_in=(1, 2)), Pin("270002", 4)]


def test_a_save_from_a_stale_page_shows_the_colleagues_change_of_a_rule(scenario, actor, admin):
    looser = [replace(SMALL_RULES[0], max=6), *SMALL_RULES[1:]]
    scenarios.update_scenario(acting(admin), scenario, rules=looser, version=scenario.version)
    with pytest.raises(Stale) as caught:
        scenarios.update_scenario(actor, scenario, {"name": "Mine"}, version=scenario.version)
    [[change]] = [entry.changes for entry in caught.value.entries]
    assert change.text == "Changed the rule on the count of students: Maximum from 5 to 6"


def test_rules_keep_the_order_in_which_they_are_given(scenario, actor):
    scenarios.update_scenario(actor, scenario, rules=SMALL_RULES[::-1])
    assert scenario_problem(scenario).rules == SMALL_RULES[::-1]


def test_a_clone_asks_the_same_question(furnished, actor):
    clone = scenarios.clone_scenario(actor, furnished)
    assert scenario_problem(clone) == scenario_problem(furnished)
    assert (clone.name, clone.tolerances.count()) == ("Spring shuffle (copy)", 7)


def test_an_archived_scenario_cannot_be_changed_or_run_until_it_is_reopened(scenario, actor):
    scenarios.archive_scenario(actor, scenario)
    with pytest.raises(ConflictError, match="archived"):
        scenarios.update_scenario(actor, scenario, {"name": "New"})
    with pytest.raises(ConflictError, match="archived"):
        solve_scenario(actor, scenario)
    assert not scenarios.update_scenario(actor, scenario, {"archived": False}).archived


def test_a_rules_file_carries_a_scenario_whole(furnished, admin):
    blank = scenarios.create_scenario(acting(admin), {"name": "B", "class_year": YEAR}, rules=())
    text = export_rules(admin, furnished)
    import_rules(acting(admin), blank, text.encode(), "rules.toml")
    blank.refresh_from_db()
    assert scenario_problem(blank) == scenario_problem(furnished)
    assert export_rules(admin, blank) == text


def test_a_planner_neither_sees_nor_loses_the_waiver_of_a_pair(furnished, planner, actor):
    text = export_rules(planner, furnished)
    assert COUPLE[1] not in text
    import_rules(actor, furnished, text.encode(), "rules.toml")
    assert Waiver(*COUPLE) in rule_sync.stored_waivers(furnished)


def test_waiving_a_pair_needs_the_confidential_permission(scenario, actor):
    with pytest.raises(Forbidden):
        rules.replace_waivers(actor, scenario, [Waiver(*COUPLE)])


def test_a_rules_file_adds_companies_only_for_someone_who_keeps_the_data(scenario, actor, admin):
    data = b"companies = 8\ncompanies_per_battalion = 4"
    with pytest.raises(Invalid, match="companies 7 and 8"):
        import_rules(actor, scenario, data, "rules.toml")
    [warning] = import_rules(acting(admin), scenario, data, "rules.toml")
    assert Company.objects.count() == 8
    assert "another battalion for company 5" in warning


def test_a_fix_makes_impossible_rules_solvable_and_applies_once(furnished, actor):
    rules_now = [
        *(each.entry for each in furnished.tolerances.all()),
        Rule("count", "sapr_guide", 2),
    ]
    run = solve_scenario(actor, scenarios.update_scenario(actor, furnished, rules=rules_now))
    assert run.status == "infeasible"
    fixed = rules.apply_fix(actor, run)
    assert solve_scenario(actor, fixed).plans.exists()
    with pytest.raises(ConflictError, match="rules have changed"):
        rules.apply_fix(actor, run)


def test_rules_and_weights_name_columns_as_they_do_in_a_rules_file(scenario, actor, curator):
    import_text(acting(curator), "alpha,SAT: maths\n270001,700")
    given = [Rule("share", "Sex:female", max=75), Rule("average", "SAT: maths", 500)]
    saved = scenarios.update_scenario(actor, scenario, {"weights": {"SAT: maths": 1}}, rules=given)
    assert [each.of for each in saved.tolerances.all()] == ["gender:F", "SAT maths"]
    assert saved.weights == {"SAT maths": 1}
    with pytest.raises(Invalid, match='Did you mean "aom"'):
        scenarios.update_scenario(actor, scenario, {"weights": {"aomm": 1}})


def test_a_fix_never_tells_whose_pin_was_in_a_confidential_clash(scenario, actor, admin, viewer):
    pins = [Pin(alpha, 3) for alpha in COUPLE]
    run = solve_scenario(actor, scenarios.update_scenario(actor, scenario, pins=pins))
    index = next(n for n, fix in enumerate(run.result.fixes) if fix.dropped_pins)
    assert any(fix.waivers for fix in run.result.fixes)
    for each in range(len(run.result.fixes)):
        with pytest.raises(ConflictError, match="confidential permission"):
            rules.apply_fix(actor, run, each)
    assert rules.apply_fix(acting(admin), run, index).pins.count() == 1
    entry = scenario_timeline(viewer, scenario).entries()[0]
    assert (entry.summary, entry.reason) == (f"Changed scenario {scenario}", "")


def test_terms_come_in_one_order_on_every_database(scenario):
    waivers = [Waiver(COUPLE[0]), Waiver(*COUPLE), Waiver("270002")]
    rule_sync.store_waivers(scenario, waivers[::-1])
    assert list(scenario_problem(scenario).waivers) == waivers


def test_a_restored_pin_follows_its_student_to_a_corrected_alpha(furnished, actor):
    Student.objects.filter(alpha="270002").update(alpha="270099")
    scenarios.update_scenario(actor, furnished, pins=[])
    restored = scenarios.restore_scenario(actor, furnished, furnished.version)
    assert Pin("270099", 5) in rule_sync.stored_pins(restored)
