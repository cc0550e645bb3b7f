"""The goal `alike`, the proof of averages, blind columns and the full model."""

import math
import random
import statistics
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from solver import InputError, Options, Pair, Pin, Problem, Rule, Wish, audit, solve, write_model
from solver.engines import priorities
from solver.goals import goal_wishes, stages_of
from solver.judging import judge
from solver.spreads import fair_numbers, fair_shares, spread_groups
from tests.solver.full_size import full_class, with_limits, with_values
from tests.solver.tiny import costs_of, student


@cache
def small_class():
    return full_class(students=72, companies=4, couples=3, ties=2)


@cache
def alike_plan():
    return solve(full_class(), Options("alike"))


def test_alike_has_the_fewest_pairs_and_every_group_within_one():
    result = alike_plan()
    report = audit(full_class(), result.plan, "alike")
    assert report.keeps_every_rule
    assert (result.objective, result.bound, result.proof) == (227, 227, "arithmetic")
    groups = [each for each in report.evenness if each.kind != "average"]
    assert len(groups) > 38
    assert all(each.plan.high - each.plan.low <= 1 for each in groups)
    assert not report.less_even
    own_deviation = statistics.stdev(range(len(result.plan)))  # of a rank
    assert max(each.sd_of_averages for each in report.balance.values()) < 0.003 * own_deviation


def test_each_term_has_a_value_and_a_bound_and_the_model_only_confirms():
    result = alike_plan()
    terms = [(each.priority, each.kind) for each in result.wishes]
    assert Counter(terms) == {(1, "fresh_faces"): 1, (2, "spread"): 10, (3, "even_average"): 3}
    assert all(each.bound <= each.value for each in result.wishes)
    assert (result.status, result.found_by, result.model.full) == ("feasible", "search", False)
    assert judge(full_class(), result.plan, Options("alike"), result.wishes) == result.wishes


def test_a_repair_keeps_companies_as_alike_as_its_one_move_allows():
    plan = alike_plan().plan
    couple = [alpha for alpha in plan if plan[alpha] == 3][:2]
    problem = replace(full_class(), pairs=(*full_class().pairs, Pair(*couple)), from_plan=plan)
    result = solve(problem, Options("repair"))

    def rank(candidate):
        results = judge(problem, candidate, Options("repair"), result.wishes)
        return [sum(each.value for each in results if each.priority == n) for n in (1, 2, 3)]

    moved = (plan | {alpha: company} for alpha in couple for company in problem.companies)
    lawful = [each for each in moved if audit(problem, each, "repair").keeps_every_rule]
    assert rank(result.plan) == min(map(rank, lawful))


def test_four_women_go_to_four_companies():
    students = tuple(student(f"s{n:02}", gender="F" if n < 4 else "M") for n in range(24))
    problem = Problem(students, tuple(range(1, 7)), (Rule("share", "gender:M", min=40),))
    plan = solve(problem, Options("alike")).plan
    assert len({plan[f"s{n:02}"] for n in range(4)}) == 4


def test_fifths_are_by_score_and_then_by_alpha():
    scores = {"g": 1, "f": 2, "a": 2, "b": 3, "c": 4, "d": 5, "e": 6, "h": ""}
    problem = Problem(tuple(student(alpha, aom=score) for alpha, score in scores.items()), (1, 2))
    fifths = ["".join(sorted(group.alphas)) for group in spread_groups(problem, "aom")]
    assert fifths == ["ag", "f", "bc", "d", "e"]


def test_groups_are_spread_in_proportion_where_a_rule_makes_sizes_unequal():
    students = tuple(student(f"s{n:02}", gender="FMM"[n % 3]) for n in range(48))
    rules = (Rule("count", "students", 24, 24, (1,)), Rule("share", "gender:F", 0))
    problem = Problem(students, (1, 2, 3), rules)
    assert fair_numbers(fair_shares(problem), 16) == {1: (8, 8), 2: (4, 4), 3: (4, 4)}
    result = solve(problem, Options("alike"))
    assert Counter(result.plan[f"s{n:02}"] for n in range(0, 48, 3)) == {1: 8, 2: 4, 3: 4}
    assert result.status == "optimal"


def test_pins_that_crowd_a_group_raise_its_bound():
    students = tuple(student(f"s{n:02}", gender="FMM"[n % 3]) for n in range(18))
    pins = tuple(Pin(f"s{n:02}", 1) for n in (0, 3, 6, 9))
    result = solve(Problem(students, (1, 2, 3), pins=pins, wishes=(Wish("spread", "gender:F"),)))
    # Four where two belong cost 1 + 2, and each other company is one short.
    assert (result.status, result.objective, result.proof) == ("optimal", 5, "arithmetic")
    assert "(1 to 4)" in result.wishes[0].text


@pytest.mark.parametrize("goal", ["dev", "all"])
def test_averages_are_proven_when_sizes_must_differ_by_at_most_one(goal):
    result = solve(with_limits(full_class(), "students", min=36, max=37), Options(goal))
    assert result.status == "optimal"
    assert all(each.value == each.bound > 0 for each in result.wishes)


def test_under_a_wider_rule_on_size_they_are_best_for_these_sizes():
    result = solve(full_class(), Options("all"))
    assert result.status == "feasible"
    assert [(each.best_for_sizes, each.bound) for each in result.wishes[1:]] == [(True, 0)] * 2
    assert result.wishes[1].text.endswith("That is the best for these company sizes.")


def test_a_term_with_nothing_to_work_on_is_idle():
    (term,) = solve(Problem((student("a"), student("b")), (1, 2)), Options("pairs")).wishes
    assert term.idle
    assert "no old company-mates" in term.text


def test_one_seed_gives_one_plan_on_two_cores_and_more_time_a_better_one():
    problem, stages = full_class(), stages_of(full_class(), Options("alike"))
    brief = solve(problem, Options("alike", time_limit=0.01)).plan
    assert solve(problem, Options("alike")).plan == alike_plan().plan
    assert costs_of(problem, alike_plan().plan, stages) < costs_of(problem, brief, stages)


def test_a_stage_that_uses_up_its_time_leaves_some_for_the_next_and_says_so(monkeypatch):
    monkeypatch.setattr(priorities, "SHARE_BEFORE_LAST", 0)
    result = solve(full_class(), Options("all"))
    assert result.pairs > result.bound
    assert result.warnings == ("Time ran out while seeking fresh faces. More time may do better.",)
    assert all(each.best_for_sizes or each.value < 500 for each in result.wishes[1:])


@pytest.mark.parametrize("goal", ["alike", "pairs"])
def test_the_plan_and_the_model_are_the_same_whatever_a_blind_column_holds(goal, tmp_path):
    rules = tuple(rule for rule in small_class().rules if rule.column not in ("race", "gender"))
    problem = replace(small_class(), rules=rules, blind=("Race", "gender"))
    some = set(random.Random(0).sample(sorted(problem.alphas), 36))
    other = with_values(problem, some, race="Other", gender="X")
    options = Options(goal, time_limit=1)
    assert solve(problem, options).plan == solve(other, options).plan
    for name, each in (("one.lp", problem), ("other.lp", other)):
        write_model(each, options, tmp_path / name)
    assert (tmp_path / "one.lp").read_text() == (tmp_path / "other.lp").read_text()
    assert not {"race", "gender"} & set(problem.blinded().students[0].values)


@pytest.mark.parametrize(
    "changes",
    [
        {"rules": (Rule("count", "sport:*", max=9),), "blind": ("sports",)},
        {"wishes": (Wish("spread", "athletes"),), "rules": (), "blind": ("sport",)},
        {"weights": {"aom": 1}, "rules": (), "blind": ("AOM",)},
    ],
)
def test_nothing_can_ask_for_a_blind_column(changes):
    with pytest.raises(InputError, match="the plan is blind to"):
        solve(replace(small_class(), **changes))


@pytest.mark.parametrize("goal", ["min", "pairs"])
def test_the_full_model_reaches_the_bound_without_being_told_it(goal):
    problem = full_class(students=240, companies=10, couples=5, ties=3)
    result = solve(problem, Options(goal, engine="full", time_limit=math.inf))
    assert (result.status, result.model.full) == ("optimal", True)
    assert result.model.bound == result.objective
    assert result.model.variables > 9 * 230


def test_a_goal_can_be_spelled_out_as_wishes():
    wishes = goal_wishes(small_class(), Options("all"))
    assert wishes == [Wish("fresh_faces"), *(Wish("even_average", s, 2) for s in ("aom", "mom"))]
