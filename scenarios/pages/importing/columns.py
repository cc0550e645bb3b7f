"""What the second step of an import shows of each column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from scenarios.files.grid import Table
from scenarios.files.names import joined_columns, joined_names
from scenarios.files.odd_rows import NOBODY
from scenarios.files.roster_checks import heads_groups
from scenarios.files.schemas import EXTRA, extra_name
from scenarios.files.tables import ReadOptions
from scenarios.models.recording import marked_columns
from scenarios.operations.imports import ImportJob
from solver.columns import fold

SAMPLES = 4
SAMPLED_ROWS = 200
VALUES_OFFERED = 12
OF_RACE = re.compile(r"\brace\b|ethnic|hispanic", re.IGNORECASE)
SEPARATOR = "\t"  # between a header and a value, neither of which can hold one


@dataclass(frozen=True)
class ValueChoice:
    key: str
    value: str
    rows: int
    chosen: bool


@dataclass(frozen=True)
class Column:
    """`values` are those by which rows can be left out."""

    header: str
    samples: list[str]
    target: str
    added: bool
    joined: bool
    can_fill: bool
    seems_merged: bool
    filled: bool
    values: list[ValueChoice]
    always_confidential: bool
    confidential: bool

    @property
    def leaves_out(self) -> bool:
        return any(value.chosen for value in self.values)


def columns_of(table: Table, targets: Sequence[str], job: ImportJob) -> list[Column]:
    """Samples are sorted, so that reading down them does not give one student's record."""
    joined, options, columns = joined_columns(table, targets), job.options, []
    marked = marked_columns()
    for index, (header, target) in enumerate(zip(table.headers, targets, strict=True)):
        cells = table.column(index)
        common = Counter(filter(None, cells[:SAMPLED_ROWS])).most_common(SAMPLES)
        merged = heads_groups(cells)
        columns.append(
            Column(
                header=header or f"Column {index + 1}",
                samples=sorted(cell for cell, _ in common),
                target=target,
                added=index in table.added,
                joined=index in joined and len(joined) > 1,
                can_fill=bool(header and (merged or (cells and cells[0] and not all(cells)))),
                seems_merged=merged,
                filled=header in options.fill_down,
                values=_values(header, cells, options) if header else [],
                always_confidential=fold(extra_name(header)) in marked,
                confidential=header in job.confidential
                or (not job.targets and _tells_race(header, target)),
            )
        )
    return columns


def _tells_race(header: str, target: str) -> bool:
    """As a second column such as Ethnicity does, beside the one used as race."""
    return target == EXTRA and bool(OF_RACE.search(header))


def _values(header: str, cells: list[str], options: ReadOptions) -> list[ValueChoice]:
    counts = Counter(" ".join(cell.split()) for cell in cells)
    few = len(counts) <= min(VALUES_OFFERED, len(cells) - 1)
    offered = {v: n for v, n in counts.items() if few or not v or NOBODY.fullmatch(v)}
    return [
        ValueChoice(
            f"{header}{SEPARATOR}{value}", value, rows, (header, value) in options.leave_out
        )
        for value, rows in sorted(offered.items())
        if rows < len(cells)
    ]


def name_example(table: Table, targets: Sequence[str]) -> str:
    """How the first student's name is joined, or "" if names are not joined."""
    joined = joined_columns(table, targets)
    return joined_names(table, joined)[0] if len(joined) > 1 and table.rows else ""
