"""The columns of the paper's summary tables, and more, before and after a plan."""

import statistics
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from solver.evaluator.figures import Members, current_members, figures, home_spread, pairs_among
from solver.problem import Problem, Rule
from solver.wording import rule_label

PAPER_SCORES = ("aom", "mom", "prt")
PAPER_SHARES = ("gender:M", "race:White")


@dataclass(frozen=True)
class Summary:
    minimum: float
    maximum: float
    average: float
    standard_deviation: float
    median: float


@dataclass(frozen=True)
class Series:
    """A figure for each company that has one."""

    values: dict[int, float]

    @classmethod
    def of(cls, values: Mapping[int, Fraction | float | None]) -> "Series":
        return cls({company: float(v) for company, v in values.items() if v is not None})

    @property
    def summary(self) -> Summary | None:
        values = list(self.values.values())
        if not values:
            return None
        deviation = statistics.stdev(values) if len(values) > 1 else 0.0
        average, median = statistics.fmean(values), statistics.median(values)
        return Summary(min(values), max(values), average, deviation, median)


@dataclass(frozen=True)
class Metric:
    """`key` is like `average:aom`. `low` and `high` are the band set for every company."""

    key: str
    label: str
    before: Series
    after: Series
    unit: str = ""
    low: float | None = None
    high: float | None = None
    confidential: bool = False


def measure_all(problem: Problem, members: Members) -> list[Metric]:
    before = current_members(problem.students)
    return [
        *(_rule_metric(problem, rule, before, members) for rule in _measured_rules(problem)),
        *_company_mate_metrics(problem, members),
        *_home_metrics(problem, before, members),
    ]


def metric_key(rule: Rule) -> str:
    return f"{rule.measure}:{rule.of}".casefold() + (":brigade" if rule.brigade else "")


def _measured_rules(problem: Problem) -> list[Rule]:
    """Size, the paper's figures and the weighted scores, then what else a rule limits."""
    columns = problem.columns
    scores = [s for s in PAPER_SCORES if columns.kind(s) != "category" and columns.score(s).units]
    rules = [
        Rule("count", "students"),
        *(Rule("average", score) for score in (*scores, *problem.balanced_scores)),
        *(Rule("share", of) for of in PAPER_SHARES if columns.group(of)),
    ]
    found = {metric_key(rule): rule for rule in rules}
    for limit in problem.limits:
        rule = limit.rule
        known = found.setdefault(metric_key(rule), replace(rule, min=None, max=None))
        if rule.companies is None:
            low = max((v for v in (known.min, rule.min) if v is not None), default=None)
            high = min((v for v in (known.max, rule.max) if v is not None), default=None)
            found[metric_key(rule)] = replace(rule, min=low, max=high)
    return list(found.values())


def _rule_metric(problem: Problem, rule: Rule, before: Members, after: Members) -> Metric:
    return Metric(
        metric_key(rule),
        rule_label(rule),
        Series.of(figures(problem, rule, before)),
        Series.of(figures(problem, rule, after)),
        "%" if rule.measure == "share" else "",
        rule.min,
        rule.max,
        problem.is_confidential(rule.of),
    )


def _company_mate_metrics(problem: Problem, members: Members) -> Iterator[Metric]:
    if all(student.company is None for student in problem.students):
        return
    true_share, published = {}, {}
    for company, alphas in members.items():
        origins = Counter(problem.by_alpha[alpha].company for alpha in alphas)
        counts = [count for origin, count in origins.items() if origin is not None]
        if alphas:
            true_share[company] = 100 * sum(n for n in counts if n > 1) / len(alphas)
            published[company] = 100 * pairs_among(counts) / (2 * len(alphas))
    none = Series({})
    yield Metric("mates", "Students with an old company-mate", none, Series(true_share), "%")
    label = "% from same previous company (as published)"
    yield Metric("published_mates", label, none, Series(published), "%")


def _home_metrics(problem: Problem, before: Members, after: Members) -> Iterator[Metric]:
    if any(student.home for student in problem.students):
        old, new = (
            Series.of({company: home_spread(problem, alphas) for company, alphas in side.items()})
            for side in (before, after)
        )
        yield Metric("hometown", "Average distance between home towns", old, new, "miles")
