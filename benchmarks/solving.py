"""The solver, from parsed input to checked plan, beside the published models and a shuffle."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random

from benchmarks import classes
from benchmarks.measurement import Measurement, span
from scenarios.files.homes import with_homes
from solver import Audit, Options, Pair, Problem, Result, audit, solve
from solver.evaluator.figures import home_spread

PUBLISHED = Options(engine="milp", formulation="published")
TIGHT_CLASSES = 100


@dataclass(frozen=True)
class Trials:
    """One goal on several classes. Only plans have audits."""

    results: list[Result]
    audits: list[Audit]

    @classmethod
    def run(cls, problems: Sequence[Problem], options: Options) -> "Trials":
        # A copy has nothing cached, so that each trial starts from parsed input.
        results = [solve(replace(p), replace(options, seed=n)) for n, p in enumerate(problems)]
        plans = zip(problems, (result.plan for result in results), strict=True)
        return cls(results, [audit(problem, plan, options.goal) for problem, plan in plans if plan])

    @property
    def seconds(self) -> list[float]:
        return [result.seconds for result in self.results]

    @property
    def lawful(self) -> bool:
        return sum(each.keeps_every_rule for each in self.audits) == len(self.results)

    @property
    def proven(self) -> bool:
        return self.lawful and all(result.status == "optimal" for result in self.results)

    @property
    def at_bound(self) -> int:
        return sum(r.plan is not None and r.objective == r.bound for r in self.results)

    @property
    def spreads(self) -> list[float]:
        return [_spread(each) for each in self.audits]

    def even_within(self, spread: float) -> bool:
        return self.lawful and max(self.spreads) <= spread

    def summary(self) -> str:
        count = len(self.results)
        if not self.audits:
            return f"no plan in {count} of {count}"
        plans = "" if len(self.audits) == count else f"a plan in {len(self.audits)} of {count}; "
        pairs = span([each.pairs for each in self.audits])
        digits = 3 if min(self.spreads) < 1 else 0
        at_bound = f"{self.at_bound} of {count} at the bound; " if self.at_bound else ""
        return f"{plans}{at_bound}{pairs} pairs; SD {span(self.spreads, digits)}"


def _spread(report: Audit) -> float:
    return max(score.sd_of_averages for score in report.balance.values())


def yardstick(problems: Sequence[Problem]) -> Measurement:
    trials = Trials.run(problems, replace(PUBLISHED, goal="min", time_limit=300))
    return Measurement(
        "published BRP-MIN (the yardstick)", trials.seconds, trials.summary(), plotted=True
    )


def goals(problems: Sequence[Problem], yard: float) -> Iterator[Measurement]:
    everywhere = len(problems)
    targets: list[tuple[str, Options, float, Callable[[Trials], bool]]] = [
        ("`min`", Options("min"), 20, lambda trials: trials.proven),
        ("`pairs`", Options("pairs"), 20, lambda trials: trials.proven),
        ("`dev`, totals", Options("dev", "totals"), 4, lambda trials: trials.proven),
        ("`dev`, averages", Options("dev"), 4, lambda trials: trials.even_within(0.02)),
        ("`all`", Options(), 2, lambda t: t.even_within(0.05) and t.at_bound == everywhere),
    ]
    for name, options, divisor, is_sound in targets:
        trials = Trials.run(problems, options)
        yield Measurement(
            name, trials.seconds, trials.summary(), yard / divisor, is_sound(trials), True
        )


def alternatives(problems: Sequence[Problem], limit: float) -> Iterator[Measurement]:
    for name, options in (
        ("DEV", replace(PUBLISHED, goal="dev", balance="totals")),
        ("PAIRS", replace(PUBLISHED, goal="pairs")),
    ):
        trials = Trials.run(problems, replace(options, time_limit=limit))
        work = f"published BRP-{name}, {limit:g} s limit"
        yield Measurement(work, trials.seconds, trials.summary(), plotted=True)


def shuffle(problems: Sequence[Problem]) -> Measurement:
    seconds, audits = [], []
    for seed, problem in enumerate(problems):
        started = time.perf_counter()
        order = Random(seed).sample(problem.students, len(problem.students))
        plan = {s.alpha: problem.companies[n % len(problem.companies)] for n, s in enumerate(order)}
        seconds.append(time.perf_counter() - started)
        audits.append(audit(problem, plan, "all"))
    broken, pairs = span([len(a.breaches) for a in audits]), span([a.pairs for a in audits])
    result = f"{broken} breaches; {pairs} pairs; SD {span([_spread(a) for a in audits])}"
    return Measurement("random shuffle", seconds, result)


def tight_rules() -> Measurement:
    trials = Trials.run([classes.tight(seed) for seed in range(TIGHT_CLASSES)], Options("pairs"))
    return Measurement(
        "`pairs`, tight rules", trials.seconds, trials.summary(), sound=trials.proven
    )


def shapes(seeds: int) -> Iterator[Measurement]:
    for name, make in classes.SHAPES.items():
        trials = Trials.run([make(seed) for seed in range(seeds)], Options())
        sound = trials.lawful and trials.at_bound == seeds
        yield Measurement(f"`all`, {name}", trials.seconds, trials.summary(), sound=sound)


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


def home_towns(problems: Sequence[Problem]) -> Measurement:
    located = [replace(p, students=tuple(with_homes(p.students))) for p in problems]
    trials = Trials.run(located, Options("hometown"))
    lowest = [result.objective or 0 for result in trials.results]
    above = [
        100 * (low / (home_spread(p, p.alphas) or 1) - 1)
        for low, p in zip(lowest, located, strict=True)
    ]
    below = [
        100 * (1 - low / (r.bound or 1)) for low, r in zip(lowest, trials.results, strict=True)
    ]
    result = f"lowest company {span(above, 1)}% above the class, {span(below, 1)}% below the bound"
    return Measurement("`hometown`", trials.seconds, result, sound=min(above) >= 0)
