from dataclasses import replace
from functools import cache

import pytest

from solver import Options, Pair, audit, solve
from tests.solver.full_size import full_class, with_limits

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
