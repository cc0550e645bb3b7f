"""Reads a company, by number or by name, for every file, form and request."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from statistics import median

from scenarios.files import categories, cells
from scenarios.files.errors import ReadError, quoted, suggestion
from scenarios.files.grid import DateCell
from scenarios.files.limits import MAX_CATEGORY, MAX_COMPANY_NUMBER
from solver.validation import MAX_COMPANIES
from solver.wording import NUMBERED, Names, listing, natural_key

SPELLED_NUMBER = re.compile(
    r"(?![-.])(?:c|co|coy|company)?[ .#_-]{0,3}(?<![0-9])([0-9]{1,9})"
    r"(?:[.,](?!000$)0+|st|nd|rd|th)?(?: ?(?:co|coy|company)\.?)?"
)
NO_NAME = re.compile(r"[-+]?[0-9.,]+(e[-+]?[0-9]+)?|\W*")
LETTER_AND_NUMBER = re.compile(r"[a-z][ .#_-]?[0-9]+")
NO_COMPANY = cells.UNKNOWN | {"unassigned"}
RARE = 3
"""A company this many times smaller than the usual one may be a slip of the hand."""


def name_key(name: str) -> str:
    """Names match whatever their case or spacing."""
    return "".join(unicodedata.normalize("NFKC", cells.plain_quotes(name)).casefold().split())


class CompanyDirectory:
    """The companies known so far. `admit` adds to them, and never renumbers one."""

    def __init__(self, names: Names = NUMBERED, numbers: Iterable[int] = ()) -> None:
        self._names, self._battalions = dict(names.of_companies), names.of_battalions
        self.numbers = {*numbers, *self._names}
        self._by_key = {name_key(name): n for n, name in sorted(self._names.items(), reverse=True)}
        self._by_number: dict[str, str] = {}

    @property
    def names(self) -> Names:
        return Names(dict(self._names), self._battalions)

    def find(self, text: str) -> int | None:
        """None for a blank. A number need not be known yet; a name must be."""
        key = name_key(cells.not_a_date(text))
        if key in self._by_key:
            return self._by_key[key]
        if _is_blank(text):
            return None
        if number := self._number(text):
            if number in self._names:
                self._by_number[text.strip()] = self._names[number]
            return number
        if self._names:
            known = map(self.names.name, self.names.ordered(self.numbers))
            raise ReadError(f"There is no company {quoted(text)}.", suggestion(text, known))
        raise ReadError(
            f"{quoted(text)} is not a company number, and no company has that name.",
            "Give company numbers from 1, as in 7, 07, C7 or 7th.",
        )

    def knows(self, name: str) -> bool:
        return name_key(name) in self._by_key

    def is_ambiguous(self, text: str) -> bool:
        """As 3 is among Team 2, Team 3 and Team 4, of which Team 4 has the number 3."""
        number = None if self.knows(text) else self._number(text)
        bearers = [n for n, name in self._names.items() if natural_key(name)[1::2] == [number]]
        return number in self._names and len(bearers) == 1 and bearers != [number]

    def number_warnings(self) -> list[str]:
        """Of the named companies that `find` was given by number since this was last asked."""
        texts = sorted(self._by_number, key=natural_key)
        read_as = listing(f"{text} is {self._by_number.pop(text)}" for text in texts)
        return [f"Companies that have names are given by number: {read_as}."] if texts else []

    def admit(self, column: Iterable[str]) -> None:
        """Take in a column's companies. Unless all are numbers, each text is a name, C1 too.

        What cannot be a company is passed over, so that `find` can refuse it in its place.
        """
        texts = [text for text in column if not self.knows(text) and not isinstance(text, DateCell)]
        counts = _usual_spellings(texts)
        numbered = {text: number for text in counts if (number := self._number(text))}
        named = {text for text in counts.keys() - numbered if not NO_NAME.fullmatch(text)}
        if len(numbered) > len(named) and named <= _rare(counts):
            named = set()
        elif named:
            named |= {text for text in numbered if not NO_NAME.fullmatch(text)}
        if len(named) + len(self._names) > MAX_COMPANIES:
            raise ReadError(
                f"There are more than {MAX_COMPANIES:,} companies.",
                "Check that it is their column.",
            )
        self.numbers.update(number for text, number in numbered.items() if text not in named)
        first = max(self.numbers, default=0) + 1
        for number, name in enumerate(sorted(named, key=natural_key), first):
            self._names[number], self._by_key[name_key(name)] = name, number
            self.numbers.add(number)

    def doubts(self, column: Iterable[str], known: Iterable[int]) -> Iterator[str]:
        """What may be a slip in a column just admitted. `known` are the companies from before."""
        counts, old = _usual_spellings(column), set(known)
        found = {text: self.find(text) or 0 for text in sorted(counts, key=natural_key)}
        rare = _rare(counts)
        if odd := [t for t, n in found.items() if t in rare and n in self._names and n not in old]:
            yield (
                f"Few students are in {listing(map(quoted, odd))}, but a plan will fill each like "
                "any other company. Check the spelling."
            )
        yield from self.number_warnings()

    def _number(self, text: str) -> int | None:
        """C7 is company 7, except where companies have names like A1."""
        word = " ".join(text.casefold().split())
        if LETTER_AND_NUMBER.fullmatch(word) and any(
            map(LETTER_AND_NUMBER.fullmatch, self._by_key)
        ):
            return None
        found = SPELLED_NUMBER.fullmatch(word)
        return int(found[1]) if found and 1 <= int(found[1]) <= MAX_COMPANY_NUMBER else None


def _is_blank(text: str) -> bool:
    return text.strip().casefold() in NO_COMPANY


def _usual_spellings(column: Iterable[str]) -> Counter[str]:
    """How often each company is given, under its most usual spelling."""
    texts: list[str] = []
    for cell, count in Counter(column).items():
        with suppress(ReadError):
            texts += [] if _is_blank(cell) else [cells.text(cell, MAX_CATEGORY)] * count
    spelled = Counter(categories.one_spelling(texts))
    usual = {
        name_key(text): text for text in sorted(spelled, key=lambda t: (spelled[t], len(t), t))
    }
    return Counter(usual[name_key(text)] for text in spelled.elements())


def _rare(counts: Counter[str]) -> set[str]:
    usual = median([counts[text] for text in counts.elements()] or [0])
    return {text for text, count in counts.items() if RARE * count <= usual}
