"""Solves several classes, and sums up the plans in words."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

from benchmarks.measurement import span
from solver import Audit, Options, Problem, Result, audit, solve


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
    def at_bound(self) -> int:
        return sum(r.plan is not None and r.objective == r.bound for r in self.results)

    def summary(self, with_groups: bool = False) -> str:
        count = len(self.results)
        if not self.audits:
            return f"no plan in {count} of {count}"
        plans = "" if len(self.audits) == count else f"a plan in {len(self.audits)} of {count}; "
        at_bound = f"{self.at_bound} of {count} at the bound; " if self.at_bound else ""
        return f"{plans}{at_bound}{summary(self.audits, with_groups)}"


def summary(audits: Sequence[Audit], with_groups: bool) -> str:
    deviations = [max(each.sd_of_averages for each in a.balance.values()) for a in audits]
    digits = 3 if min(deviations) < 0.1 else 2 if min(deviations) < 10 else 0
    parts = [f"{span([a.pairs for a in audits])} pairs", f"SD {span(deviations, digits)}"]
    if with_groups:
        parts.append(f"{span([_even_groups(each) for each in audits])}% of groups even")
    if any(each.breaches for each in audits):
        parts.append(f"**{span([len(each.breaches) for each in audits])} breaches**")
    return "; ".join(parts)


def _even_groups(report: Audit) -> int:
    groups = [each for each in report.evenness if each.asked and each.kind in ("group", "fifth")]
    return 100 * sum(not each.uneven for each in groups) // len(groups)


def relative_deviations(problem: Problem, result: Result, score: str) -> tuple[float, float]:
    """Of the companies' averages, and of their deviations, in percent of the score's own."""
    units, members = problem.columns.score(score).units, dict[int, list[int]]()
    for alpha, company in (result.plan or {}).items():
        members.setdefault(company, []).append(units[alpha])
    own = statistics.stdev(units.values())
    return (
        100 * statistics.stdev(map(statistics.fmean, members.values())) / own,
        100 * statistics.stdev(map(statistics.stdev, members.values())) / own,
    )
