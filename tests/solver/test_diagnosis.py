from dataclasses import replace
from itertools import combinations

import pytest

from solver import Options, Pair, Pin, Problem, Rule, Waiver, solve
from solver.clock import Clock
from solver.diagnosis.clash import irreducible
from solver.diagnosis.counting import count_conflicts
from solver.diagnosis.demands import Case
from solver.diagnosis.loosening import loosenings
from solver.diagnosis.scale import Scale
from solver.evaluator.rules import find_breaches
from tests.solver.full_size import full_class, with_limits, with_values
from tests.solver.tiny import every_plan, random_problem, student


def diagnosed(problem):
    """The result of an impossible problem, each of whose fixes really gives a plan."""
    result = solve(problem, Options("pairs"))
    assert result.status == "infeasible"
    assert result.fixes
    for fix in result.fixes:
        assert solve(fix.apply(problem), Options(fix.goal or "dev", time_limit=5)).plan
    return result


def test_a_shortage_is_shown_with_its_sum_and_the_least_fix():
    problem = full_class()
    guides = len(problem.columns.group("sapr_guide"))
    result = diagnosed(with_limits(problem, "sapr_guide", min=2))
    (conflict,) = result.conflicts
    assert conflict.text == f"{guides} SAPR guides cannot give 30 companies 2 each; that takes 60."
    assert [problem.rules[index].of for index in conflict.rules] == ["sapr_guide"]
    assert (
        result.fixes[0].text
        == "Allow the number of SAPR guides to be at least 1 instead of at least 2."
    )


def test_several_clashes_are_all_named_and_fixed_at_once():
    problem = with_limits(
        with_limits(full_class(), "sport:Football", max=1), "aom", min=None, max=500
    )
    result = diagnosed(problem)
    assert "there is room for 30" in result.conflicts[0].text
    assert "cannot be at most 500 in every company" in result.conflicts[1].text
    assert {change.rule.of for change in result.fixes[0].rules} == {"aom", "sport:Football"}


def test_five_tied_students_who_must_all_be_apart():
    problem = full_class()
    five = sorted(s.alpha for s in problem.students if s.company == 3)[:5]
    problem = with_values(problem, five, stay_in_battalion="yes")
    result = diagnosed(
        replace(problem, pairs=(*problem.pairs, *(Pair(*two) for two in combinations(five, 2))))
    )
    (conflict,) = result.conflicts
    assert (conflict.alphas, conflict.rules) == (tuple(five), ())
    assert conflict.text.endswith("That leaves 5 students only 4 companies (1, 2, 4 and 5).")
    assert result.fixes[0].waivers == (Waiver(five[0]),)
    hidden = " ".join(each.shown(confidential=False) for each in (conflict, *result.fixes))
    assert not any(alpha in hidden for alpha in five)


@pytest.mark.parametrize("pin", [{"company": 4}, {"not_in": (1, 2, 3, *range(5, 31))}])
def test_pins_against_a_cap(pin):
    problem = with_limits(full_class(ties=0, couples=0), "sport:Football", max=3)
    team = problem.columns.group("sport:Football") - problem.columns.group("international")
    four = sorted(alpha for alpha in team if problem.by_alpha[alpha].company != 4)[:4]
    result = diagnosed(replace(problem, pins=tuple(Pin(alpha, **pin) for alpha in four)))
    assert result.conflicts[0].alphas == tuple(four)
    assert [change.rule.max for change in result.fixes[0].rules] == [4]
    assert len(result.fixes[1].dropped_pins) == 1


def test_a_chain_that_contains_a_couple():
    problem = full_class(couples=0, ties=0)
    a, b, c = (each.alpha for each in problem.students[:3])
    result = diagnosed(
        replace(problem, pairs=(Pair(a, b, "together"), Pair(b, c, "together"), Pair(a, c)))
    )
    assert f"{a} with {b} with {c}" in result.conflicts[0].text
    assert len(result.fixes[0].waivers) == 1


def test_sizes_against_a_share_band():
    problem = with_limits(full_class(), "students", min=36, max=37)
    result = diagnosed(with_limits(problem, "gender:M", min=73.5, max=74.5))
    assert "comes to no whole number of students" in result.conflicts[0].text


def test_a_minimum_size_against_a_share_of_a_small_group():
    problem = with_limits(full_class(), "students", max=None)
    extra = (
        Rule("count", "students", 100, None, (1,)),
        Rule("share", "prior_service", 80, None, (1,)),
    )
    problem = replace(problem, rules=(*problem.rules[:1], *extra))
    assert not count_conflicts(problem)
    assert diagnosed(problem).conflicts[0].rules == (1, 2)


def test_naming_pinned_students_beside_a_rule_on_race_is_confidential():
    students = (student("a", race="X"), student("b", race="X"), student("c"), student("d"))
    pins = (Pin("a", 1), Pin("b", 1))
    (conflict,) = count_conflicts(
        Problem(students, (1, 2), (Rule("count", "race:X", max=1),), pins=pins)
    )
    assert "a and b" in conflict.text
    assert "a and b" not in conflict.shown(confidential=False)


def test_two_uneven_companies_are_fixed_by_sizes_or_by_letting_one_stay():
    students = (student("a", 1), student("b", 1), student("c", 1), student("d", 2))
    fixes = diagnosed(Problem(students, (1, 2))).fixes
    assert fixes[0].rules[0].rule == Rule("count", "students", 1, 3)
    assert len(fixes[1].added_pins) == 1


def test_leaving_out_a_pin_to_stay_does_not_make_a_false_clash():
    case = Case(Problem((student("a", 1),), (1,), pins=(Pin("a", 1),)), must_leave=True)
    part = case.only(["leave"])
    assert every_plan(part.problem, part.goal) == [{"a": 1}]


def test_leaving_out_a_demand_loses_no_plan():
    checked = 0
    for case in (Case(random_problem(seed), must_leave=True) for seed in range(20)):
        for plan in every_plan(case.problem, case.goal)[:3]:
            for left_out in case.demands():
                part = case.only([demand for demand in case.demands() if demand != left_out])
                assert not find_breaches(part.problem, plan, part.goal)
                checked += 1
    assert checked > 50


def test_only_the_student_who_has_to_is_allowed_to_return():
    students = [replace(student(f"s{n}"), former_companies=(n % 3 + 1,)) for n in range(30)]
    students.append(replace(student("veteran"), former_companies=(1, 2, 3)))
    (fix,) = diagnosed(Problem(tuple(students), (1, 2, 3), no_return=True)).fixes
    (pin,) = fix.added_pins
    assert fix.text == f"Pin veteran to company {pin.company}, where they are or have been."


def test_a_pin_that_a_fix_adds_is_not_dropped_again():
    stuck = replace(student("a", 1), former_companies=(2,))
    students, together = (stuck, student("b", 1), student("c", 2)), (Pair("a", "b", "together"),)
    fix = diagnosed(Problem(students, (1, 2), pairs=together, no_return=True)).fixes[0]
    assert Pin("a", 1) in fix.added_pins


def test_fixes_say_which_of_a_students_pins_they_remove():
    result = diagnosed(Problem((student("a"),), (1, 2), pins=(Pin("a", 1), Pin("a", 2)) * 2))
    assert result.conflicts[0].text.count("company 1") == 1
    assert [fix.text for fix in result.fixes] == [
        f"Remove the pin on a to go to company {company} (pinned)." for company in (1, 2)
    ]


def test_a_clash_over_a_brigade_rule_tells_what_the_other_classes_have():
    students = (student("a", international="yes"), student("b"), student("c"))
    others = (student("x", 1, international="yes"), student("y", 2, international="yes"))
    rule = Rule("count", "international", max=1, brigade=True)
    problem = Problem(students, (1, 2, 3), (rule,), pins=(Pin("a", not_in=(3,)),), others=others)
    (conflict,) = diagnosed(problem).conflicts
    assert conflict.text.endswith("the other classes have 1 in company 1 and 1 in company 2.")


def test_no_more_is_tried_once_time_is_up():
    assert irreducible([1, 2, 3, 4], lambda _: pytest.fail("tried"), Clock(0)) == [1, 2, 3, 4]


def test_a_rule_on_a_score_that_nobody_has_can_be_widened():
    rule = Rule("average", "aom", 1, 2)
    scale = Scale.of(Problem((student("a", aom=""),), (1,), (rule,)), rule)
    assert scale.widen(rule, (True, False), scale.most_steps(rule)).min == 0


def test_a_limit_that_clashes_again_takes_a_stride():
    students = tuple(student(f"s{n}", guide="no") for n in range(70))
    rules = (Rule("count", "students", max=20), Rule("count", "guide", min=1))
    written = Problem(students, (1,), rules, others=tuple(student(f"x{n}") for n in range(30)))
    case = Case(with_limits(written, "students", max=68), must_leave=True)
    (loosened,) = loosenings(case, [case.problem.limits[0]], written, Clock(60))
    assert loosened.case.problem.rules[0].max == 68 + (68 - 20) // 4
