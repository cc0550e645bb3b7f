"""A file's faults in a few lines, however many there are."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from scenarios.files.errors import FileFault, quoted, rows_text

GROUPS_AT_MOST = 12
EXAMPLES = 3
ALL_UP_TO = 20
WHOLE_COLUMN = 10  # faults of one kind that suggest a wrong column rather than slips
PARTICULARS = re.compile(r'".*"|\d+')


def fault_lines(faults: Sequence[FileFault]) -> Iterator[str]:
    """A few faults are all listed. Many are grouped by column and kind, with examples of each."""
    if len(faults) <= ALL_UP_TO:
        yield from (f"Error: {fault}" for fault in faults)
        return
    groups = defaultdict(list)
    for fault in faults:
        groups[fault.column, PARTICULARS.sub("", fault.cause)].append(fault)
    largest_first = sorted(groups.values(), key=len, reverse=True)
    for group in largest_first[:GROUPS_AT_MOST]:
        yield from (f"Error: {fault}" for fault in group[:EXAMPLES])
        if rest := group[EXAMPLES:]:
            yield f"  ... and {len(rest):,} more like these{_where(rest)}.{_advice(group)}"
    if rest := [fault for group in largest_first[GROUPS_AT_MOST:] for fault in group]:
        yield f"... and {len(rest):,} faults of other kinds."


def _where(faults: list[FileFault]) -> str:
    rows = [fault.row for fault in faults if fault.row]
    return f", in {rows_text(rows)}" if rows and len({f.file for f in faults}) == 1 else ""


def _advice(group: list[FileFault]) -> str:
    if len(group) < WHOLE_COLUMN or not group[0].column:
        return ""
    return f" If {quoted(group[0].column)} is the wrong column, see --column."
