"""Finds one student who is in a roster twice."""

import re
from collections import defaultdict
from collections.abc import Iterator

from scenarios.files.alphas import loose
from scenarios.files.errors import quoted
from scenarios.files.grid import SheetRow, places
from scenarios.files.reading import Reading
from solver.column_roles import header_words
from solver.columns import fold_value
from solver.wording import listing

KEEP_ONE = "Keep one row for each student."
OWN_TO_A_ROW = re.compile(r"\b(id|number|time(stamp)?|date|login|username|duration)\b")
COMMON_NAMES = 0.05  # with more namesakes than this, the names are placeholders


def find_duplicates(reading: Reading, alphas: list[str | None], names: list[str]) -> list[str]:
    """Refuses the sure cases, and returns warnings of the others."""
    index, alike = reading.index["alpha"], []
    exact: dict[str, SheetRow] = {}
    similar: dict[str, tuple[SheetRow, str, str]] = {}
    for row, alpha, name in zip(reading.table.rows, alphas, map(_name_key, names), strict=True):
        if alpha is None:
            continue
        first, its_alpha, its_name = similar.setdefault(loose(alpha), (row, alpha, name))
        if (same := exact.setdefault(alpha, row)) is not row:
            cause = f"Alpha {quoted(alpha)} is repeated: it is also in {places([same])}."
            reading.fault(row, cause, KEEP_ONE, index)
        elif first is not row and (name == its_name if name and its_name else not alpha.isdigit()):
            cause = (
                f"Alpha {quoted(alpha)} is repeated: it is also in {places([first])}, "
                f"as {quoted(its_alpha)}."
            )
            reading.fault(row, cause, KEEP_ONE, index)
        elif first is not row:
            alike.append(f"{quoted(its_alpha)} and {quoted(alpha)} in {places([first, row])}")
    warnings = list(_twins(reading, names))
    if alike:
        warnings.append(
            f"Alphas that differ only in zeros or case are read as two students: {listing(alike)}."
        )
    return warnings


def _name_key(name: str) -> str:
    return " ".join(sorted(fold_value(name).replace(",", " ").split()))


def _twins(reading: Reading, names: list[str]) -> Iterator[str]:
    """Rows with one name that agree in all else, apart from ids and times, or share an address."""
    table = reading.table
    by_name = defaultdict(list)
    for row, name in zip(table.rows, names, strict=True):
        by_name[_name_key(name)].append(row)
    namesakes = [rows for name, rows in by_name.items() if name and len(rows) > 1]
    if not namesakes:
        return
    varying = {
        i for i, header in enumerate(table.headers) if OWN_TO_A_ROW.search(header_words(header))
    }
    varying |= {reading.index["alpha"], reading.index.get("name", -1)}

    def same(one: SheetRow, other: SheetRow) -> bool:
        pairs = [
            (fold_value(one.cells[index]), fold_value(other.cells[index]))
            for index in range(len(table.headers))
            if index not in varying
        ]
        return all(a == b for a, b in pairs) or any(a == b and "@" in a for a, b in pairs)

    twins = [rows for rows in namesakes if any(same(rows[0], row) for row in rows[1:])]
    if twins and sum(map(len, twins)) <= max(4, COMMON_NAMES * len(table.rows)):
        yield f"One student may be listed twice, with one name in {listing(map(places, twins))}."
