"""The search, both formulations and the bounds all agree with trying every plan."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from solver import Options, Pin, Problem, Rule, solve
from solver.bounds import arithmetic_bound
from solver.compiled import Compiled
from solver.diagnosis.counting import count_conflicts
from solver.engines import auto
from solver.evaluator.figures import pairs_among
from solver.goals import sense, value_of
from solver.validation import validate
from tests.solver.tiny import best_value, every_plan, random_problem, student

GOALS = [
    Options("min"),
    Options("pairs"),
    Options("dev", "totals"),
    Options("dev", "averages"),
    Options("all"),
    Options("hometown"),
    Options("repair"),
]
WAYS = [("auto", "compact"), ("milp", "compact"), ("milp", "published")]
SEEDS = range(10)


def test_the_random_classes_are_both_possible_and_impossible():
    possible = [bool(every_plan(random_problem(seed), "pairs")) for seed in SEEDS]
    assert 3 <= sum(possible) <= len(SEEDS) - 3


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("options", GOALS, ids=lambda each: f"{each.goal}-{each.balance}")
def test_every_engine_finds_the_best_plan_or_a_fix(options, seed):
    problem = random_problem(seed)
    best = best_value(problem, options)
    for engine, formulation in WAYS:
        result = solve(problem, replace(options, engine=engine, formulation=formulation))
        if best is None:
            assert (result.status, result.plan) == ("infeasible", None)
            assert result.conflicts
            assert every_plan(result.fixes[0].apply(problem), options.goal)
            continue
        assert (result.status, list(result.warnings)) == ("optimal", validate(problem))
        assert result.objective == pytest.approx(best.objective)
        assert result.model.name == f"BRP-{options.goal.upper()}"
        if options.goal == "all":
            assert value_of(problem, result.plan, options).then == pytest.approx(best.then)
    if best is not None:
        bound = arithmetic_bound(Compiled(problem, options.goal), options)
        assert sense(options.goal) * (best.objective - bound) >= -1e-9
        assert not count_conflicts(problem, options.goal)


@pytest.mark.parametrize("goal", ["min", "pairs", "repair"])
def test_the_search_needs_no_help_from_the_full_model(goal, monkeypatch):
    monkeypatch.setitem(auto.WORTH_PROVING, goal, -1)
    for problem in map(random_problem, SEEDS):
        if best := best_value(problem, Options(goal)):
            result = solve(problem, Options(goal))
            assert result.bound <= result.objective == best.objective


@pytest.mark.parametrize("spelling", ["0.000000{}", "1000000000{}", "{}000000000"])
@pytest.mark.parametrize("engine", ["auto", "milp"])
def test_scores_beyond_a_solvers_precision_bring_no_false_proof(spelling, engine):
    options = Options("dev", engine=engine)
    for draw in map(random.Random, range(2)):
        scores = (spelling.format(draw.randint(10, 99)) for _ in range(6))
        students = tuple(student(f"s{n}", aom=score) for n, score in enumerate(scores))
        problem = Problem(students, (1, 2, 3), (Rule("count", "students", 1),))
        result, best = solve(problem, options), best_value(problem, options).objective
        assert result.bound <= best
        assert result.status == "feasible" or result.objective == best


def test_the_bound_on_pairs_is_the_most_even_deal_that_pins_allow():
    companies = (1, 2, 3, 4)
    for draw in map(random.Random, range(100)):
        choices = [draw.sample(companies, draw.randint(1, 4)) for _ in range(7)]
        students = tuple(student(str(n), 9) for n in range(7))
        pins = (Pin(str(n), not_in=tuple({*companies} - {*own})) for n, own in enumerate(choices))
        compiled = Compiled(Problem(students, companies, pins=tuple(pins)), "pairs")
        fewest = min(pairs_among(Counter(deal).values()) for deal in product(*choices))
        assert arithmetic_bound(compiled, Options("pairs")) == fewest
