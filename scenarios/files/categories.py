"""Gives each category and each sport one spelling."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from scenarios.files import cells
from scenarios.files.limits import MAX_CATEGORY, MAX_CELL

OTHER_SEPARATORS = re.compile(r"[,/|]")
CAREFUL_TYPING = 5
"""How many of "WHITE" or "white" one "White" outvotes."""


def spellings(texts: Iterable[str]) -> dict[str, str]:
    """The usual spelling of each text, whatever the order they come in."""
    counts = Counter(texts)

    def votes(text: str) -> tuple[int, str]:
        careless = text.islower() or text.isupper() or text[:1].islower()
        return -counts[text] * (1 if careless else CAREFUL_TYPING), text

    usual: dict[str, str] = {}
    for text in sorted(counts, key=votes):
        usual.setdefault(_key(text), text)
    return {text: usual[_key(text)] for text in counts}


def _key(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().removesuffix(".")


def one_spelling(texts: Sequence[str | None]) -> list[str]:
    usual = spellings(filter(None, texts))
    return [usual[text] if text else "" for text in texts]


def category(cell: str, longest: int = MAX_CATEGORY) -> str:
    return "" if cell.casefold() in cells.DASHES else cells.plain_quotes(cells.text(cell, longest))


def gender(cell: str) -> str:
    return cells.GENDERS.get(cell.casefold()) or category(cell)


def sport_names(cell: str) -> list[str]:
    cells.text(cell, MAX_CELL)
    names = (category(part.strip()) for part in re.split(r"[;\n]", cell))
    return [name for name in names if name.casefold() not in cells.UNKNOWN | {"no"}]


def sports_of_each(listed: Sequence[list[str] | None]) -> list[tuple[str, ...]]:
    """A cell like "Track, Rugby" is two sports if each is also played alone."""
    played = {name.casefold() for names in listed for name in names or ()}

    def parts(name: str) -> list[str]:
        pieces = [piece.strip() for piece in OTHER_SEPARATORS.split(name)]
        return pieces if all(piece.casefold() in played for piece in pieces) else [name]

    split = [[part for name in names or () for part in parts(name)] for names in listed]
    usual = spellings(name for names in split for name in names)
    return [tuple(sorted({usual[name] for name in names})) for names in split]
