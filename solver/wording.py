"""Rules, companies and numbers in the words that staff read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from solver.columns import SPORT_COLUMNS, Subject, fold

if TYPE_CHECKING:
    from solver.problem import Rule

NAMES = {
    "students": "students",
    "athletes": "athletes",
    "aom": "AOM",
    "mom": "MOM",
    "prt": "PRT",
    "home_distance": "distance from the academy",
    "task_force": "task force students",
    "prior_service": "prior service students",
    "sapr_guide": "SAPR guides",
    "international": "international students",
}
LISTED_AT_MOST = 12
UNIT_NOUN = re.compile(
    r"\b(company|coy|co|team|group|squad|squadron|platoon|section|flight|troop|battery|house"
    r"|class|division|battalion|bn|regiment|wing)\b",
    re.IGNORECASE,
)
"""A name that holds one of these stands alone: "Team 1", never "company Team 1"."""


def number(value: float | Fraction, decimals: int = 2) -> str:
    text = f"{float(value):,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def listing(items: Iterable[object]) -> str:
    words = [str(item) for item in items]
    if len(words) > LISTED_AT_MOST:
        words[LISTED_AT_MOST - 1 :] = [f"{len(words) - LISTED_AT_MOST + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def natural_key(text: str) -> list[str | int]:
    """Sorts A2 before A10."""
    parts = re.split(r"([0-9]+)", "".join(text.split()).casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


@dataclass(frozen=True)
class Names:
    """Prints companies and battalions. One without a name goes by its number."""

    of_companies: Mapping[int, str] = field(default_factory=dict)
    of_battalions: Mapping[int, str] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((frozenset(self.of_companies.items()), frozenset(self.of_battalions.items())))

    def name(self, company: int) -> str:
        """For a cell or an axis: "7", "A1"."""
        return self.of_companies.get(company) or str(company)

    def cell(self, company: int) -> str | int:
        """For a file, in which a company without a name stays a number."""
        return self.of_companies.get(company) or company

    def battalion_name(self, battalion: int) -> str:
        return self.of_battalions.get(battalion) or str(battalion)

    def ordered(self, companies: Iterable[int]) -> list[int]:
        """In the natural order of their names, or by number unless they all have one."""
        numbers = sorted(companies)
        if self.cover(numbers):
            numbers.sort(key=lambda company: natural_key(self.name(company)))
        return numbers

    def cover(self, companies: Iterable[int]) -> bool:
        """Whether each of these has a name."""
        return all(map(self.of_companies.get, companies))

    def company(self, company: int) -> str:
        """For a sentence: "company 7", "company A1", "Team 1"."""
        return self.companies([company])

    def companies(self, companies: Iterable[int]) -> str:
        """For a sentence: "companies 2, 7 and 11"."""
        names = [self.name(company) for company in self.ordered(companies)]
        return _with_noun("company" if len(names) == 1 else "companies", names)

    def battalion(self, battalion: int) -> str:
        return _with_noun("battalion", [self.battalion_name(battalion)])


NUMBERED = Names()


def _with_noun(noun: str, names: list[str]) -> str:
    stand_alone = names and all(map(UNIT_NOUN.search, names))
    return listing(names) if stand_alone else f"{noun} {listing(names)}"


def score_name(column: str) -> str:
    return NAMES.get(fold(column), column.replace("_", " "))


def group_name(of: str) -> str:
    """A plural noun for a group: "SAPR guides", "Football athletes"."""
    subject = Subject.parse(of)
    spoken = subject.column.replace("_", " ")
    if subject.key in SPORT_COLUMNS:
        return "athletes of each sport" if subject.each_value else f"{subject.value or ''} athletes"
    if subject.each_value:
        return f"students of each {spoken}"
    if subject.value:
        return f"students with {spoken} {subject.value}"
    return NAMES.get(subject.key, f"{spoken} students")


def figure_name(rule: Rule) -> str:
    """What a rule measures, to stand inside a sentence: "average AOM"."""
    if rule.measure == "average":
        name = f"average {score_name(rule.of)}"
    else:
        name = f"{'share' if rule.measure == 'share' else 'number'} of {group_name(rule.of)}"
    return name + (" (all classes)" if rule.brigade else "")


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def rule_label(rule: Rule) -> str:
    return sentence_case(figure_name(rule))


def figure_text(rule: Rule, value: float | Fraction, decimals: int = 2) -> str:
    return number(value, decimals) + ("%" if rule.measure == "share" else "")


def limits_text(rule: Rule) -> str:
    """For example "33 to 42", "at least 1" or "exactly 1"."""
    low, high = (None if v is None else figure_text(rule, v, 6) for v in (rule.min, rule.max))
    if low and high:
        band = f"exactly {low}" if low == high else f"{low} to {high}"
    elif low or high:
        band = f"at least {low}" if low else f"at most {high}"
    else:
        return "none or at least 2"
    return f"{band}, and never just 1" if rule.never_alone else band


def rule_text(rule: Rule, names: Names = NUMBERED) -> str:
    where = "" if rule.companies is None else f" in {names.companies(rule.companies)}"
    return f"{rule_label(rule)}: {limits_text(rule)}{where}"
