"""What spreading a column means: its groups, and each company's fair number of a group."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from solver.columns import ATHLETES, SPORT_COLUMNS, Subject, fold
from solver.problem import Problem
from solver.wording import group_name, score_name

FIFTHS = ("lowest fifth", "second fifth", "middle fifth", "fourth fifth", "highest fifth")


@dataclass(frozen=True)
class Group:
    """`key` is like `gender:F` or `aom fifth 1`. `label` stands inside a sentence."""

    key: str
    label: str
    alphas: frozenset[str]


def named_subjects(problem: Problem) -> list[str]:
    """What the goal `alike` spreads: the whole column of each rule and weight, but not size."""
    subjects = {fold(score): score for score in named_scores(problem)}
    for rule in problem.rules:
        subject = rule.subject
        if subject.key in SPORT_COLUMNS:
            subjects["sport"] = "sport"
        elif subject.value:
            is_category = problem.columns.kind(subject.column) == "category"
            subjects[subject.key] = subject.column if is_category else f"{subject.column}:*"
        elif not rule.is_size:
            subjects.setdefault(subject.key, subject.column)
    return [of for _, of in sorted(subjects.items()) if spread_groups(problem, of)]


def named_scores(problem: Problem) -> list[str]:
    """The scores that a weight or a rule names, and that somebody in the class has."""
    averaged = [rule.of for rule in problem.rules if rule.measure == "average"]
    names = {fold(name): name for name in (*averaged, *problem.balanced_scores)}
    return [
        name
        for _, name in sorted(names.items())
        if not problem.alphas.isdisjoint(problem.columns.score(name).units)
    ]


def spread_groups(problem: Problem, of: str) -> list[Group]:
    """Each value of a category, each sport and all athletes, or each fifth of a score."""
    subject, columns = Subject.parse(of), problem.columns
    if subject.value or subject.key == "students":
        keys = columns.expand(of)
    elif subject.key in SPORT_COLUMNS:
        everyone = frozenset(student.alpha for student in problem.students if student.sports)
        athletes = [Group(ATHLETES, group_name(ATHLETES), everyone)] if everyone else []
        return [*spread_groups(problem, "sport:*"), *athletes]
    elif columns.kind(of) == "score":
        return _fifths(problem, of)
    else:
        keys = [of] if columns.kind(of) == "flag" else columns.expand(f"{of}:*")
    groups = (Group(key, group_name(key), columns.group(key) & problem.alphas) for key in keys)
    return [group for group in groups if group.alphas]


def _fifths(problem: Problem, score: str) -> list[Group]:
    units = problem.columns.score(score).units
    ranked = sorted((units[alpha], alpha) for alpha in problem.alphas if alpha in units)
    members: list[set[str]] = [set() for _ in FIFTHS]
    for place, (_, alpha) in enumerate(ranked):
        members[place * len(FIFTHS) // len(ranked)].add(alpha)
    return [
        Group(f"{score} fifth {n}", f"{fifth} of {score_name(score)} values", frozenset(alphas))
        for n, (fifth, alphas) in enumerate(zip(FIFTHS, members, strict=True), 1)
        if alphas
    ]


def size_limits(problem: Problem) -> dict[int, tuple[int, int]]:
    """The fewest and the most of the class that the rules on size give each company."""
    everyone = len(problem.students)
    others = Counter(student.company for student in problem.others)
    limits = dict.fromkeys(sorted(problem.companies), (0, everyone))
    for rule in (limit.rule for limit in problem.limits if limit.rule.is_size):
        for company in limits if rule.companies is None else rule.companies:
            present, (low, high) = others[company] if rule.brigade else 0, limits[company]
            low = low if rule.min is None else max(low, math.ceil(rule.min) - present)
            high = high if rule.max is None else min(high, math.floor(rule.max) - present)
            limits[company] = (low, high)
    return limits


def fair_shares(problem: Problem) -> dict[int, Fraction]:
    """Each company's part of the class: equal, unless rules make sizes differ by more than one."""
    limits, everyone = size_limits(problem), len(problem.students)

    def sizes(level: int) -> dict[int, int]:
        return {company: max(low, min(level, high)) for company, (low, high) in limits.items()}

    # Fill the companies like vessels, to the highest whole level that the class reaches.
    level, too_high = 0, everyone + 1
    while too_high - level > 1:
        middle = (level + too_high) // 2
        fits = sum(sizes(middle).values()) <= everyone
        level, too_high = (middle, too_high) if fits else (level, middle)
    below, above = sizes(level), sizes(level + 1)
    rest, room = everyone - sum(below.values()), sum(above.values()) - sum(below.values())
    rise = Fraction(rest, room) if 0 < rest < room else 0
    filled = {
        company: below[company] + rise * (above[company] - below[company]) for company in below
    }
    if math.ceil(max(filled.values())) - math.floor(min(filled.values())) <= 1:
        return dict.fromkeys(limits, Fraction(1, len(limits)))
    total = sum(filled.values())
    return {company: Fraction(size) / total for company, size in filled.items()}


def fair_numbers(shares: dict[int, Fraction], members: int) -> dict[int, tuple[int, int]]:
    """Each company's share of a group of this many, rounded down and up."""
    return {
        company: (
            members * share.numerator // share.denominator,
            -(-members * share.numerator // share.denominator),
        )
        for company, share in shares.items()
    }
