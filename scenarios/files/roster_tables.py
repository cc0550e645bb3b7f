"""From a roster file to the rows that are its students, as the user's options have it."""

from collections.abc import Sequence
from dataclasses import replace

from scenarios.files.errors import FileError, FileFault, quoted, suggestion
from scenarios.files.grid import SheetRow, Table, crossed_out_warnings, places
from scenarios.files.guessing import likely_alpha
from scenarios.files.non_students import without_non_students
from scenarios.files.schemas import ROSTER, column_named
from scenarios.files.scores import is_number
from scenarios.files.tables import ReadOptions, read_table
from solver.columns import fold_value

GUESS_EVERYTHING = ReadOptions()
SHEET = "Sheet"
ROW_NUMBER = "Row number"
DITTO = frozenset({'"', "''", "\u201d", "\u3003", "ditto", "Ditto"})


def roster_table(data: bytes, name: str, options: ReadOptions = GUESS_EVERYTHING) -> Table:
    table = read_table(data, name, ROSTER, options)
    table = without_non_students(table, likely_alpha(table, options.columns))
    if any(row.sheet for row in table.rows):
        table = table.with_column(SHEET, [row.sheet for row in table.rows])
    if table.pairs_sheet and not options.pairs_sheet:
        table = table.warned(
            f"The sheet {quoted(table.pairs_sheet)} seems to list pairs, and was not read. To use "
            "it, choose it as the pairs (--pairs-sheet)."
        )
    for header in options.fill_down:
        table = _filled_down(table, column_named(table, header, "to fill down"))
    for header, value in options.leave_out:
        _check_occurs(table, column_named(table, header, "to leave rows out by"), value)
    for header, value in options.leave_out:
        table = _left_out(table, column_named(table, header, ""), value)
    table = _without_hidden(table, options.skip_hidden)
    return table.warned(*crossed_out_warnings(table.rows))


def _filled_down(table: Table, index: int) -> Table:
    rows: list[SheetRow] = []
    for row in table.rows:
        if rows and rows[-1].sheet == row.sheet and row.cells[index] in {"", *DITTO}:
            row = row.with_cell(index, rows[-1].cells[index])
        rows.append(row)
    return replace(table, rows=tuple(rows))


def _check_occurs(table: Table, index: int, value: str) -> None:
    """A slip in the value would leave everyone in."""
    present = {row.cells[index] for row in table.rows}
    if fold_value(value) not in map(fold_value, present):
        cause = f"No row has the value {quoted(value)}, so none can be left out by it."
        remedy = suggestion(value, sorted(present))
        raise FileError([FileFault(table.file, None, table.headers[index], cause, remedy)])


def _left_out(table: Table, index: int, value: str) -> Table:
    gone = [row for row in table.rows if fold_value(row.cells[index]) == fold_value(value)]
    kept = [row for row in table.rows if fold_value(row.cells[index]) != fold_value(value)]
    why = f"{quoted(table.headers[index])} is {quoted(value) if value else 'blank'}"
    return table.with_rows(kept).warned(f"Left out, as {why}: {places(gone)}.") if gone else table


def _without_hidden(table: Table, skip: bool) -> Table:
    if not (hidden := [row for row in table.rows if row.hidden]):
        return table
    if skip:
        shown = [row for row in table.rows if not row.hidden]
        return table.with_rows(shown).warned(f"Left out, as hidden: {places(hidden)}.")
    return table.warned(
        f"Hidden, but read like the others: {places(hidden)}. To leave them out, choose to skip "
        "hidden rows (--skip-hidden)."
    )


def with_alphas(
    table: Table, targets: Sequence[str], row_prefix: str | None
) -> tuple[Table, Sequence[str]]:
    """Only now is it sure which column holds the alphas, or that none does."""
    if len(targets) != len(table.headers):
        return table, targets
    if "alpha" in targets:
        alpha = targets.index("alpha")
        if alpha != likely_alpha(table, ()):
            table = without_non_students(table, alpha, add_column=False)
    elif row_prefix is not None and table.rows and _has_header(table):
        return _with_row_numbers(table, row_prefix), (*targets, "alpha")
    return table, targets


def _has_header(table: Table) -> bool:
    """Whether the first row surely is no student, although none of its cells names the alpha."""
    columns = map(table.column, range(len(table.headers)))
    headed = list(zip(table.headers, columns, strict=True))
    if any(header and (is_number(header) or header in column) for header, column in headed):
        return any(len(header) > 2 and ROSTER.field_of(header) for header in table.headers)
    return any(
        ROSTER.field_of(header)
        or "name" in header.casefold()
        or header.casefold() in ("student", "last", "first", "lastfirst")
        or (column and all(map(is_number, column)))
        or (len(column) > 3 * len({*column}) and header)
        for header, column in headed
    )


def _with_row_numbers(table: Table, prefix: str) -> Table:
    """The numbers have one length, so that they sort in the order of the file."""
    digits = len(str(len(table.rows)))
    alphas = [f"{prefix}{place:0{digits}}" for place in range(1, len(table.rows) + 1)]
    return table.with_column(ROW_NUMBER, alphas).warned(
        f"No column holds an id, so the rows are numbered {alphas[0]} to {alphas[-1]}. If one "
        "does, choose it as the alpha (alpha=HEADER for --column)."
    )
