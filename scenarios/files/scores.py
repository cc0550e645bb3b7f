"""Reads a column of numbers, telling decimal commas from thousands separators."""

import re
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal

from scenarios.files import cells
from scenarios.files.errors import ReadError, quoted
from scenarios.files.grid import NumberCell
from scenarios.files.limits import MAX_CELL
from solver.columns import MAX_WHOLE_DIGITS, parse_score

OTHER_MARK = {".": ",", ",": "."}
WHOLE = re.compile(r"[+-]?[0-9]+")
EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
"""1,024 is a thousand and more in Annapolis, and barely more than one in Brest."""
WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?[0-9])(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other} '][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]{{1,3}})?"
    )
    for mark, other in OTHER_MARK.items()
}
LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
CLEARLY_MOST = 20


def _bare(cell: str) -> str:
    return cell.translate(LOOKALIKES).removesuffix("%").rstrip()


def _marks(text: str) -> list[str]:
    """The decimal marks under which the text is a number."""
    return [mark for mark, pattern in WITH_MARK.items() if pattern.fullmatch(text)]


def is_number(cell: str) -> bool:
    return bool(_marks(_bare(cell)))


def proven_marks(column: Iterable[str]) -> set[str]:
    """The decimal marks shown by the values that can be read in only one way."""
    texts = {_bare(cell) for cell in column if not isinstance(cell, NumberCell)}
    return {marks[0] for text in texts if len(marks := _marks(text)) == 1}


def score_reader(
    column: Collection[str], file_marks: set[str], separator: str, rank: bool
) -> Callable[[str], str]:
    """A function from a cell of this column to a plain decimal, or "" if unknown."""
    decided = {m: _decide(m, column, file_marks, separator, rank) for m in OTHER_MARK}

    def read(cell: str) -> str:
        if cell.casefold() in cells.UNKNOWN:
            return ""
        text = _bare(cells.text(cells.not_a_date(cell), MAX_CELL))
        marks = ["."] if isinstance(cell, NumberCell) else _marks(text)
        if len(marks) > 1 and (unclear := EITHER_WAY.fullmatch(text)):
            marks = [decided[unclear[1]] or _refuse_unclear(text, unclear[1])]
        number = _decimal(text, marks[0]) if marks else None
        if number is None:
            raise ReadError(
                f"{quoted(cell)} is not a finite number of at most {MAX_WHOLE_DIGITS} digits.",
                "Write a number, or leave the cell blank if the score is unknown.",
            )
        return plain(number)

    return read


def _decide(
    seen: str, column: Collection[str], file_marks: set[str], separator: str, rank: bool
) -> str | None:
    """The decimal mark for this column's values like 1,024 or 1.024, or None if it is unclear."""
    texts = [_bare(cell) for cell in column if not isinstance(cell, NumberCell)]
    unclear = sum(seen in text and bool(EITHER_WAY.fullmatch(text)) for text in texts)
    if not unclear:
        return None
    if proven := proven_marks(column):
        return proven.pop() if len(proven) == 1 else None
    wholes = [abs(float(cell)) for cell in column if WHOLE.fullmatch(cell)]
    among_wholes = len(wholes) >= min(unclear, CLEARLY_MOST)
    if seen == "," and rank and among_wholes:
        return "."
    file_marks = file_marks or ({"."} if separator == "," else set())
    if file_marks == {OTHER_MARK[seen]}:
        return OTHER_MARK[seen]
    if among_wholes and 100 <= max(wholes) < 1000:
        return None  # whole numbers that seem to carry on past 999
    if file_marks == {seen} or (seen == "." and not (among_wholes and separator == ";")):
        return seen
    return seen if separator == ";" and not (rank or among_wholes or file_marks) else None


def _refuse_unclear(text: str, seen: str) -> str:
    whole, fraction = text.replace(seen, ""), text.replace(seen, ".")
    raise ReadError(
        f"{quoted(text)} could mean {whole} or {fraction}.",
        f"Write {whole} without a separator, or {text}0 if it has decimals.",
    )


def _decimal(text: str, mark: str) -> Decimal | None:
    return parse_score(re.sub(f"[{OTHER_MARK[mark]} ']", "", text).replace(mark, "."))


def plain(number: Decimal) -> str:
    text = f"{number:f}" if number else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text
