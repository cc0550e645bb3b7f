"""Dealing two companies afresh, where hardly any single swap keeps every limit."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from solver import Options, Pair, Problem, Rule, Wish, audit, solve
from solver.clock import Clock
from solver.compiled import Compiled
from solver.goals import stages_of
from solver.search.redealing import redeal_figures
from solver.search.searcher import Searcher
from tests.solver.tiny import student

HALF = 6


def two_companies(seed):
    """The first half and the second keep every rule, and each has two who ask for each other."""
    draw = random.Random(seed)
    flags = [{f"flag{k}": draw.choice(["yes", "no"]) for k in range(3)} for _ in range(HALF - 1)]
    flags.append({f"flag{k}": "yes" for k in range(3)})
    scores = draw.sample(range(1, 1000), 2 * HALF)
    students = (student(f"s{n:02}", aom=scores[n], **flags[n % HALF]) for n in range(2 * HALF))
    counts = Counter(flag for each in flags for flag, value in each.items() if value == "yes")
    rules = tuple(Rule("count", flag, count, count) for flag, count in counts.items())
    pairs = (Pair("s00", "s07"), Pair("s01", "s02", "friend"), Pair("s08", "s09", "friend"))
    wishes = (Wish("requests"), Wish("even_average", "aom", 2))
    return Problem(tuple(students), (1, 2), rules, pairs, weights={}, wishes=wishes), scores


@pytest.mark.parametrize("seed", range(8))
def test_a_deal_is_the_most_even_that_keeps_the_rules_the_couples_and_the_friends(seed):
    problem, scores = two_companies(seed)
    compiled = Compiled(problem, "wishes")
    levels = [stage.search_costs(compiled) for stage in stages_of(problem, Options("wishes"))]
    searcher = Searcher(compiled, levels, seed)
    searcher.work_on(2, 0, np.repeat([0, 1], HALF).astype(np.int64))
    redeal_figures(searcher, 1e5, 0, Clock(math.inf))

    def gap(first):
        plan = {f"s{n:02}": 1 if n in first else 2 for n in range(2 * HALF)}
        with_friends = plan["s01"] == plan["s02"] and plan["s08"] == plan["s09"]
        lawful = with_friends and audit(problem, plan, "wishes").keeps_every_rule
        return abs(2 * sum(scores[n] for n in first) - sum(scores)) if lawful else math.inf

    least = min(gap((0, *others)) for others in combinations(range(1, 2 * HALF), HALF - 1))
    assert gap(np.flatnonzero(searcher.best.where == 0).tolist()) == least


def test_ten_categories_with_exact_numbers_are_met_with_the_fewest_pairs_and_even_averages():
    draw, companies, size = random.Random(0), 15, 42
    ranks = draw.sample(range(companies * size), companies * size)
    students = []
    for planted in range(companies):
        columns = [draw.sample([f"v{n % 2}" for n in range(size)], size) for _ in range(10)]
        for seat in range(size):
            values = {f"column{k}": column[seat] for k, column in enumerate(columns)}
            old = (planted + 1 + seat % (companies - 1)) % companies + 1
            one = student(f"s{len(students):03}", aom=ranks[len(students)], **values)
            students.append(replace(one, company=old))
    rules = tuple(Rule("count", f"column{k}:*", size // 2, size // 2) for k in range(10))
    problem = Problem(tuple(students), tuple(range(1, companies + 1)), rules, weights={"aom": 1})
    result = solve(problem, Options("all"))
    report = audit(problem, result.plan, "all")
    assert report.keeps_every_rule
    assert result.pairs == result.bound == companies * (companies - 1) * 3
    assert report.balance["aom"].sd_of_averages < 0.2
