"""Reads pairs to keep apart or together, and requests. Messages name rows, never people."""

from collections.abc import Collection, Hashable

from scenarios.files.alphas import KnownAlphas, read_alpha
from scenarios.files.errors import ReadError
from scenarios.files.grid import SheetRow, Table, places
from scenarios.files.reading import Reading
from scenarios.files.schemas import EXTRA, PAIRS, header_key
from scenarios.files.tables import ReadOptions, read_table
from solver.problem import REQUEST_KINDS, Pair, PairKind

KINDS: dict[str, PairKind] = {
    **dict.fromkeys(("", "apart", "keepapart", "separate"), "apart"),
    **dict.fromkeys(("together", "keeptogether"), "together"),
    **dict.fromkeys(("friend", "friends"), "friend"),
    "avoid": "avoid",
}


def pair_key(first: str, second: str, kind: str) -> Hashable:
    """Two students are a pair once, in either order. Each may also make a request of the other."""
    return (first, second) if kind in REQUEST_KINDS else frozenset((first, second))


def read_pairs(
    data: bytes,
    name: str,
    alphas: Collection[str],
    encoding: str | None = None,
    sheet: str | None = None,
    warnings: list[str] | None = None,
) -> tuple[Pair, ...]:
    """`alphas` are all the students that a pair may name. A pair listed twice counts once."""
    table = read_table(data, name, PAIRS, ReadOptions(encoding=encoding, sheet=sheet))
    known = KnownAlphas(alphas)
    targets = _targets(table, known)
    reading = Reading(table, PAIRS, targets)
    _check_unread_kinds(reading)
    if warnings is not None:
        warnings += reading.remarks()

    def student(cell: str) -> str:
        if alpha := known.find(read_alpha(cell)):
            return alpha
        raise ReadError("Nobody in the roster has this alpha.", "Correct it, or delete the row.")

    firsts, seconds = reading.field("alpha_1", student), reading.field("alpha_2", student)
    kinds = reading.field("kind", _kind)
    pairs: dict[Hashable, tuple[Pair, SheetRow]] = {}
    for row, first, second, kind in zip(table.rows, firsts, seconds, kinds, strict=True):
        if first is None or second is None:
            continue
        pair = Pair(first, second, kind or "apart")
        earlier, earlier_row = pairs.setdefault(pair_key(first, second, pair.kind), (pair, row))
        if first == second:
            reading.fault(row, "The pair names one student twice.", "Correct one alpha.")
        elif earlier.kind != pair.kind:
            cause = f"The same pair has the opposite kind in {places([earlier_row])}."
            reading.fault(row, cause, "Delete one of the two rows.")
    reading.finish()
    return tuple(pair for pair, _ in pairs.values())


def _targets(table: Table, known: KnownAlphas) -> list[str]:
    """Under any headers, the only two columns that hold alphas are the two students."""
    targets = list(PAIRS.targets(table))
    if set(PAIRS.required) <= set(targets) or len(both := sorted(known.columns_in(table))) != 2:
        return targets
    targets = [EXTRA if target in PAIRS.required else target for target in targets]
    targets[both[0]], targets[both[1]] = PAIRS.required
    return targets


def _kind(cell: str) -> PairKind:
    if kind := KINDS.get(header_key(cell)):
        return kind
    raise ReadError("The kind is unknown.", "Write apart, together, friend or avoid.")


def _check_unread_kinds(reading: Reading) -> None:
    """Under an unknown header, "together" or "friend" would silently become "apart"."""
    if "kind" in reading.index:
        return
    for index in range(len(reading.table.headers)):
        if any(KINDS.get(header_key(cell), "apart") != "apart" for cell in reading.cells(index)):
            cause = "This column seems to give the kind of each pair."
            reading.fault(reading.table.header_row, cause, 'Give it the header "kind".', index)
