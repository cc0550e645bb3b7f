import random
from collections import Counter
from dataclasses import replace

import pytest

from solver import Options, Pair, Pin, Rule, audit, solve, suggest_rules
from solver.evaluator.figures import home_spread
from tests.solver.full_size import full_class

CLASSES = pytest.mark.parametrize(("year", "fewest"), [(2023, 227), (2024, 295)])


def solved(problem, options):
    result = solve(problem, options)
    report = audit(problem, result.plan, options.goal)
    assert report.keeps_every_rule
    assert result.model is not None
    return result, report


def widest_spread(report):
    return max(each.sd_of_averages for each in report.balance.values())


@CLASSES
def test_min_and_pairs_are_proven(year, fewest):
    for goal, best in (("min", 0), ("pairs", fewest)):
        result, report = solved(full_class(year), Options(goal))
        assert (result.status, result.objective, result.bound) == ("optimal", best, best)
        assert report.stayers == 0


@pytest.mark.parametrize("year", [2023, 2024])
def test_dev_meets_the_bound_on_totals_and_evens_the_averages(year):
    problem = full_class(year)
    remainders = [sum(problem.columns.score(s).units.values()) % 30 for s in ("aom", "mom")]
    result, _ = solved(problem, Options("dev", "totals"))
    assert (result.status, result.objective) == (
        "optimal",
        sum(r * (30 - r) / 2 for r in remainders),
    )
    assert widest_spread(solved(problem, Options("dev"))[1]) <= 0.02


@CLASSES
def test_all_has_the_fewest_pairs_and_even_averages_and_sizes(year, fewest):
    result, report = solved(full_class(year), Options("all"))
    assert result.pairs == result.bound == fewest
    assert widest_spread(report) <= 0.02
    sizes = Counter(result.plan.values()).values()
    assert max(sizes) - min(sizes) == 1


@pytest.mark.parametrize("seed", range(4))
def test_tight_rules_still_reach_the_bound(seed):
    result, _ = solved(full_class(tight=True, seed=seed), Options("pairs", seed=seed))
    assert (result.status, result.pairs) == ("optimal", 227)


def test_one_seed_gives_one_plan_whatever_the_order_of_the_rows():
    problem, shuffled = full_class(), random.Random(1).sample
    other = replace(
        problem,
        students=tuple(shuffled(problem.students, len(problem.students))),
        pairs=tuple(Pair(pair.alpha_2, pair.alpha_1) for pair in reversed(problem.pairs)),
        companies=problem.companies[::-1],
    )
    plan = solve(problem, Options(seed=7)).plan
    assert solve(other, Options(seed=7)).plan == plan
    assert solve(problem, Options(seed=8)).plan != plan


def test_an_intake_is_balanced_on_the_scores_it_has():
    result, report = solved(full_class(intake=True), Options())
    assert result.warnings == ("Nobody has a score for MOM, so it is left out of the balance.",)
    assert list(report.balance) == ["aom"]
    assert widest_spread(report) <= 0.02


def test_pins_raise_the_bound_on_pairs():
    problem = full_class(ties=0, couples=0)
    plain = [s.alpha for s in problem.students if s.company == 2 and not s.sports]
    plain = [a for a in plain if a not in problem.columns.group("international")][:4]
    result, _ = solved(replace(problem, pins=tuple(Pin(a, 9) for a in plain)), Options("pairs"))
    # Four together make 6 pairs where an even deal made 3 of them.
    assert (result.status, result.pairs) == ("optimal", 227 + 3)


def test_a_company_that_must_be_large_raises_the_bound_through_a_model():
    problem = replace(full_class(ties=0), rules=(Rule("count", "students", 65, companies=(1,)),))
    result, _ = solved(problem, Options("pairs"))
    # 65 from 29 old companies: seven must send three, each making one pair more than it saves.
    assert (result.status, result.pairs) == ("optimal", 227 + 7)


def test_keep_together_chains_move_as_one():
    problem = full_class()
    free = [s.alpha for s in problem.students if s.alpha not in problem.tied and not s.sports]
    free = [a for a in free if a not in problem.columns.group("international")]
    links = [
        Pair(free[i + j], free[i + j + 1], "together") for i in range(0, 60, 3) for j in (0, 1)
    ]
    result, report = solved(replace(problem, pairs=tuple(links)), Options("all"))
    assert result.pairs == result.bound
    assert widest_spread(report) <= 0.05


def test_hometown_lifts_every_company_above_the_class_wide_average():
    problem, draw = full_class(), random.Random(0)
    places = [
        (draw.gauss(38, 4), draw.choice((-75, -77, -85, -97, -120))) for _ in problem.students
    ]
    students = (replace(s, home=home) for s, home in zip(problem.students, places, strict=True))
    problem = replace(problem, students=tuple(students))
    result, _ = solved(problem, Options("hometown"))
    assert home_spread(problem, problem.alphas) <= result.objective <= result.bound


@pytest.mark.parametrize("tightness", ["loose", "normal", "tight"])
@pytest.mark.parametrize("shape", [{}, {"students": 120, "companies": 10, "couples": 3, "ties": 2}])
def test_suggested_rules_can_be_met(tightness, shape):
    problem = full_class(**shape)
    rules = suggest_rules(problem, tightness)
    assert {"students", "aom", "gender:M", "sport:Football"} <= {rule.of for rule in rules}
    assert solved(replace(problem, rules=rules), Options("pairs"))[0].status == "optimal"


@pytest.mark.parametrize("sizes", [(50, 70), (90, 20, 10), (80, 10, 10, 10, 10)])
def test_suggested_rules_allow_for_everyone_leaving_a_few_uneven_companies(sizes):
    problem = full_class(ties=0, couples=0)
    olds = [company for company, size in enumerate(sizes, 1) for _ in range(size)]
    students = (replace(s, company=old) for s, old in zip(problem.students, olds, strict=False))
    problem = replace(problem, students=tuple(students), companies=tuple(set(olds)))
    assert solve(replace(problem, rules=suggest_rules(problem)), Options("dev")).plan


def test_running_out_of_time_is_not_called_impossible():
    problem = full_class(tight=True)
    result = solve(problem, Options("pairs", time_limit=1e-9))
    assert (result.status, result.plan, result.conflicts) == ("no_plan", None, ())
    assert result.still_broken[0].text.startswith("Company ")


def test_progress_names_each_phase_in_order():
    seen = []
    solve(full_class(), Options("all"), seen.append)
    assert list(dict.fromkeys(each.phase for each in seen)) == [
        "counting",
        "searching",
        "balancing",
        "model",
    ]
    assert (seen[-1].best, seen[-1].bound) == (227, 227)
