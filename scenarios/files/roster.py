"""Reads a roster into students whose values are spelled one way."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import partial

from scenarios.files import categories, cells, roster_checks
from scenarios.files.alphas import read_alpha, without_points
from scenarios.files.companies import CompanyDirectory
from scenarios.files.company_columns import CompanyColumns, read_company_columns
from scenarios.files.duplicates import find_duplicates
from scenarios.files.grid import Table
from scenarios.files.guessing import guess_targets
from scenarios.files.limits import MAX_CELL, MAX_NAME
from scenarios.files.names import joined_columns, joined_names
from scenarios.files.reading import Reading
from scenarios.files.roster_tables import GUESS_EVERYTHING, roster_table, with_alphas
from scenarios.files.schemas import EXTRA, FLAGS, ROSTER, SCORES, extra_name
from scenarios.files.scores import is_number, proven_marks, score_reader
from scenarios.files.tables import ReadOptions
from solver import columns
from solver.student import Student

RANKS = ("aom", "mom")
TEXT_READERS: dict[str, Callable[[str], str]] = {
    "gender": categories.gender,
    "race": categories.category,
    **dict.fromkeys(FLAGS, cells.flag),
    "home_zip": cells.zip_code,
}
TYPED_READERS: dict[str, Callable[[str], str]] = {
    **{name: read for name, read in TEXT_READERS.items() if name not in FLAGS},
    "alpha": read_alpha,
    "name": partial(cells.text, longest=MAX_NAME),
}
"""For text that comes from a form or a request."""


@dataclass(frozen=True)
class RosterRow:
    student: Student
    class_year: int | None
    row: int


@dataclass(frozen=True)
class Roster:
    """There is an entry for each row of `table`, and a target for each of its columns."""

    table: Table
    targets: tuple[str, ...]
    entries: tuple[RosterRow, ...]
    fields: tuple[str, ...]
    extras: tuple[str, ...]
    warnings: tuple[str, ...]
    companies: CompanyDirectory = field(default_factory=CompanyDirectory, compare=False)

    @property
    def file(self) -> str:
        return self.table.file

    @property
    def headers(self) -> dict[str, str]:
        """The file's own header for each field that it has."""
        own = zip(self.targets, self.table.headers, strict=True)
        return {target: header for target, header in own if target in ROSTER.fields}

    @property
    def numbered(self) -> bool:
        """The alphas are only row numbers."""
        return self.targets.index("alpha") in self.table.added

    @property
    def students(self) -> tuple[Student, ...]:
        return tuple(entry.student for entry in self.entries)


def read_roster(
    data: bytes,
    name: str,
    options: ReadOptions = GUESS_EVERYTHING,
    scores: Collection[str] = (),
    companies: CompanyDirectory | None = None,
    named: Collection[str] = (),
) -> Roster:
    """Rules use the `named` columns, and average the `scores`, which must hold numbers."""
    table = roster_table(data, name, options)
    targets = guess_targets(table, options.columns, {*named, *scores})
    return roster_from(table, targets, scores, companies, "" if options.number_rows else None)


def roster_from(
    table: Table,
    targets: Sequence[str],
    scores: Collection[str] = (),
    companies: CompanyDirectory | None = None,
    row_prefix: str | None = None,
) -> Roster:
    """The roster's companies join those that `companies` already knows.

    With a `row_prefix`, a table that has no alphas gets row numbers that start with it.
    """
    companies = companies or CompanyDirectory()
    table, targets = with_alphas(table, targets, row_prefix)
    reading = Reading(table, ROSTER, targets)
    extras = {extra_name(table.headers[i]): i for i, each in enumerate(targets) if each == EXTRA}
    alphas = without_points(reading.field("alpha", read_alpha))
    names = _names(reading, targets)
    places = read_company_columns(reading, companies)
    entries = _entries(reading, alphas, names, places, _values(reading, extras, scores))
    roster_checks.check(reading, extras)
    twice = find_duplicates(reading, alphas, names)
    reading.finish()
    fields = [f for f in ROSTER.fields if f in reading.index or (f == "name" and any(names))]
    warnings = [*table.warnings, *places.warnings, *roster_checks.doubts(table, targets), *twice]
    located = tuple(f"{table.file}: {warning}" for warning in warnings)
    return Roster(table, tuple(targets), entries, tuple(fields), tuple(extras), located, companies)


def _entries(
    reading: Reading,
    alphas: list[str | None],
    names: list[str],
    places: CompanyColumns,
    values: dict[str, list[str]],
) -> tuple[RosterRow, ...]:
    years = reading.field("class_year", cells.class_year)
    companies, formers = places.current, places.former
    sports = categories.sports_of_each(reading.field("sports", categories.sport_names))
    entries = []
    for i, row in enumerate(reading.table.rows):
        own = {column: texts[i] for column, texts in values.items()}
        student = Student(alphas[i] or "", companies[i], own, sports[i], names[i], formers[i] or ())
        entries.append(RosterRow(student, years[i], row.number))
    return tuple(entries)


def _names(reading: Reading, targets: Sequence[str]) -> list[str]:
    own = [name or "" for name in reading.field("name", TYPED_READERS["name"])]
    joined = joined_columns(reading.table, targets)
    return joined_names(reading.table, joined) if joined else own


def _values(
    reading: Reading, extras: dict[str, int], scores: Collection[str]
) -> dict[str, list[str]]:
    demanded = {columns.fold(extra_name(score)) for score in scores}
    numeric = {name: reading.index[name] for name in SCORES if name in reading.index} | {
        header: index
        for header, index in extras.items()
        if columns.fold(header) in demanded or _holds_scores(reading.cells(index))
    }
    marks = proven_marks({cell for index in numeric.values() for cell in reading.cells(index)})
    readers = dict(TEXT_READERS)
    indexes = {f: reading.index[f] for f in (*readers, *SCORES) if f in reading.index} | extras
    for name, index in indexes.items():
        column = reading.cells(index)
        if name in numeric:
            readers[name] = score_reader(column, marks, reading.table.separator, name in RANKS)
        elif name in extras:
            as_text = partial(categories.category, longest=MAX_CELL)
            readers[name] = cells.flag if _holds_flags(column) else as_text
    return {
        name: categories.one_spelling(reading.column(index, readers[name]))
        for name, index in indexes.items()
    }


def _holds_scores(column: list[str]) -> bool:
    """Codes like 007 are not scores: their zeros matter."""
    known = {cell for cell in column if cell.casefold() not in cells.UNKNOWN}
    coded = any(cell[0] == "0" and cell[1:2].isdigit() for cell in known)
    too_long = any(len(cell) > columns.MAX_WHOLE_DIGITS and cell.isdigit() for cell in known)
    return bool(known) and not coded and not too_long and all(map(is_number, known))


def _holds_flags(column: list[str]) -> bool:
    words = {cell.casefold() for cell in column} - cells.DASHES
    return bool(words) and columns.are_flags(words)
