"""Searches that ignore case and accents, alike on SQLite and PostgreSQL: "garcia" finds García.

Neither database does that by itself, and what each does with case depends on its locale. So every
letter of the search becomes the list of its spellings, in a regular expression.
"""

import re
import unicodedata
from collections import defaultdict
from functools import cache
from typing import Any

from django.db import models
from django.db.models.lookups import Regex

ACCENTS = "[\u0300-\u036f]"
# Unicode does not take these for a letter and an accent.
OTHER_LETTERS = str.maketrans(
    dict(zip("øłđðħ\u0131\u2019\u2018\u02bb", "olddhi'''", strict=True)) | {"æ": "ae", "œ": "oe"}
)
ALPHABETS = (range(0x20, 0x530), range(0x1E00, 0x2020))  # Latin, Greek and Cyrillic
LONGEST_SEARCH = 200


def plain(text: str) -> str:
    """In lower case, and without accents."""
    bare = re.sub(ACCENTS, "", unicodedata.normalize("NFD", text.casefold()))
    return unicodedata.normalize("NFC", bare).translate(OTHER_LETTERS)


def pattern_for(text: str) -> str:
    def letter(each: str) -> str:
        spellings = _spellings().get(each) or sorted({each, each.upper()[0]})
        return f"[{''.join(map(re.escape, spellings))}]{ACCENTS}*"

    return "".join(
        f"(?:{letter(part[0])}{letter(part[1])}|{letter(part)})" if part[1:] else letter(part)
        for part in re.findall("ss|ae|oe|.", plain(text[:LONGEST_SEARCH]), re.DOTALL)
    )


@cache
def _spellings() -> dict[str, list[str]]:
    found = defaultdict(list)
    for letter in (chr(code) for alphabet in ALPHABETS for code in alphabet):
        found[plain(letter)].append(letter)
    return dict(found)


@models.CharField.register_lookup
@models.TextField.register_lookup
class ContainsLoosely(Regex):
    """Takes the place of Django's `icontains`, so that no search, nor the admin's, is left out."""

    lookup_name = "icontains"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return Regex(self.lhs, pattern_for(str(self.rhs))).as_sql(compiler, connection)
