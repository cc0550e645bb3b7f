"""A student's name, from one column or joined from two."""

from collections.abc import Sequence

from scenarios.files.grid import Table
from scenarios.files.limits import MAX_NAME
from scenarios.files.schemas import EXTRA, name_part


def joined_columns(table: Table, targets: Sequence[str]) -> list[int]:
    """The last name's column and then the first name's, where no column has the whole name."""
    parts: dict[str | None, int] = {}
    for index, header in enumerate(table.headers):
        if targets[index] == EXTRA:
            parts.setdefault(name_part(header), index)
    if "name" not in targets:
        return [parts[part] for part in ("last", "first") if part in parts]
    name = targets.index("name")
    if "last" not in parts or "first" in parts:
        return []
    # Beside a Surname, a Name is the first name, unless it has the surname in it.
    whole = sum(
        row.cells[parts["last"]].casefold() in row.cells[name].casefold() for row in table.rows
    )
    return [] if 2 * whole >= len(table.rows) else [parts["last"], name]


def joined_names(table: Table, indexes: Sequence[int]) -> list[str]:
    parts = ([" ".join(row.cells[index].split()) for index in indexes] for row in table.rows)
    return [", ".join(filter(None, each))[:MAX_NAME] for each in parts]
