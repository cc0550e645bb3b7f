"""The names by which rules and weights refer to a roster's columns."""

from collections.abc import Mapping
from difflib import get_close_matches

from scenarios.files.errors import quoted
from scenarios.files.rule_tables import group
from scenarios.files.schemas import ROSTER, extra_name
from solver.columns import SPORT_COLUMNS, Columns, Subject, fold, parse_score

MISSPELT = 0.8
"""How alike two names must be for one to pass for a slip of the other."""


class ColumnNames:
    """Spells a column as the students' values do. `headers` are a file's own names for fields."""

    def __init__(self, columns: Columns, headers: Mapping[str, str] | None = None) -> None:
        self._columns = columns
        self._known = {fold(extra_name(header)): field for field, header in (headers or {}).items()}
        self._known |= {fold(name): name for name in (*columns.names, "students", *SPORT_COLUMNS)}

    def column(self, name: str) -> str:
        return self._known.get(fold(extra_name(name))) or ROSTER.field_of(name) or name

    def group(self, of: str) -> str:
        """A rule's `of`. The header in it may hold colons of its own, and so may the value."""
        parts = of.split(":")
        readings = [":".join([self.column(parts[0]), *parts[1:]])]
        for end in range(2, len(parts) + 1):
            if column := self._known.get(fold(extra_name(":".join(parts[:end])))):
                readings.append(":".join([column, *parts[end:]]))
        best = max(readings, key=self._fit)
        return best if fold(best) == fold(of) else group(best)

    def weight_fault(self, score: str) -> str | None:
        """A score that nobody has is only left out, unless it looks like a slip of the hand."""
        if self._columns.has(score) or score in ROSTER.fields:
            if any(parse_score(value) is None for value in self._columns.values(score)):
                return f"{quoted(score)} holds text, so it cannot be balanced."
        elif close := get_close_matches(fold(score), self._columns.names, 1, MISSPELT):
            return f"The roster has no column {quoted(score)}. Did you mean {quoted(close[0])}?"
        return None

    def _fit(self, of: str) -> tuple[bool, bool]:
        """Whether the column is there, and then whether the value is."""
        subject = Subject.parse(of)
        if not self._columns.has(subject.column):
            return False, False
        any_value = subject.value is None or subject.each_value
        return True, any_value or bool(subject.value and self._columns.group(group(of)))
