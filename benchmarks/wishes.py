"""Wishes, each on classes that are made to test it."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from benchmarks import classes
from benchmarks.measurement import Measurement, span
from benchmarks.trials import Trials, relative_deviations
from scenarios.files.homes import with_homes
from solver import Options, Pair, Problem, Rule, Student, Wish, solve
from solver.evaluator.figures import home_spread

WISHES = Options("wishes")
FRESH_FACES = Wish("fresh_faces")
POPULAR, POPULARITY = 4, 8  # so many companies are chosen so many times as often


def wishes(count: int) -> Iterator[Measurement]:
    usual = [classes.usual(seed) for seed in range(count)]
    untied = [classes.untied(seed) for seed in range(count)]
    yield _friends(usual, planted=3)
    yield _friends(usual, planted=1)
    yield _proven("three choices each, sizes only", [_with_choices(p) for p in untied], WISHES)
    yield _proven("`rebalance`, sizes only", untied, Options("rebalance"))
    alone = Rule("count", "race:*", never_alone=True)
    never_alone = [replace(p, rules=(*p.rules, alone)) for p in usual]
    yield _proven("`pairs`, no race alone", never_alone, Options("pairs"))
    yield from _home_towns([replace(p, students=tuple(with_homes(p.students))) for p in usual])
    yield _variation("three scores, 30 companies", untied, ("aom", "mom", "prt"))
    tests = [f"test{n}" for n in range(7)]
    for name, groups in (("30 groups", 30), ("220 teams of five", 220)):
        pupils = [_pupils(seed, tests, groups) for seed in range(count)]
        yield _variation(f"seven scores, {name}", pupils, tests)


def _proven(work: str, problems: Sequence[Problem], options: Options) -> Measurement:
    trials = Trials.run(problems, options)
    values = span([result.objective or 0 for result in trials.results])
    return Measurement(
        work, trials.seconds, f"{values}; {trials.at_bound} of {len(problems)} proven"
    )


def _friends(problems: Sequence[Problem], planted: int) -> Measurement:
    trials = Trials.run([_with_friends(problem, planted) for problem in problems], WISHES)
    pairs = span([result.pairs or 0 for result in trials.results])
    lonely = [100 * r.wishes[1].value / len(r.plan or ()) for r in trials.results]
    work = f"three friends each, {planted} of them planted"
    return Measurement(work, trials.seconds, f"{pairs} pairs; {span(lonely, 1)}% have none")


def _with_friends(problem: Problem, planted: int) -> Problem:
    """So many of each student's friends share their company in a plan with the fewest pairs."""
    plan, random = solve(problem, Options("pairs", seed=-1)).plan or {}, Random(0)
    requests = []
    for alpha, company in plan.items():
        others = [other for other in plan if other != alpha]
        friends = set(random.sample([each for each in others if plan[each] == company], planted))
        while len(friends) < 3:
            friends.add(random.choice(others))
        requests += [Pair(alpha, friend, "friend") for friend in sorted(friends)]
    wished = (FRESH_FACES, Wish("a_friend_each", priority=2))
    return replace(problem, pairs=(*problem.pairs, *requests), wishes=wished)


def _with_choices(problem: Problem) -> Problem:
    random = Random(0)
    weights = [POPULARITY if company <= POPULAR else 1 for company in problem.companies]

    def choosing(student: Student) -> Student:
        drawn = random.choices(problem.companies, weights, k=50)
        return replace(student, choices=tuple(dict.fromkeys(drawn))[:3])

    return replace(
        problem, students=tuple(map(choosing, problem.students)), wishes=(Wish("choices"),)
    )


def _home_towns(problems: Sequence[Problem]) -> Iterator[Measurement]:
    after_pairs = (FRESH_FACES, Wish("varied_homes", priority=2))
    for work, wished, options in (
        ("`hometown`", (), Options("hometown")),
        ("`fresh_faces`, then `varied_homes`", after_pairs, WISHES),
    ):
        trials = Trials.run([replace(each, wishes=wished) for each in problems], options)
        above = [
            100 * (result.wishes[-1].value / (home_spread(problem, problem.alphas) or 1) - 1)
            for problem, result in zip(problems, trials.results, strict=True)
        ]
        pairs = span([result.pairs or 0 for result in trials.results])
        found = f"{pairs} pairs; lowest company {span(above, 1)}% above the class"
        yield Measurement(work, trials.seconds, found)


def _pupils(seed: int, tests: Sequence[str], groups: int) -> Problem:
    """1,100 pupils, whose scores in any two tests correlate by a half."""
    random = Random(seed)

    def pupil(number: int) -> Student:
        ability = random.gauss(0, 7)
        scores = {test: f"{50 + ability + random.gauss(0, 7):.1f}" for test in tests}
        return Student(f"{number:04}", values=scores)

    return Problem(tuple(map(pupil, range(1100))), tuple(range(1, groups + 1)), weights={})


def _variation(work: str, problems: Sequence[Problem], scores: Sequence[str]) -> Measurement:
    wished = tuple(Wish(kind, of) for kind in ("even_average", "even_variation") for of in scores)
    trials = Trials.run([replace(each, wishes=wished) for each in problems], WISHES)
    found = [
        relative_deviations(problem, result, score)
        for problem, result in zip(problems, trials.results, strict=True)
        for score in scores
    ]
    averages, deviations = map(statistics.fmean, zip(*found, strict=True))
    return Measurement(work, trials.seconds, f"averages {averages:.2f}%; SDs {deviations:.2f}%")
