"""Lists of companies as people type them: "1-5, 7, 11" or "A1 to A4, Team 9"."""

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby

from scenarios.files import cells
from scenarios.files.companies import CompanyDirectory
from scenarios.files.errors import ReadError
from solver.validation import MAX_COMPANIES
from solver.wording import NUMBERED, Names

THROUGH = re.compile(r"\s*(?:-|\N{EN DASH}|(?<![a-z])to(?![a-z]))\s*")
LONGEST_ITEM = 250


def items_of(text: str, directory: CompanyDirectory) -> list[str]:
    """Commas separate them too, unless a company's name holds one."""
    parts = [part.strip() for part in cells.not_a_date(text).split(";")]
    items = (
        item for part in parts for item in ([part] if directory.knows(part) else part.split(","))
    )
    return list(filter(None, map(str.strip, items)))


def read_companies(text: str, directory: CompanyDirectory) -> list[int]:
    numbers: dict[int, None] = {}
    for item in items_of(text, directory):
        for span in _spans(item, directory):
            numbers.update(dict.fromkeys(span[: MAX_COMPANIES + 1]))
            if len(numbers) > MAX_COMPANIES:
                raise ReadError(
                    "The list is too long.", f"Give at most {MAX_COMPANIES:,} companies."
                )
    return list(numbers)


def companies_as_typed(companies: Iterable[int], names: Names = NUMBERED) -> str:
    """What `read_companies` reads back."""
    numbers = list(companies)
    if any(number in names.of_companies for number in numbers):
        texts = [names.name(number) for number in numbers]
        return ("; " if "," in "".join(texts) else ", ").join(texts)
    parts = []
    for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0]):
        span = [number for _, number in run]
        parts += [f"{span[0]}-{span[-1]}"] if len(span) > 2 else list(map(str, span))
    return ", ".join(parts)


def _spans(item: str, directory: CompanyDirectory) -> list[list[int] | range]:
    """One company, a span of them, or several with only spaces between."""
    try:
        return [_span(item, directory)]
    except ReadError:
        if len(words := THROUGH.sub("-", item).split()) > 1:
            with suppress(ReadError):
                return [_span(word, directory) for word in words]
        raise


def _span(item: str, directory: CompanyDirectory) -> list[int] | range:
    for dash in () if directory.knows(item) else THROUGH.finditer(item[:LONGEST_ITEM]):
        ends = (item[: dash.start()], item[dash.end() :])
        with suppress(ReadError):
            first, last = map(directory.find, ends)
            if first and last and all(map(directory.knows, ends)):
                order = directory.names.ordered(directory.numbers)
                if span := order[order.index(first) : order.index(last) + 1]:
                    return span
            elif first and last and first <= last:
                return range(first, last + 1)
    return [number] if (number := directory.find(item)) else []
