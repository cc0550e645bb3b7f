import math
from dataclasses import replace
from functools import cache

import pytest

from solver import Options, Pair, Pin, Problem, Rule, audit, solve
from solver.clock import Clock
from solver.compiled import Compiled
from solver.milp.nearby import fewest_leavers_or_arrivals, fewest_moves_nearby
from solver.terms.few_moves import FewChanges
from tests.solver.full_size import full_class, with_limits
from tests.solver.tiny import best_value, random_problem, student

REPAIR = Options("repair")


@cache
def published():
    problem = full_class()
    return replace(problem, from_plan=solve(problem).plan)


def members(company):
    return [alpha for alpha, where in published().from_plan.items() if where == company]


def with_couples(problem, couples):
    return replace(problem, pairs=(*problem.pairs, *(Pair(*couple) for couple in couples)))


def test_a_plan_that_holds_is_left_alone():
    result = solve(published(), REPAIR)
    assert (result.status, result.plan, result.moves) == ("optimal", published().from_plan, ())


def test_three_new_couples_cost_three_moves_each_with_its_cause():
    couples = [members(company)[:2] for company in (3, 11, 27)]
    result = solve(with_couples(published(), couples), REPAIR)
    assert (result.status, result.objective, result.bound) == ("optimal", 3, 3)
    assert result.pairs <= 230
    for move in result.moves:
        (couple,) = (each for each in couples if move.alpha in each)
        assert f"{couple[0]} and {couple[1]} must be apart" in move.text
        assert move.shown(confidential=False) == "Moved so that every rule holds."


def test_a_company_left_too_small_takes_someone_in_and_that_is_proven():
    size = len(members(4))
    problem = with_limits(published(), "students", min=36)
    couples = [members(4)[i : i + 2] for i in (0, 2, 4)]
    result = solve(with_couples(problem, couples), REPAIR)
    assert (result.status, result.objective) == ("optimal", 3 + 36 - (size - 3))
    assert sum("the number of students is 35" in move.text for move in result.moves) >= 1


@pytest.mark.parametrize("seed", [0, 1])
def test_arrivals_and_departures_are_listed_but_are_not_moves(seed):
    problem = published()
    coupled = {alpha for pair in problem.pairs for alpha in (pair.alpha_1, pair.alpha_2)}
    special = coupled.union(
        problem.tied, *map(problem.columns.group, ("international", "sapr_guide"))
    )
    leaver = next(each for each in problem.students if each.alpha not in special)
    newcomer = replace(leaver, alpha="new", company=None)
    students = (*(each for each in problem.students if each != leaver), newcomer)
    problem = replace(problem, students=students)
    result = solve(problem, replace(REPAIR, seed=seed))
    assert (result.status, result.objective) == ("optimal", 0)
    assert [(move.alpha, move.text) for move in result.moves] == [
        (leaver.alpha, "No longer in the class."),
        ("new", "New to the class."),
    ]
    assert audit(problem, result.plan, "repair").keeps_every_rule


def causes(**changes):
    students = tuple(student(alpha) for alpha in "abc")
    rules, earlier = (Rule("count", "students", 0),), {"a": 1, "b": 1, "c": 2}
    problem = Problem(students, (1, 2), rules, pins=(Pin("a", 2),), from_plan=earlier)
    return {move.alpha: move for move in solve(replace(problem, **changes), REPAIR).moves}


@pytest.mark.parametrize(("partner", "kind"), [("b", "together"), ("c", "apart")])
def test_someone_moved_by_a_partners_move_is_told_so_in_confidence(partner, kind):
    moves = causes(pairs=(Pair("a", partner, kind),))
    assert moves[partner].text == f"{partner} and a must be {kind}, and a goes to company 2."
    assert {move.shown(False) for move in moves.values()} == {"Moved so that every rule holds."}


def test_a_pin_is_the_cause_even_where_the_move_also_parts_a_couple():
    assert "a is pinned to company 2" in causes(pairs=(Pair("a", "b"),))["a"].text


def test_a_newcomer_is_not_said_to_have_been_in_the_earlier_plan():
    moves = causes(pairs=(Pair("a", "c"),), from_plan={"b": 1, "c": 2})
    assert moves["c"].text == "c and a must be apart, and a goes to company 2."


@pytest.mark.parametrize("bound", [fewest_leavers_or_arrivals, fewest_moves_nearby])
def test_the_bounds_on_moves_never_pass_the_best_plan_and_often_meet_it(bound):
    gaps = []
    for problem in map(random_problem, range(20)):
        if (best := best_value(problem, REPAIR)) is not None:
            compiled = Compiled(problem, "repair")
            prices = FewChanges(problem).prices(compiled)
            gaps.append(best - bound(compiled, prices, 99, Clock(math.inf)))
    assert min(gaps) == 0
    assert gaps.count(0) > len(gaps) / 2


def test_many_departures_still_give_a_bound_that_counts_the_empty_places():
    problem = with_limits(published(), "students", min=35)
    leavers = {alpha for c in range(1, 13) for alpha in members(c)[34:]}
    rules = tuple(rule for rule in problem.rules if rule.is_size or rule.measure == "average")
    students = tuple(each for each in problem.students if each.alpha not in leavers)
    result = solve(replace(problem, students=students, rules=rules, pairs=()), REPAIR)
    assert (result.status, result.objective) == ("optimal", 12)


def test_three_couples_under_tight_rules_are_proven_to_cost_at_most_six_moves():
    problem = full_class(tight=True)
    plan = solve(problem).plan
    couples = [[alpha for alpha in plan if plan[alpha] == c][:2] for c in (3, 11, 27)]
    result = solve(with_couples(replace(problem, from_plan=plan), couples), REPAIR)
    assert result.status == "optimal"
    assert 3 <= result.objective <= 6
