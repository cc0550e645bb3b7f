"""Reads the values of a table of keys, from TOML, JSON or a form, into a dataclass."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields
from typing import TypeVar

from scenarios.files import cells
from scenarios.files.companies import CompanyDirectory
from scenarios.files.company_lists import read_companies
from scenarios.files.errors import ReadError, quoted, suggestion
from scenarios.files.grid import tidy
from solver.columns import MAX_WHOLE_DIGITS, fold
from solver.validation import MAX_COMPANIES

T = TypeVar("T")
Parser = Callable[[object, str], object]
CompanyList = tuple[int, ...] | None

MAX_SUBJECT = 500
SPOKEN_KEYS = {"min": "The minimum", "max": "The maximum"}


def keyed(table: object, keys: Sequence[str], required: Sequence[str] = ()) -> dict[str, object]:
    """The table under its proper keys, whatever their case. A null is a key left out."""
    if not isinstance(table, Mapping):
        raise ReadError("This is not a table of keys.", f"Give keys such as {keys[0]}.")
    found: dict[str, object] = {}
    for key, value in table.items():
        name = fold(str(key))
        if name not in keys:
            raise ReadError(f"The key {quoted(key)} is unknown.", suggestion(str(key), keys))
        if name in found:
            raise ReadError(f"The key {quoted(key)} is given twice.", "Remove one.")
        if value is not None:
            found[name] = value
    for key in required:
        if key not in found:
            raise ReadError(f'The key "{key}" is missing.', "Add it.")
    return found


def number(value: object, key: str) -> float:
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        with suppress(ValueError, OverflowError):
            if abs(found := float(value)) < 10**MAX_WHOLE_DIGITS:
                return int(found) if found.is_integer() else found
    raise ReadError(
        f"{SPOKEN_KEYS.get(key, key)} is {quoted(value)}, "
        f"not a finite number of at most {MAX_WHOLE_DIGITS} digits.",
        "Write a number such as 3 or 87.5.",
    )


def boolean(value: object, key: str) -> bool:
    word = str(value).strip().casefold()
    if word not in cells.YES | cells.NO or not word:
        raise ReadError(f"{key} is {quoted(value)}.", "Write true or false.")
    return word in cells.YES


def company(value: object, key: str, directory: CompanyDirectory) -> int:
    if found := directory.find(str(value).strip()):
        return found
    raise ReadError(f"{key} has no company.", "Write its name, or a number from 1.")


def company_list(value: object, key: str, directory: CompanyDirectory) -> tuple[int, ...]:
    """A list, or text such as "1-5, 7"."""
    if isinstance(value, str):
        value = read_companies(value, directory)
    if not isinstance(value, list | tuple) or not 0 < len(value) <= MAX_COMPANIES:
        cause = f"{key} must be a list of 1 to {MAX_COMPANIES:,} companies."
        raise ReadError(cause, "Write it as in [2, 7, 11], or leave it out.")
    return tuple(sorted({company(each, key, directory) for each in value}))


def one_of(choices: Sequence[str]) -> Parser:
    def parse(value: object, key: str) -> str:
        if fold(word := words(value, key)) not in choices:
            raise ReadError(f"The {key} {quoted(word)} is unknown.", suggestion(word, choices))
        return fold(word)

    return parse


def words(value: object, key: str) -> str:
    if not isinstance(value, str) or not tidy(value):
        raise ReadError(f"{key} is {quoted(value)}, not a name.", "Write one in quotation marks.")
    return cells.text(tidy(value), MAX_SUBJECT)


def build(
    kind: Callable[..., T],
    keys: Mapping[str, object],
    directory: CompanyDirectory,
    /,
    **own: Parser,
) -> T:
    """Fill a dataclass. A field is read as its type says, unless it has its `own` parser."""
    by_type: dict[object, Parser] = {
        bool: boolean,
        float | None: number,
        int | None: number,
        tuple[int, ...]: lambda value, key: () if value == [] else by_type[CompanyList](value, key),
        CompanyList: lambda value, key: company_list(value, key, directory),
    }
    given = (field for field in fields(kind) if field.name in keys)  # type: ignore[arg-type]
    return kind(
        **{f.name: (own.get(f.name) or by_type[f.type])(keys[f.name], f.name) for f in given}
    )
