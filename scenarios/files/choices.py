"""Reads the companies that students choose, which a roster holds as text until a wish asks."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from scenarios.files.companies import CompanyDirectory
from scenarios.files.company_lists import items_of
from scenarios.files.errors import ReadError, quoted
from scenarios.files.schemas import header_key
from solver import InputError, Student, Wish
from solver.wording import listing

FAULTS_SHOWN = 5
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
RANKED_HEADER = re.compile(rf"choice(\d+)|(\d+)(?:st|nd|rd|th)choice|({'|'.join(ORDINALS)})choice")


@dataclass(frozen=True)
class Chosen:
    """`faults` has a sentence for each choice that is no company. Those are left out."""

    students: tuple[Student, ...]
    faults: list[str]

    def refuse_faults(self) -> None:
        if self.faults:
            more = len(self.faults) - FAULTS_SHOWN
            rest = [f"There are {more:,} more like these."] if more > 0 else []
            raise InputError(" ".join([*self.faults[:FAULTS_SHOWN], *rest]))


def asks_for_choices(wishes: Iterable[Wish]) -> bool:
    return any(wish.kind == "choices" for wish in wishes)


def choice_columns(headers: Iterable[str]) -> list[str]:
    """The column `choices`, or else Choice 1, Choice 2 and so on, as a survey gives them."""
    ranks = {}
    for header in headers:
        if header_key(header) == "choices":
            return [header]
        if found := RANKED_HEADER.fullmatch(header_key(header)):
            ranks[header] = ORDINALS.index(found[3]) + 1 if found[3] else int(found[1] or found[2])
    return sorted(ranks, key=ranks.__getitem__)


def read_choices(students: Sequence[Student], directory: CompanyDirectory) -> Chosen:
    """A company that is chosen twice keeps its better rank."""
    columns = choice_columns(sorted({header for each in students for header in each.values}))
    choosers: dict[str, list[str]] = defaultdict(list)
    chosen = []
    for student in students:
        numbers = []
        for column in columns:
            for item in items_of(student.values.get(column, ""), directory):
                try:
                    numbers.append(_company(item, directory))
                except ReadError as error:
                    choosers[str(error)].append(student.alpha)
        chosen.append(replace(student, choices=tuple(dict.fromkeys(filter(None, numbers)))))
    faults = [f"The choices of {listing(alphas)}: {text}" for text, alphas in choosers.items()]
    return Chosen(tuple(chosen), faults)


def _company(item: str, directory: CompanyDirectory) -> int | None:
    if directory.is_ambiguous(item):
        raise ReadError(f"{quoted(item)} could mean two companies.", "Write the whole name.")
    number = directory.find(item)
    if number is not None and number not in directory.numbers:
        raise ReadError(f"There is no company {quoted(item)}.", "Correct it in the roster.")
    return number
