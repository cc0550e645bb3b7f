"""Reads a roster's text columns as groups and scores, whatever their case or spacing."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import Literal

from solver.errors import InputError
from solver.student import Student

YES = frozenset({"yes", "y", "true", "1", "x"})
NO = frozenset({"no", "n", "false", "0", ""})
SPORT_COLUMNS = frozenset({"sport", "sports"})
ATHLETES = "athletes"  # all who play any sport, unless the roster has a column of this name
MAX_WHOLE_DIGITS = 12
MAX_DECIMALS = 40

ColumnKind = Literal["flag", "score", "category"]


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """The form in which column names are compared: "Task Force" is `task_force`."""
    return re.sub(r"[\s_-]+", "_", name.strip()).casefold()


def fold_value(value: str) -> str:
    return " ".join(value.split()).casefold()


def are_flags(words: set[str]) -> bool:
    """X, Y and 1 can each mean yes, but side by side, with nobody's no, they name groups."""
    name_groups = len(words & {"x", "y", "1"}) > 1 and words.isdisjoint(NO - {""})
    return words <= YES | NO and not name_groups


def parse_score(text: str) -> Decimal | None:
    """The number that `text` spells, or None if it is no finite number of a usable size."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        return None
    if not number.is_finite() or number.adjusted() >= MAX_WHOLE_DIGITS:
        return None
    return number if -int(number.as_tuple().exponent) <= MAX_DECIMALS else None


@dataclass(frozen=True)
class Subject:
    """A rule's `of`, parsed: `column`, `column:value`, or `column:*` for each value on its own."""

    column: str
    value: str | None = None

    @staticmethod
    @lru_cache(maxsize=4096)
    def parse(of: str) -> "Subject":
        column, colon, value = of.partition(":")
        return Subject(column.strip(), value.strip() if colon else None)

    def __str__(self) -> str:
        return self.column if self.value is None else f"{self.column}:{self.value}"

    @property
    def key(self) -> str:
        """The column as it is compared."""
        return fold(self.column)

    @property
    def each_value(self) -> bool:
        return self.value == "*"


@dataclass(frozen=True)
class Score:
    """Known values by alpha, as whole numbers of 1/`scale`, so that sums are exact."""

    units: dict[str, int]
    scale: int


class Columns:
    def __init__(self, students: Sequence[Student]) -> None:
        self._students = students
        self._headers: dict[str, list[str]] = defaultdict(list)
        for header in sorted(set().union(*(student.values for student in students))):
            self._headers[fold(header)].append(header)
        self._texts: dict[str, dict[str, list[str]]] = {}
        self._groups: dict[str, frozenset[str]] = {}
        self._scores: dict[str, Score] = {}
        self._kinds: dict[str, ColumnKind] = {}

    @property
    def names(self) -> list[str]:
        return [headers[0] for headers in self._headers.values()]

    @property
    def headers(self) -> list[str]:
        """Every spelling of every column's name."""
        return [header for headers in self._headers.values() for header in headers]

    def has(self, column: str) -> bool:
        return fold(column) in self._headers or fold(column) in {
            "students",
            ATHLETES,
            *SPORT_COLUMNS,
        }

    def kind(self, column: str) -> ColumnKind:
        if column not in self._kinds:
            self._kinds[column] = self._find_kind(column)
        return self._kinds[column]

    def _find_kind(self, column: str) -> ColumnKind:
        texts = self._alphas_by_text(column)
        if fold(column) in SPORT_COLUMNS:
            return "category"
        if texts and are_flags({fold_value(text) for text in texts}):
            return "flag"
        return "score" if all(parse_score(text) is not None for text in texts) else "category"

    def values(self, column: str) -> list[str]:
        """The column's distinct values, one spelling of each."""
        texts = sorted(self._alphas_by_text(column), reverse=True)
        return sorted({fold_value(text): text for text in texts}.values(), key=fold_value)

    def counts(self, column: str) -> dict[str, int]:
        """How many students have each text. Blanks are not counted."""
        return {text: len(alphas) for text, alphas in self._alphas_by_text(column).items()}

    def expand(self, of: str) -> list[str]:
        subject = Subject.parse(of)
        if not subject.each_value:
            return [of]
        return [f"{subject.column}:{each}" for each in self.values(subject.column) if each != "*"]

    def group(self, of: str) -> frozenset[str]:
        """The alphas that `students`, a yes/no column or `column:value` stands for."""
        if of not in self._groups:
            self._groups[of] = self._find_group(Subject.parse(of))
        return self._groups[of]

    def score(self, column: str) -> Score:
        if column not in self._scores:
            self._scores[column] = self._read_score(column)
        return self._scores[column]

    def _find_group(self, subject: Subject) -> frozenset[str]:
        column, value = subject.column, subject.value
        if subject.key == "students":
            return frozenset(student.alpha for student in self._students)
        wanted = frozenset({fold_value(value)}) if value else YES
        spelt_otherwise = value and wanted.isdisjoint(map(fold_value, self.values(column)))
        # X marks a yes in a cell, but in a rule it is a value, as in gender:X.
        if spelt_otherwise and wanted <= (YES | NO) - {"x"} and self.kind(column) == "flag":
            if wanted <= NO:
                return self.group("students") - self.group(column)
            wanted = YES
        return frozenset(
            alpha
            for text, alphas in self._alphas_by_text(column).items()
            if fold_value(text) in wanted
            for alpha in alphas
        )

    def _read_score(self, column: str) -> Score:
        ratios = []
        for text, alphas in self._alphas_by_text(column).items():
            is_rank = text.isdecimal() and len(text) <= MAX_WHOLE_DIGITS  # quicker than a Decimal
            number = int(text) if is_rank else parse_score(text)
            if number is None:
                raise InputError(
                    f'Column "{column}" is used as a score, but not all of its values are '
                    "numbers. Correct them, leave them blank, or use the column as a category."
                )
            ratios.append((*number.as_integer_ratio(), alphas))
        scale = 1
        for _, denominator, _ in ratios:
            while scale % denominator:
                scale *= 10
        units = {a: top * (scale // bottom) for top, bottom, alphas in ratios for a in alphas}
        return Score(units, scale)

    def _alphas_by_text(self, column: str) -> dict[str, list[str]]:
        key = fold(column)
        if key not in self._texts:
            found = defaultdict(list)
            if key in SPORT_COLUMNS:
                for student in self._students:
                    for sport in student.sports:
                        found[sport].append(student.alpha)
            if key == ATHLETES and key not in self._headers:
                for student in self._students:
                    found["yes" if student.sports else "no"].append(student.alpha)
            for header in self._headers.get(key, ()):
                for student in self._students:
                    if text := student.values.get(header, "").strip():
                        found[text].append(student.alpha)
            self._texts[key] = dict(found)
        return self._texts[key]
