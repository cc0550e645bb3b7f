"""How evenly each group and each score is spread: today, under a plan, and at best."""

import statistics
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from solver.column_roles import FEW_VALUES, is_label, score_columns
from solver.columns import ATHLETES, SPORT_COLUMNS, Subject, fold
from solver.evaluator.figures import Members, current_members, figures
from solver.problem import Problem, Rule
from solver.spreads import Group, fair_numbers, fair_shares, named_subjects, spread_groups
from solver.wording import score_name

Kind = Literal["size", "group", "fifth", "average"]
Shares = Mapping[int, Fraction]
"""Each company's part of the class."""

# Columns that say where a student may go or comes from. They count only if a rule names them.
NOT_ABOUT_BALANCE = {"stay_in_battalion", "home_zip", "home_distance", "class_year", "choices"}
NEGLIGIBLE = 0.01  # a difference between averages, in standard deviations of the score


@dataclass(frozen=True)
class Span:
    """The lowest and the highest figure of any company.

    `gap` is their difference or, where companies are meant to differ in size, the difference
    between the companies that are furthest above and below their share.
    """

    low: float
    high: float
    gap: float


@dataclass(frozen=True)
class Evenness:
    """One group's head count, or one score's average, over the companies.

    `key` is like `gender:F`, `aom fifth 1` or `average:aom`; `label` stands inside a sentence.
    `column` is spelled as in the roster.
    `best` comes from counting alone, so the rules may allow less. `uneven` lists the companies
    that are off it. `asked` says that a rule, a weight or a wish names the `column`. `counts` has
    each company's members of the group or, for an average, those whose score is unknown.
    Gaps that differ by no more than `tolerance` count as equal.
    """

    kind: Kind
    column: str
    key: str
    label: str
    today: Span | None
    plan: Span
    best: Span
    uneven: tuple[int, ...]
    counts: dict[int, int]
    asked: bool = True
    confidential: bool = False
    tolerance: float = 1e-9

    @property
    def less_even_than_today(self) -> bool:
        if self.today is None or not self.uneven:
            return False
        return self.plan.gap > self.today.gap + self.tolerance


def measure_evenness(problem: Problem, members: Members) -> Iterator[Evenness]:
    """Size, then every column that forms groups or is a score, whether a rule names it or not."""
    measurer = _Measurer(problem, members)
    yield measurer.count("size", "students", Group("students", "students", problem.alphas), True)
    asked = {Subject.parse(of).key: of for of in asked_subjects(problem)}
    for key, of in ({fold(name): name for name in _other_columns(problem)} | asked).items():
        # A group that holds everyone is company size again.
        groups = [group for group in spread_groups(problem, of) if group.alphas != problem.alphas]
        has_fifths = bool(groups) and is_score(problem, of)
        column = Subject.parse(of).column
        if has_fifths:
            yield measurer.average(of, key in asked)
        for group in groups:
            yield measurer.count("fifth" if has_fifths else "group", column, group, key in asked)


def is_score(problem: Problem, of: str) -> bool:
    is_column = Subject.parse(of).value is None and of not in ("sport", ATHLETES)
    return is_column and problem.columns.kind(of) == "score"


def asked_subjects(problem: Problem) -> list[str]:
    wished = (Subject.parse(wish.of) for wish in problem.wishes if wish.of)
    columns = (
        "sport" if s.key in SPORT_COLUMNS else s.column for s in wished if s.key != "students"
    )
    return [*columns, *named_subjects(problem)]


def _other_columns(problem: Problem) -> list[str]:
    columns = problem.columns
    few_values = (
        name
        for name in columns.names
        if columns.kind(name) != "score"
        and (len(columns.values(name)) <= FEW_VALUES or fold(name) == "race")
        and not is_label(columns, name)
    )
    found = (*few_values, "sport", *score_columns(columns))
    return [name for name in found if fold(name) not in NOT_ABOUT_BALANCE]


class _Measurer:
    def __init__(self, problem: Problem, members: Members) -> None:
        self.problem, self.members, self.shares = problem, members, fair_shares(problem)
        before = current_members(problem.students)
        self.before = before if len(before) > 1 else {}
        placed = sum(map(len, self.before.values()))
        equal = len(set(self.shares.values())) == 1
        self.shares_before = {
            company: Fraction(1, len(before)) if equal else Fraction(len(alphas), placed)
            for company, alphas in self.before.items()
        }

    def count(self, kind: Kind, column: str, group: Group, asked: bool) -> Evenness:
        counts, fair = (
            _counts(self.members, group.alphas),
            fair_numbers(self.shares, len(group.alphas)),
        )
        fewest, most = min(low for low, _ in fair.values()), max(high for _, high in fair.values())
        before = _counts(self.before, group.alphas)
        return Evenness(
            kind,
            column,
            group.key,
            group.label,
            today=_count_span(before, self.shares_before) if any(before.values()) else None,
            plan=_count_span(counts, self.shares),
            best=Span(fewest, most, min(most - fewest, 1)),
            uneven=tuple(c for c, (low, high) in fair.items() if not low <= counts[c] <= high),
            counts=counts,
            asked=asked,
            confidential=self.problem.is_confidential(column),
        )

    def average(self, column: str, asked: bool) -> Evenness:
        problem, rule, score = (
            self.problem,
            Rule("average", column),
            self.problem.columns.score(column),
        )
        known = [score.units[alpha] / score.scale for alpha in problem.alphas & score.units.keys()]
        mean, tolerance = statistics.fmean(known), NEGLIGIBLE * statistics.pstdev(known)
        today, averages = (
            {c: float(v) for c, v in figures(problem, rule, side).items() if v is not None}
            for side in (self.before, self.members)
        )
        plan = _span(averages.values())
        off = (c for c, value in averages.items() if abs(value - mean) > tolerance / 2)
        return Evenness(
            "average",
            column,
            f"average:{column}",
            f"average {score_name(column)}",
            today=_span(today.values()) if len(today) > 1 else None,
            plan=plan,
            best=Span(mean, mean, 0),
            uneven=tuple(off) if plan.gap > tolerance else (),
            counts=_counts(self.members, problem.alphas - score.units.keys()),
            asked=asked,
            confidential=problem.is_confidential(column),
            tolerance=tolerance,
        )


def _counts(members: Members, group: frozenset[str]) -> dict[int, int]:
    return {company: len(group.intersection(alphas)) for company, alphas in members.items()}


def _span(values: Collection[float]) -> Span:
    return Span(min(values), max(values), max(values) - min(values))


def _count_span(counts: Mapping[int, int], shares: Shares) -> Span:
    total = sum(counts.values())
    surplus = [count - total * float(shares[company]) for company, count in counts.items()]
    return Span(min(counts.values()), max(counts.values()), round(max(surplus) - min(surplus), 6))
