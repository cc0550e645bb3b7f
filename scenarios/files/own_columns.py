"""A plan as the roster that came in: its own columns and headers, and the new company."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from scenarios.files.exports import safe_csv
from scenarios.files.grid import DateCell, NumberCell, PaddedCell
from scenarios.files.roster import Roster, RosterRow
from scenarios.files.schemas import EXTRA, FLAGS, IGNORE, PLAN, extra_name
from scenarios.files.scores import is_number
from solver.columns import fold
from solver.problem import Plan
from solver.student import Student
from solver.wording import Names

CellKind = Literal["text", "number", "padded", "date"]
KINDS: dict[type, CellKind] = {NumberCell: "number", PaddedCell: "padded", DateCell: "date"}
NEW_COMPANY = "New company"
NEGATIVE = re.compile(r"-(?:0|[1-9][0-9]{0,8})(\.[0-9]{1,6})?")
RESPELLED = ("company", "class_year", "gender", *FLAGS)
"""Fields that are stored in a form of ours, such as yes for Y and 7 for 7th."""


@dataclass(frozen=True)
class OwnColumn:
    """`spellings` gives the file's own way to write each stored value."""

    header: str
    target: str
    kind: CellKind = "text"
    spellings: dict[str, str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """The field, or the folded name of an extra column."""
        return fold(extra_name(self.header)) if self.target == EXTRA else self.target

    def cell(self, student: Student, class_year: int | None, names: Names) -> str:
        text = stored_text(self.key, student, class_year, names)
        return self.spellings.get(text, text)


@dataclass(frozen=True)
class OwnSheet:
    """Each cell is text. Its column's kind says how a workbook stores it."""

    columns: Sequence[OwnColumn]
    rows: Sequence[Sequence[str]]

    def with_new_company(self, companies: Iterable[int | None], names: Names) -> "OwnSheet":
        """An earlier plan's column is renamed, so that the sheet reads back as this plan."""
        columns = [
            OwnColumn(f"Earlier {each.header}", each.target, each.kind)
            if PLAN.field_of(each.header) == "new_company"
            else each
            for each in self.columns
        ]
        rows = [
            [*row, names.name(new) if new else ""]
            for row, new in zip(self.rows, companies, strict=True)
        ]
        return OwnSheet([*columns, OwnColumn(NEW_COMPANY, "new_company", "number")], rows)

    def as_csv(self, for_excel: bool = False) -> bytes:
        def cell(text: str) -> object:
            """A number below zero is no formula, and must not be marked as text."""
            negative = NEGATIVE.fullmatch(text)
            return (float(text) if negative[1] else int(text)) if negative else text

        headers = [column.header for column in self.columns]
        return safe_csv(headers, ([*map(cell, row)] for row in self.rows), for_excel)


def stored_text(key: str, student: Student, class_year: int | None, names: Names) -> str:
    match key:
        case "alpha" | "name":
            return str(getattr(student, key))
        case "class_year":
            return str(class_year or "")
        case "company":
            return names.name(student.company) if student.company else ""
        case "sports":
            return "; ".join(student.sports)
        case "former_companies":
            return "; ".join(map(names.name, student.former_companies))
    return next((text for name, text in student.values.items() if fold(name) == key), "")


def layout_of(roster: Roster) -> list[OwnColumn]:
    """A column for each of the table's, those that were left out too."""
    columns = []
    for index, (header, target) in enumerate(
        zip(roster.table.headers, roster.targets, strict=True)
    ):
        cells = roster.table.column(index)
        column = OwnColumn(
            header, target, _kind(cells, target, untyped=bool(roster.table.separator))
        )
        if target != IGNORE:
            column.spellings.update(_spellings(column, cells, roster))
        columns.append(column)
    return columns


def roster_sheet(roster: Roster, plan: Plan, names: Names) -> OwnSheet:
    """The planned students' rows as they came, in the order of the file."""
    table, layout = roster.table, layout_of(roster)
    kept = [i for i, each in enumerate(layout) if i not in table.added or each.target != IGNORE]
    entries = zip(roster.entries, table.rows, strict=True)
    planned = [(entry.student.alpha, row) for entry, row in entries if entry.student.alpha in plan]
    sheet = OwnSheet(
        [layout[i] for i in kept], [[row.cells[i] for i in kept] for _, row in planned]
    )
    return sheet.with_new_company((plan[alpha] for alpha, _ in planned), names)


def _kind(cells: list[str], target: str, untyped: bool) -> CellKind:
    """A CSV file has no types: there, numbers are numbers unless they are codes."""
    filled = [cell for cell in cells if cell]
    if typed := Counter(KINDS[type(cell)] for cell in filled if type(cell) in KINDS):
        kind = "padded" if "padded" in typed else typed.most_common(1)[0][0]
        return kind if 2 * typed.total() >= len(filled) else "text"
    numbers = target not in ("alpha", "home_zip") and 2 * sum(map(is_number, filled)) > len(filled)
    return "number" if numbers and untyped else "text"


def _spellings(column: OwnColumn, cells: list[str], roster: Roster) -> Mapping[str, str]:
    names, seen = roster.companies.names, defaultdict[str, Counter[str]](Counter)
    entries: Iterable[tuple[RosterRow, str]] = zip(roster.entries, cells, strict=True)
    for entry, cell in entries if column.target in (*RESPELLED, EXTRA) else ():
        stored = stored_text(column.key, entry.student, entry.class_year, names)
        if stored and (column.target != EXTRA or stored in ("yes", "no")):
            seen[stored][cell] += 1
    usual = {stored: str(counts.most_common(1)[0][0]) for stored, counts in seen.items()}
    return {stored: own for stored, own in usual.items() if own != stored}
