"""Finds the rows of a roster that are no students: notes, subheadings and totals.

A row is only taken for one of these if its alpha is missing or unlike the others.
"""

import re
from collections import Counter
from typing import Literal

from scenarios.files import cells
from scenarios.files.errors import quoted
from scenarios.files.grid import SheetRow, Table, places
from scenarios.files.schemas import ROSTER, header_key
from scenarios.files.scores import is_number
from solver.wording import listing

RowKind = Literal["note", "subheading", "total"]
SUBHEADING = "Subheading"
SUMMED = r"(sub-?)?totals?|sum|count|averages?|avg|mean|median|std\.? ?dev|number of \w+"
TOTAL = re.compile(
    rf"(({SUMMED})\b(?!,).*|.*\b((sub-?)?totals?|count|average|avg)|(min|max)(imum)?|n ?= ?\d+"
    r"|\d+ (students|records|rows|cadets|midshipmen))\W*\d*\W*",
    re.IGNORECASE,
)
PLAIN_TOTAL = re.compile(r"(grand |sub-?)?totals?:?", re.IGNORECASE)
NOTE = re.compile(
    r"[*#]\D|\{|\(.*\)$|(notes?|source|legend|key|filters?) ?:|page \d|e\.g\.|"
    r"(points possible|possible points|max(imum)? (points|score|marks)|out of|weight(ing)?$"
    r"|points$|(due )?date$|prepared|approved"
    r"|manual posting|muted$|example|required$|optional$|exported|generated|printed"
    r"|downloaded|created|last updated|as of|end of|confidential|for official|applied filters)",
    re.IGNORECASE,
)
HEADING = re.compile(
    r".*:$|.*\b(company|coy?|team|room|section|group|platoon|squad(ron)?|class|period|grade"
    r"|battalion|homeroom|house|unit|cohort)\b",
    re.IGNORECASE,
)
SUMMARY = re.compile(r"(all|overall|summary|highest|lowest|best|worst|range)\b.*", re.IGNORECASE)
DECIMAL = re.compile(r"-?[0-9]+(?:[.,]([0-9]+))?")
NOTES_WITHIN = 6
LAST_ROWS = 6
SENTENCE = 6  # words
SAMPLE = 500


def without_non_students(table: Table, alpha: int | None, add_column: bool = True) -> Table:
    """Subheadings become a column of their own, which can be chosen as the company."""
    judge, kept, labels = _RowJudge(table, alpha), list[SheetRow](), []
    skipped: dict[RowKind, list[SheetRow]] = {}
    sheet, label, below_header = None, "", 0
    for row in table.rows:
        if row.sheet != sheet:
            sheet, label, below_header = row.sheet, "", NOTES_WITHIN
        if kind := judge.kind(row, below_header > 0):
            skipped.setdefault(kind, []).append(row)
            label = row.filled[0].rstrip(":") if kind == "subheading" else label
            below_header -= 1
        else:
            kept.append(row)
            labels.append(label)
            below_header = 0
    if not skipped or not kept:
        return table
    table = table.with_rows(kept).warned(*(_mention(kind, rows) for kind, rows in skipped.items()))
    if add_column and len({*labels} - {""}) > 1:
        return table.with_column(SUBHEADING, labels)
    return table


def _mention(kind: RowKind, rows: list[SheetRow]) -> str:
    words = (next((c for c in row.filled if not is_number(c)), row.filled[0]) for row in rows)
    what = f"a {kind}" if len(rows) == 1 else f"{kind}s"
    shown = listing(dict.fromkeys(map(quoted, words)))
    return f"Skipped as {what}, not placed: {places(rows)} ({shown})."


def shape_of(cell: str) -> str:
    """Alphas of one kind have one shape: C270001 is a9, and Company 1 is a 9."""
    return "@" if "@" in cell else re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", cell))


class _RowJudge:
    def __init__(self, table: Table, alpha: int | None) -> None:
        self._table, self._alpha = table, alpha
        sample = table.rows[:SAMPLE]
        full = [row for row in sample if len(row.filled) > 1]
        self._usually_full = 2 * len(full) >= len(sample)
        usual = [self._id(row) for row in (full if self._usually_full else sample)]
        self._shapes, self._lengths = Counter(map(shape_of, usual)), Counter(map(len, usual))
        self._few = max(1, len(usual) // 4)
        # Subheadings start in the first row.
        lone = [place for place, row in enumerate(table.rows) if len(row.filled) == 1]
        self._in_sections = len(lone) > 1 and lone[0] == 0
        self._ids = Counter(map(self._id, table.rows))
        self._numeric = [i for i in range(len(table.headers)) if _mostly_numbers(sample, i)]

    def _id(self, row: SheetRow) -> str:
        return "" if self._alpha is None else row.cells[self._alpha]

    def kind(self, row: SheetRow, below_header: bool) -> RowKind | None:
        own, filled = self._id(row), row.filled
        if not filled:
            return None
        if len(filled) > 1 and not "".join(filled).strip("-=_"):  # a line drawn across the table
            return "note"
        lone, odd = len(filled) == 1 and self._usually_full, self._is_odd(own)
        if self._is_total(row, odd) or (odd and self._sums_up_the_others(row)):
            return "total"
        heads = lone and (HEADING.match(filled[0]) or (self._in_sections and not NOTE.match(own)))
        if below_header and odd and not heads and self._is_note(row):
            return "note"
        if lone and own and not (odd and (" " in own or HEADING.match(own))):
            # One word may be a newcomer's alpha.
            if self._in_sections and (odd or self._is_far(own)):
                return "subheading"
            return "note" if odd and NOTE.match(own) else None
        if len(filled) <= 2 and odd and own in ("", filled[0]):
            return self._text_kind(row, lone)
        return None

    def _is_odd(self, own: str) -> bool:
        """Where the alphas have no one shape, only a blank or a space stands out."""
        if own.casefold() in cells.DASHES:
            return True
        shape, usual = shape_of(own), self._shapes.most_common(1)[0]
        if 2 * usual[1] <= self._shapes.total() or usual[1] < 2:
            return " " in own and " " not in usual[0]
        return shape != usual[0] and self._shapes[shape] <= self._few

    def _is_far(self, own: str) -> bool:
        """It is far shorter than the one length that most alphas have."""
        length, count = self._lengths.most_common(1)[0]
        return 3 * count >= 2 * self._lengths.total() and len(own) + 2 < length and "@" not in own

    def _is_total(self, row: SheetRow, odd: bool) -> bool:
        own = self._id(row)
        if self._counts_the_students(row) or PLAIN_TOTAL.fullmatch(own):
            return True
        labels = [cell for cell in row.filled[:3] if TOTAL.fullmatch(cell)]
        if not labels:
            return False
        sparse = len(row.filled) <= 2 or sum(not is_number(c) for c in row.filled) == 1
        if own.casefold() in cells.DASHES and self._alpha is not None:
            return any(
                "total" in cell.casefold() or (sparse and cell.casefold() not in ("max", "min"))
                for cell in labels
            )
        # With an alpha, a student called Max or of ability Average is still a student.
        if is_number(own) and (odd or self._is_far(own) or self._ids[own] > 1):
            return any("total" in c.casefold() or (sparse and len(c) > 5) for c in labels)
        if self._alpha is None:
            return sparse and any(len(cell) > 5 or PLAIN_TOTAL.fullmatch(cell) for cell in labels)
        is_last = row is self._table.rows[-1] and own == str(len(self._table.rows) - 1)
        return (odd and own in labels) or (is_last and any(map(PLAIN_TOTAL.fullmatch, labels)))

    def _counts_the_students(self, row: SheetRow) -> bool:
        """As 12 does under twelve alphas of six digits, whatever the words beside it."""
        own, rows = self._id(row), self._table.rows
        if not (own.isdecimal() and len(own) < 6 and self._is_far(own) and row in rows[-3:]):
            return False
        return int(own) == sum(not self._is_far(self._id(other)) for other in rows)

    def _sums_up_the_others(self, row: SheetRow) -> bool:
        """In any language: a word in place of the alpha, blanks, and a column's sum or average."""
        rows, (label, *figures) = self._table.rows, row.filled
        is_word = label == self._id(row) and not re.search("[0-9]", label)
        is_sparse = len(row.filled) < len(self._table.headers) and all(map(is_number, figures))
        if not (is_word and is_sparse and figures and row in rows[-LAST_ROWS:]):
            return False
        students = [other for other in rows if not self._is_odd(self._id(other))]
        columns = (index for index in self._numeric if index != self._alpha)
        return bool(SUMMARY.fullmatch(label)) or any(
            _is_sum_or_mean(row.cells[index], [other.cells[index] for other in students])
            for index in columns
        )

    def _is_note(self, row: SheetRow) -> bool:
        """Under the header, tools put the questions in full, the units or the points possible."""
        headers = self._table.headers
        echoes = sum(
            header_key(cell) == header_key(header)
            or (len(cell) > 2 and bool(ROSTER.field_of(cell)))
            for cell, header in zip(row.cells, headers, strict=False)
            if cell
        )
        due = [row.cells[i] for i in self._numeric if row.cells[i].casefold() not in cells.UNKNOWN]
        words = [cell for cell in due if not is_number(cell) and _is_remark(cell, self._id(row))]
        wordy = self._alpha in self._numeric and not re.search("[0-9]", "".join(row.cells))
        return (
            (wordy and bool(self._id(row)) and self._differs_in_a_category(row))
            or 2 * echoes >= len(row.filled) > 1
            or bool(NOTE.match(row.filled[0]) or NOTE.match(self._id(row)))
            or (len(words) == len(due) > 0 and not (self._alpha is None and len(due) == 1))
            or (len(words) > 1 and 2 * len(words) >= len(due))
        )

    def _differs_in_a_category(self, row: SheetRow) -> bool:
        """As a header in another language does, with Sexe above M and F."""
        columns = (Counter(self._table.column(index)) for index in range(len(self._table.headers)))
        return any(
            cell and counts[cell] == 1 and 3 * len(counts) <= len(self._table.rows)
            for cell, counts in zip(row.cells, columns, strict=False)
        )

    def _text_kind(self, row: SheetRow, lone: bool) -> RowKind | None:
        text, own = row.filled[0], self._id(row)
        if NOTE.match(text) or text in self._table.titles or len(text.split()) >= SENTENCE:
            return "note" if lone or self._alpha is not None else None
        if HEADING.match(text) and (lone or text == own):
            return "subheading"
        return "subheading" if lone and own and not own.isdigit() else None


def _is_sum_or_mean(cell: str, column: list[str]) -> bool:
    """As far as the cell's decimals go. A whole number near the mean may be a student's own."""
    values = [float(each.replace(",", ".")) for each in column if DECIMAL.fullmatch(each)]
    if not (match := DECIMAL.fullmatch(cell)) or sum(map(bool, values)) < 2:
        return False
    total, decimals = sum(values), len(match[1] or "")
    figures = (total, total / len(values)) if decimals else (total,)
    return any(abs(float(cell.replace(",", ".")) - each) <= 0.51 / 10**decimals for each in figures)


def _is_remark(cell: str, own: str) -> bool:
    """One student's alpha may be unlike the rest, as ABC is among numbers."""
    return cell != own or not cell.isalnum() or cell.casefold() in ("text", "number", "integer")


def _mostly_numbers(rows: tuple[SheetRow, ...], index: int) -> bool:
    known = [
        cell for row in rows[:60] if (cell := row.cells[index]).casefold() not in cells.UNKNOWN
    ]
    return 3 * sum(map(is_number, known)) >= 2 * len(known) > 0
