"""Values that can be used but are probably slips. They give warnings, and never stop anything."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction

from solver.column_roles import is_label, score_columns
from solver.columns import Columns, fold, fold_value
from solver.wording import listing, number, score_name

RANKS = ("aom", "mom")
NOT_TYPED = frozenset({"home_distance", "home_zip"})
FEWEST_VALUES = 6
FAR = 2  # widths of the range that holds the middle 80%
RARE_AT_MOST = 3
COMMON_TIMES = 3
SHORTEST_WORD = 4
IN_FULL = {"f": "female", "m": "male"}


@dataclass(frozen=True)
class Doubt:
    """`alphas` is empty where the doubt is about the whole column."""

    column: str
    text: str
    alphas: tuple[str, ...] = ()


def find_doubts(
    columns: Columns, about: Collection[str] | None = None, among: Collection[str] | None = None
) -> list[Doubt]:
    """`about` narrows the doubts to some students, and `among` to some folded column names."""
    scores = score_columns(columns)
    found: list[Doubt] = []
    for name in (*columns.names, "sports"):
        passed_over = fold(name) in NOT_TYPED or (among is not None and fold(name) not in among)
        if passed_over or columns.kind(name) == "flag":
            continue
        if name in scores:
            found += doubtful_scores(columns, name, about)
        elif name != "sports" and is_label(columns, name):
            continue
        else:
            found += _rare_spellings(columns, name, about)
        if name != "sports":
            found += _mostly_empty(columns, name)
    return found


def doubtful_scores(
    columns: Columns, name: str, about: Collection[str] | None = None
) -> Iterator[Doubt]:
    score, label = columns.score(name), score_name(name)
    asked = {a: units for a, units in score.units.items() if about is None or a in about}

    def shown(units: int) -> str:
        return number(Fraction(units, score.scale), 4)

    def whose(alphas: list[str]) -> str:
        return listing(f"{alpha} has {shown(asked[alpha])}" for alpha in alphas)

    is_rank = fold(name) in RANKS or "rank" in fold(name).split("_")
    if negative := sorted(alpha for alpha, units in asked.items() if is_rank and units < 0):
        yield Doubt(name, f"Check {label}: {whose(negative)}, but it is a rank.", tuple(negative))
    low, high = _usual_range(sorted(score.units.values()))
    if far := sorted({a for a, units in asked.items() if not low <= units <= high} - {*negative}):
        text = f"Check {label}: {whose(far)}, far from the others' {shown(low)} to {shown(high)}."
        yield Doubt(name, text, tuple(far))


def _usual_range(values: list[int]) -> tuple[int, int]:
    """The least and the greatest value that is no outlier. A long, unbroken tail has none."""
    if len(values) < FEWEST_VALUES:
        return (values[0], values[-1]) if values else (0, 0)
    low = max(1, len(values) // 10)
    high = len(values) - 1 - low
    bottom, top = values[low], values[high]
    width = max(top - bottom, abs(values[len(values) // 2]) / 10)
    if not width or (bottom == 0 and not values[len(values) // 2]):  # mostly zero, as absences are
        return values[0], values[-1]
    for _ in range(low):
        gap, beyond = values[low] - values[low - 1], bottom - values[low - 1]
        low -= not (beyond > FAR * width and gap > beyond / 2)
        gap, beyond = values[high + 1] - values[high], values[high + 1] - top
        high += not (beyond > FAR * width and gap > beyond / 2)
    return values[low], values[high]


def _rare_spellings(columns: Columns, name: str, about: Collection[str] | None) -> Iterator[Doubt]:
    counts = columns.counts(name)
    common = sorted((t for t in counts if counts[t] >= COMMON_TIMES), key=lambda t: -counts[t])[
        :100
    ]
    for rare in sorted(counts):
        for usual in common:
            few = counts[rare] <= max(RARE_AT_MOST, counts[usual] / 20)
            if few and counts[usual] >= COMMON_TIMES * counts[rare] and _is_slip(rare, usual):
                group = columns.group(f"{name}:{rare}")
                if alphas := sorted(a for a in group if about is None or a in about):
                    text = (
                        f"Check {score_name(name)}: {listing(alphas)} "
                        f'{"has" if len(alphas) == 1 else "have"} "{rare}", '
                        f'and {counts[usual]:,} others have "{usual}".'
                    )
                    yield Doubt(name, text, tuple(alphas))
                break


def _is_slip(rare: str, usual: str) -> bool:
    """One letter wrong, lost, added or swapped, in a word: Team A is no slip for Team B."""
    ours, theirs = (re.findall(r"\w+", fold_value(text)) for text in (rare, usual))
    theirs = [IN_FULL.get(theirs[0], theirs[0])] if len(theirs) == 1 else theirs
    if len(ours) != len(theirs):
        return "".join(ours) == "".join(theirs)
    differing = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b]
    if len(differing) != 1:
        return False
    one, other = differing[0]
    if len(other) < SHORTEST_WORD or not other.isalpha():
        return False
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    swapped = one[1::-1] + one[2:]
    return other in (one[1:], swapped) or other[1:] in (one, one[1:])


def _mostly_empty(columns: Columns, name: str) -> Iterator[Doubt]:
    filled, everyone = sum(columns.counts(name).values()), len(columns.group("students"))
    if 0 < filled < everyone / 2 and everyone >= FEWEST_VALUES:
        text = f"Check {score_name(name)}: it is blank for {everyone - filled:,} of {everyone:,}"
        yield Doubt(name, f"{text} students.")
