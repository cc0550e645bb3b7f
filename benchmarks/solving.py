"""The goals, from parsed input to checked plan, beside the published models and a shuffle."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from benchmarks import classes
from benchmarks.measurement import Measurement, span
from benchmarks.trials import Trials, summary
from solver import Options, Pair, Problem, audit, solve

PUBLISHED = Options(engine="milp", formulation="published")
TIGHT_CLASSES = 30


def goals(problems: Sequence[Problem]) -> Iterator[Measurement]:
    for name, options in (
        ("`alike`", Options("alike")),
        ("`all`", Options()),
        ("`pairs`", Options("pairs")),
        ("`dev`, averages", Options("dev")),
        ("`dev`, totals", Options("dev", "totals")),
        ("`min`", Options("min")),
        ("published BRP-MIN", replace(PUBLISHED, goal="min", time_limit=300)),
    ):
        trials = Trials.run(problems, options)
        yield Measurement(name, trials.seconds, trials.summary(with_groups=True), plotted=True)


def alternatives(problems: Sequence[Problem], limit: float) -> Iterator[Measurement]:
    for name, options in (
        ("DEV", replace(PUBLISHED, goal="dev", balance="totals")),
        ("PAIRS", replace(PUBLISHED, goal="pairs")),
    ):
        trials = Trials.run(problems, replace(options, time_limit=limit))
        work = f"published BRP-{name}, {limit:g} s limit"
        yield Measurement(work, trials.seconds, trials.summary(with_groups=True), plotted=True)


def shuffle(problems: Sequence[Problem]) -> Measurement:
    seconds, audits = [], []
    for seed, problem in enumerate(problems):
        started = time.perf_counter()
        order = Random(seed).sample(problem.students, len(problem.students))
        plan = {s.alpha: problem.companies[n % len(problem.companies)] for n, s in enumerate(order)}
        seconds.append(time.perf_counter() - started)
        audits.append(audit(problem, plan, "all"))
    return Measurement("random shuffle", seconds, summary(audits, with_groups=True))


def full_models(problem: Problem, limit: float) -> Iterator[Measurement]:
    for options in (Options("min"), Options("pairs"), Options("dev", time_limit=limit)):
        result = solve(replace(problem), replace(options, engine="full"))
        bound = result.model.bound if result.model else None
        found = "no bound" if bound is None else f"the solver's bound is {round(bound, 3):g}"
        work = f"`{options.goal}`, checked with the full model"
        yield Measurement(work, [result.seconds], f"{result.objective:.4g}; {found}")


def shapes(seeds: int) -> Iterator[Measurement]:
    tight = [classes.tight(seed) for seed in range(TIGHT_CLASSES)]
    yield _measured("`pairs`, tight rules", tight, Options("pairs"))
    for name in ("tight rules", "intake"):
        problems = [classes.SHAPES[name](seed) for seed in range(seeds)]
        yield _measured(f"`alike`, {name}", problems, Options("alike"))
    for name, make in classes.SHAPES.items():
        yield _measured(f"`all`, {name}", [make(seed) for seed in range(seeds)], Options())
    for columns in (7, 8, 10):
        problems = [classes.many_columns(0, columns)]
        yield _measured(f"`all`, {columns} categories within one", problems, Options())


def _measured(work: str, problems: Sequence[Problem], options: Options) -> Measurement:
    trials = Trials.run(problems, options)
    return Measurement(work, trials.seconds, trials.summary(with_groups=options.goal == "alike"))


def repairs(problems: Sequence[Problem], rules: str) -> Measurement:
    trials = Trials.run(
        [_with_three_couples(p, n) for n, p in enumerate(problems)], Options("repair")
    )
    moves = span([result.objective or 0 for result in trials.results])
    result = f"{moves} moves; {trials.at_bound} of {len(problems)} proven fewest"
    return Measurement(f"`repair`, three new couples, {rules} rules", trials.seconds, result)


def _with_three_couples(problem: Problem, seed: int) -> Problem:
    plan, random = solve(problem, Options("pairs")).plan or {}, Random(seed)
    couples = []
    for company in random.sample(problem.companies, 3):
        first, second = random.sample([alpha for alpha in plan if plan[alpha] == company], 2)
        couples.append(Pair(first, second))
    return replace(problem, pairs=(*problem.pairs, *couples), from_plan=plan)
