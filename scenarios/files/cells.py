"""Reads one cell as a year, a yes or no, or text."""

import re

from scenarios.files.errors import ReadError, quoted
from scenarios.files.grid import DateCell
from scenarios.files.limits import CLASS_YEARS, MAX_ZIP
from solver import columns

DASHES = frozenset({"", "-", "--", "\u2013", "\u2014", "n/a", "#n/a"})
"""What stands for "nothing" in any column."""
UNKNOWN = DASHES | {"na", "n.a.", "n.a", "none", "null", "unknown", "tbd", "?", "."}
"""What stands for "nothing" where a number is due. "Na" and "Null" are also surnames."""
YES = columns.YES | {"t", "1.0", "1,0", "\u2713", "\u2714"}
NO = columns.NO | {"f", "0.0", "0,0"}
GENDERS = {"m": "M", "male": "M", "man": "M", "f": "F", "female": "F", "woman": "F"}
ERROR = re.compile(r"#(DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|#{2,})|Err:\d{3}")
CLASS_YEAR = re.compile(r"(?:class of |c/o )?(?:([0-9],?[0-9]{3})(?:[.,]0+)?|['\u2019]?([0-9]{2}))")


def text(cell: str, longest: int) -> str:
    if len(cell) > longest:
        raise ReadError(f"The value is longer than {longest:,} characters.", "Shorten it.")
    if ERROR.fullmatch(cell):
        raise ReadError(f"The cell holds the spreadsheet error {cell}.", "Correct it or clear it.")
    words = " ".join(cell.split())
    if not words.isprintable() and re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", words):
        raise ReadError("The value has a control character.", "Type it again.")
    return words


def plain_quotes(words: str) -> str:
    """Word processors curl the apostrophe in Men's Rugby."""
    return words.replace("\u2019", "'").replace("\u2018", "'")


def not_a_date(cell: str) -> str:
    if isinstance(cell, DateCell):
        raise ReadError(
            "The spreadsheet has turned this value into a date.",
            "Format the column as text and type the value again.",
        )
    return cell


def flag(cell: str) -> str:
    word = cell.casefold()
    if word in YES:
        return "yes"
    if word in NO or word in DASHES or word in ("na", "none", "null"):
        return "no"
    raise ReadError(f"{quoted(cell)} is neither yes nor no.", "Write yes or no, or leave it blank.")


def is_class_year(cell: str) -> bool:
    found = CLASS_YEAR.fullmatch(cell.casefold())
    return bool(found and found[1] and int(found[1].replace(",", "")) in CLASS_YEARS)


def class_year(cell: str) -> int | None:
    if cell.casefold() in UNKNOWN:
        return None
    found = CLASS_YEAR.fullmatch(cell.casefold())
    if found and found[2]:
        return 2000 + int(found[2])
    if found and is_class_year(cell):
        return int(found[1].replace(",", ""))
    raise ReadError(f"{quoted(cell)} is not a class year.", "Write the year in full, as in 2027.")


def zip_code(cell: str) -> str:
    """Five digits, with any zeros that a spreadsheet dropped. A foreign code stays as it is."""
    if cell.casefold() in UNKNOWN:
        return ""
    code = text(not_a_date(cell), MAX_ZIP).upper()
    if found := re.fullmatch(r"([0-9]{3,5})(?:\.0+)?|([0-9]{4,5})[ -]?[0-9]{4}(?:\.0+)?", code):
        return (found[1] or found[2]).zfill(5)
    return code
