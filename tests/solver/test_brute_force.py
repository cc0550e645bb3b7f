"""The search, both formulations and the bounds all agree with trying every plan."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product
from typing import get_args

import numpy as np
import pytest

from solver import Options, Pin, Problem, Rule, Wish, solve
from solver.compiled import Compiled
from solver.diagnosis.counting import count_conflicts
from solver.engines import auto
from solver.evaluator.figures import pairs_among
from solver.goals import stages_of
from solver.options import Goal
from solver.search.searcher import Searcher
from solver.terms import WISH_KINDS
from solver.terms.base import PlanView
from solver.terms.even_scores import EvenAverage
from solver.terms.fresh_faces import FreshFaces
from tests.solver.planted import BUNDLES, RULE_KINDS, planted_problem
from tests.solver.tiny import best_costs, best_value, costs_of, every_plan, random_problem, student

WISHED_RULES = (
    Rule("count", "gender:F", 1, 1, priority=1),
    Rule("count", "guide", never_alone=True, brigade=True, priority=1),
    Rule("share", "gender:M", 40, 60, companies=(1, 2), priority=2),
    Rule("average", "mom", 2, 2.5, priority=3),
)
# A name, the options, and what is added to the problem.
GOALS = {
    **{goal: (Options(goal), {}) for goal in get_args(Goal) if goal != "wishes"},
    "dev on totals": (Options("dev", "totals"), {}),
    "pairs, then a wish": (Options("pairs"), {"wishes": (Wish("choices"),)}),
    **{
        name: (Options("wishes"), {"wishes": wishes, "may_stay": "few_moves" in name})
        for name, wishes in {
            "friends": (Wish("a_friend_each"), Wish("requests", priority=2)),
            "requests, totals": (Wish("requests"), Wish("even_total", "aom", 2)),
            "choices, spreads": (
                Wish("choices"),
                Wish("spread", "aom", 2),
                Wish("spread", "sport", 2),
            ),
            "few_moves": (Wish("spread", "gender"), Wish("few_moves", priority=2)),
            "figures first": (Wish("even_variation", "aom"), Wish("fresh_faces", priority=2)),
            "faces, homes": (Wish("fresh_faces"), Wish("varied_homes", priority=2)),
            "served together": (Wish("even_average", "mom"), Wish("requests"), Wish("choices")),
        }.items()
    },
    "rules as wishes": (Options("wishes"), {"rules": WISHED_RULES}),
}
WAYS = [("auto", "compact"), ("milp", "compact"), ("milp", "published")]
EACH_GOAL = pytest.mark.parametrize("goal", GOALS)


@cache
def case(goal, kinds, seed=0):
    options, added = GOALS[goal]
    problem = planted_problem(kinds, seed)
    problem = replace(problem, **added | {"rules": problem.rules + added.get("rules", ())})
    return problem, options, every_plan(problem, options.goal)


def test_every_kind_of_rule_and_of_wish_is_covered():
    assert sorted(kind for kinds in BUNDLES for kind in kinds) == sorted(RULE_KINDS)
    wished = {wish.kind for _, added in GOALS.values() for wish in added.get("wishes", ())}
    assert wished == set(WISH_KINDS)


@pytest.mark.parametrize("kinds", BUNDLES, ids=", ".join)
@EACH_GOAL
def test_every_engine_finds_and_proves_the_best_plan(goal, kinds):
    problem, options, plans = case(goal, kinds)
    assert len(plans) > 2
    assert not count_conflicts(problem, options.goal)
    stages = stages_of(problem, options)
    decisive = sum(stage.decisive for stage in stages)
    best = best_costs(problem, options, plans)
    for engine, formulation in WAYS:
        result = solve(problem, replace(options, engine=engine, formulation=formulation))
        assert result.plan in plans
        assert costs_of(problem, result.plan, stages)[:decisive] == pytest.approx(best[:decisive])
        assert result.objective == result.bound == pytest.approx(stages[0].shown(best[0]))
        assert (result.status, result.model.name) == ("optimal", f"BRP-{options.goal.upper()}")
        assert not any("PuLP" in warning for warning in result.warnings)


@pytest.mark.parametrize("kinds", BUNDLES, ids=", ".join)
@EACH_GOAL
def test_each_term_keeps_its_bound_and_costs_the_search_what_it_is_worth(goal, kinds):
    problem, options, plans = case(goal, kinds)
    compiled, stages = Compiled(problem, options.goal), stages_of(problem, options)
    for term in (term for stage in stages for term in stage.terms):
        costs = [term.sense * term.value(PlanView(problem, plan)) for plan in plans]
        assert term.sense * term.bound(compiled) <= min(costs) + 1e-9
        assert max(costs) - min(costs) <= term.span()
    levels = [stage.search_costs(compiled) for stage in stages]
    exact = [not costs.homes for costs in levels]
    searcher = Searcher(compiled, levels, seed=0)
    for plan in plans[:8]:
        where = np.array([compiled.place_of[plan[unit[0].alpha]] for unit in compiled.units])
        searcher.work_on(len(levels), 0, where)
        expected = np.array(costs_of(problem, plan, stages))[exact]
        assert searcher.best.rank[0] == 0
        assert searcher.best.rank[1:][exact] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("goal", ["min", "pairs", "repair", "rebalance", "friends", "few_moves"])
def test_the_search_needs_no_help_from_the_full_model(goal, monkeypatch):
    monkeypatch.setattr(auto, "MOST_CHOICES_WITH", dict.fromkeys(auto.MOST_CHOICES_WITH, -1))
    for kinds in BUNDLES:
        problem, options, plans = case(goal, kinds)
        result = solve(problem, options)
        assert result.bound <= result.objective == best_costs(problem, options, plans)[0]
        assert (result.found_by, result.model.full) == ("search", False)


@pytest.mark.parametrize("goal", ["min", "all", "repair"])
def test_impossible_classes_get_fixes_that_work(goal):
    impossible = [p for p in map(random_problem, range(10)) if not every_plan(p, goal)]
    assert len(impossible) >= 2
    for problem, (engine, formulation) in product(impossible, WAYS):
        result = solve(problem, Options(goal, engine=engine, formulation=formulation))
        assert (result.status, result.plan) == ("infeasible", None)
        assert result.conflicts
        assert result.fixes
        assert all(every_plan(fix.apply(problem), fix.goal or goal) for fix in result.fixes)


@pytest.mark.parametrize("spelling", ["0.000000{}", "1000000000{}", "{}000000000"])
@pytest.mark.parametrize("engine", ["auto", "milp"])
def test_scores_beyond_a_solvers_precision_bring_no_false_proof(spelling, engine):
    options = Options("dev", engine=engine)
    for draw in map(random.Random, range(2)):
        scores = (spelling.format(draw.randint(10, 99)) for _ in range(6))
        students = tuple(student(f"s{n}", aom=score) for n, score in enumerate(scores))
        problem = Problem(students, (1, 2, 3), (Rule("count", "students", 1),))
        result, best = solve(problem, options), best_value(problem, options)
        assert result.bound <= best
        assert result.status == "feasible" or result.objective == best


def test_the_bound_on_pairs_is_the_most_even_deal_that_pins_allow():
    companies = (1, 2, 3, 4)
    for draw in map(random.Random, range(100)):
        choices = [draw.sample(companies, draw.randint(1, 4)) for _ in range(7)]
        students = tuple(student(str(n), 9) for n in range(7))
        pins = (Pin(str(n), not_in=tuple({*companies} - {*own})) for n, own in enumerate(choices))
        problem = Problem(students, companies, pins=tuple(pins))
        fewest = min(pairs_among(Counter(deal).values()) for deal in product(*choices))
        assert FreshFaces(problem).bound(Compiled(problem, "pairs")) == fewest


def test_the_bound_on_averages_never_passes_the_best_plan_and_often_meets_it():
    met = 0
    for draw in map(random.Random, range(12)):
        scores = [3 + 2 * draw.randint(0, 4) for _ in range(draw.choice((5, 6, 7)))]
        students = tuple(student(f"s{n}", aom=score) for n, score in enumerate(scores))
        problem = Problem(students, (1, 2, 3)[: 2 + len(scores) % 2], weights={"aom": 1})
        bound = EvenAverage(problem, "aom").bound(Compiled(problem, "dev"))
        best = best_value(problem, Options("dev"))
        assert bound <= best
        met += 0 < bound == best
    assert met >= 4
