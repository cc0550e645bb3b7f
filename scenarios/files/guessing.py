"""Guesses what each column of a roster is, from its header and then from its values."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence

from scenarios.files import cells
from scenarios.files.errors import ReadError, quoted
from scenarios.files.grid import Table
from scenarios.files.schemas import (
    EXTRA,
    FLAGS,
    IGNORE,
    ROSTER,
    SCORES,
    Choices,
    extra_name,
    header_key,
    name_part,
)
from scenarios.files.scores import is_number
from solver.column_roles import header_words
from solver.columns import fold

VAGUE_YEARS = ("class", "year")
# Headers that stand for a field only if no other does and the values bear it out. Likeliest first.
IDS = (
    r".*\b(student|cadet|midshipman|pupil|candidate|admission|roll|sis|user) ?(id|number|no)\b.*",
    r"(?!response|school|course|section|class|team|group|room)(\w+ )*(id|uid|identifier|upn)",
    r"(.* )?(user ?name|login|net ?id)|student",
    r"(?!parent|guardian|teacher)(.* )?e ?mail( address)?",
)
NAME = re.compile(
    r"student|pupil|cadet|midshipman|participant|player|member|learner|(name )?last ?first( \w+)?"
    r"|(display|sortable|student s|students|participant|player|pupil) name|.*\byour (full )?name"
    r"|last name first name|names"
)
COMPANY = re.compile(r"(cadet )?(squadron|sqdn)|(current|old|previous) (team|group|unit|squadron)")
LABELLED_COMPANY = ("team", "group", "unit", "platoon")  # where the values say so too: Team 1
PERHAPS_COMPANY = ("unit", "platoon", "flight", "troop", "house", "homeroom", "group", "team")
CALLED_COMPANY = re.compile(r"\b(company|coy|co|squadron)\b", re.IGNORECASE)


def guess_targets(table: Table, choices: Choices = (), named: Collection[str] = ()) -> list[str]:
    """What each column is: a field, `EXTRA` or `IGNORE`. Rules use the `named` ones as they are."""
    chosen = ROSTER.chosen(table, choices)
    targets = list(ROSTER.targets(table, choices, lambda index: not _misfits(table, index)))
    free = [i for i, target in enumerate(targets) if target == EXTRA and i not in chosen]
    free = [i for i in free if fold(extra_name(table.headers[i])) not in named]
    for index in table.added:
        targets[index] = chosen.get(index, IGNORE)
    for field, find in FINDERS.items():
        unused = [i for i in free if targets[i] not in ROSTER.fields]
        if field not in targets and (found := next(find(table, unused), None)) is not None:
            targets[found] = field
    return targets


def likely_alpha(table: Table, choices: Choices) -> int | None:
    own = [(f, header) for f, header in choices if ROSTER.field_of(f) == "alpha"]
    targets = guess_targets(table, own)
    return targets.index("alpha") if "alpha" in targets else None


def guess_notes(table: Table, targets: Sequence[str]) -> Iterator[str]:
    """Says where a header was not taken at its word."""
    for index, (header, target) in enumerate(zip(table.headers, targets, strict=True)):
        field = ROSTER.field_of(header)
        dropped = field and field not in targets and target == EXTRA
        if dropped and _known(table, index) and not _is_plainly_no_year(table, index):
            yield from (
                f"Column {quoted(header)} holds values such as {quoted(odd)}, so it is not used as "
                f"{field}. It is kept under its own name."
                for odd in _misfits(table, index)[:1]
            )
        elif target in FINDERS and target != "name" and not field:
            guessed = FINDERS[target](table, [index])
            yield from (f"Column {quoted(header)} is used as {target}." for _ in guessed)


def company_doubts(table: Table, targets: Sequence[str]) -> Iterator[str]:
    """Without a current company, a plan would leave students where they are and not know it."""
    extras = {header_words(table.headers[i]): i for i, to in enumerate(targets) if to == EXTRA}
    likely = (extras[words] for words in PERHAPS_COMPANY if words in extras)
    index = next((i for i in likely if len(set(_known(table, i))) > 1), None)
    if index is not None and "company" not in targets:
        header = table.headers[index]
        yield (
            f"No column is used as the current company. If {quoted(header)} holds it, choose that "
            f"column as the current company (company={header} for --column)."
        )


def _known(table: Table, index: int) -> list[str]:
    return [c for row in table.rows if (c := row.cells[index]).casefold() not in cells.UNKNOWN]


def _is_plainly_no_year(table: Table, index: int) -> bool:
    vague = header_key(table.headers[index]) in VAGUE_YEARS
    return vague and not any(map(cells.is_class_year, _known(table, index)))


def _misfits(table: Table, index: int) -> list[str]:
    """The values that show a synonym to mean something else. A few are only mistakes."""
    header = table.headers[index]
    field = ROSTER.field_of(header) or ""
    if header_key(header.partition("(")[0]) == header_key(field):
        return []
    counts = Counter(_known(table, index))
    if _is_plainly_no_year(table, index) or (field == "alpha" and table.rows and not counts):
        return list(counts) or [""]
    odd = [cell for cell in counts if not _fits(field, cell)]
    count = sum(counts[cell] for cell in odd)
    if header_key(header) in VAGUE_YEARS:
        return odd if count > max(1, counts.total() / 10) else []
    return odd if 2 * count > counts.total() else []


def _fits(field: str, cell: str) -> bool:
    if field in SCORES:
        return is_number(cell) or cell[0] == "#" or type(cell) is not str
    readers = {"class_year": cells.class_year, **dict.fromkeys(FLAGS, cells.flag)}
    try:
        readers.get(field, str)(cell)
    except ReadError:
        return False
    return True


def _ids(table: Table, indexes: list[int]) -> Iterator[int]:
    for pattern in IDS:
        for index in indexes:
            if re.fullmatch(pattern, header_words(table.headers[index])):
                known = _known(table, index)
                coded = {cell for cell in known if " " not in cell}
                counting = known == [str(n) for n in range(1, len(known) + 1)]
                named = header_key(table.headers[index]) == "student" and not _has_digits(known)
                if len(coded) > 0.7 * len(table.rows) and not (counting or named):
                    yield index


def _has_digits(column: list[str]) -> bool:
    return 2 * sum(bool(re.search("[0-9]", cell)) for cell in column) > len(column)


def _names(table: Table, indexes: list[int]) -> Iterator[int]:
    for index in indexes if not any(map(name_part, table.headers)) else ():
        if NAME.fullmatch(header_words(table.headers[index])):
            known = _known(table, index)
            if 2 * len({cell for cell in known if not is_number(cell)}) > max(len(known), 2):
                yield index


def _companies(table: Table, indexes: list[int]) -> Iterator[int]:
    for index in indexes:
        words = header_words(table.headers[index])
        if not (index in table.added or words in LABELLED_COMPANY or COMPANY.fullmatch(words)):
            continue
        values = set(_known(table, index))
        if index in table.added:
            fits = all(map(CALLED_COMPANY.search, values))
        else:
            fits = words not in LABELLED_COMPANY or all(words in v.casefold() for v in values)
        if fits and len(values) > 1:
            yield index


def _class_years(table: Table, indexes: list[int]) -> Iterator[int]:
    for index in set(indexes) & set(table.added):
        if all(map(cells.is_class_year, _known(table, index))):
            yield index


FINDERS: dict[str, Callable[[Table, list[int]], Iterator[int]]] = {
    "alpha": _ids,
    "name": _names,
    "company": _companies,
    "class_year": _class_years,
}
