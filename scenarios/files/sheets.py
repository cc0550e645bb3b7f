"""Chooses which sheets of a workbook to read, and says which were not."""

import re
from collections.abc import Iterable, Iterator

from scenarios.files.errors import ReadError, quoted, suggestion
from scenarios.files.grid import Grid
from scenarios.files.headers import HeadedSheet
from scenarios.files.schemas import PAIRS, TableSchema
from solver.wording import listing

GUIDE_SHEET = "How to fill it in"
NO_GROUP = re.compile(
    r"\b(old|copy|backup|archived?|draft|withdrawn|dropped|left|inactive|former|alumni|waiting"
    r"|waitlist|teachers|staff|faculty|officers|examples?|samples?)\b",
    re.IGNORECASE,
)
OF_PAIRS = re.compile(r"pair|couple|relationship|dating|apart", re.IGNORECASE)


def choose_sheets(
    sheets: list[HeadedSheet], schema: TableSchema, wanted: str | None
) -> list[HeadedSheet]:
    """One sheet or, where a list is split over sheets with one header, all of those."""
    if wanted:
        return [_named(sheets, wanted)]
    if schema is PAIRS and (paired := [s for s in sheets if OF_PAIRS.search(s.grid.name)]):
        sheets = paired
    elif schema is not PAIRS:
        largest = max(sheets, key=lambda sheet: (sheet.score, len(sheet.body)))
        sheets = [sheet for sheet in sheets if sheet is largest or not holds_pairs(sheet)]
    best = max(sheets, key=lambda sheet: (sheet.score, len(sheet.body)))
    filled = [sheet for sheet in sheets if sheet.body and _rivals(sheet, best, schema)] or [best]
    named = [sheet for sheet in filled if sheet.grid.name.strip().casefold() in schema.sheet_names]
    if len(chosen := named or filled) > 1 and not _one_list(chosen, schema):
        raise ReadError(
            f"Sheets {_names(sheet.grid for sheet in filled)} could each be the one.",
            "Name the sheet to read, hide the others, or put all the rows on one sheet.",
        )
    return chosen


def _named(sheets: list[HeadedSheet], wanted: str) -> HeadedSheet:
    for sheet in sheets:
        if sheet.grid.name.strip().casefold() == wanted.strip().casefold():
            return sheet
    remedy = suggestion(wanted, [sheet.grid.name for sheet in sheets])
    raise ReadError(f"There is no visible sheet {quoted(wanted)} with anything in it.", remedy)


def _rivals(sheet: HeadedSheet, best: HeadedSheet, schema: TableSchema) -> bool:
    """A sheet must name a second field, or it may be a cover that only explains the columns."""
    if sheet.score > len(schema.fields) + 1:
        return True
    if best.score > len(schema.fields) + 1:
        return False
    return 2 * len({*sheet.keys} & {*best.keys}) > len({*best.keys})


def _one_list(sheets: list[HeadedSheet], schema: TableSchema) -> bool:
    """The headers are the same, and no sheet is another's copy or is set aside by its name."""
    first = sheets[0]
    for sheet in sheets:
        reordered = sorted(sheet.keys) == sorted({*first.keys})
        if NO_GROUP.search(sheet.grid.name) or not (sheet.keys == first.keys or reordered):
            return False
    ids = [
        key
        for key, header in zip(first.keys, first.headers, strict=True)
        if schema.field_of(header) in schema.required
    ] or first.keys
    seen: set[tuple[str, ...]] = set()
    for sheet in sheets:
        indexes = list(map(sheet.keys.index, ids))
        own = {tuple(map(row.cell, indexes)) for row in sheet.body}
        if 2 * len(own & seen) > min(len(own), len(seen)):
            return False
        seen |= own
    return True


def holds_pairs(sheet: HeadedSheet) -> bool:
    named_as_pairs = PAIRS.header_score(sheet.headers) > len(PAIRS.fields)
    return bool(sheet.body) and (named_as_pairs or bool(OF_PAIRS.search(sheet.grid.name)))


def sheet_warnings(
    grids: list[Grid], chosen: list[HeadedSheet], schema: TableSchema, of_pairs: str | None
) -> Iterator[str]:
    if len(chosen) > 1:
        counted = (f"{quoted(sheet.grid.name)} ({len(sheet.body):,} rows)" for sheet in chosen)
        yield f"Sheets with the same header were read as one list: {listing(counted)}."
    used = {of_pairs, *(sheet.grid.name for sheet in chosen)}
    unused = [grid for grid in grids if grid.name not in used and (grid.rows or grid.hidden)]
    if schema is PAIRS and OF_PAIRS.search(chosen[0].grid.name):
        return  # the others are plainly something else
    for hidden, kind in ((False, "sheet"), (True, "hidden sheet")):
        if some := [g for g in unused if g.hidden == hidden and g.name != GUIDE_SHEET]:
            verb = "was" if len(some) == 1 else "were"
            yield f"The {kind}{'s' * (len(some) > 1)} {_names(some)} {verb} not read."


def _names(grids: Iterable[Grid]) -> str:
    return listing(quoted(grid.name) for grid in grids)
