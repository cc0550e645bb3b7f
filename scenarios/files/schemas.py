"""The columns of each kind of table, and the headers that people give them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from scenarios.files.errors import FileError, FileFault, quoted, suggestion
from scenarios.files.grid import Table
from scenarios.files.standard_fields import STANDARD_FIELDS
from solver.columns import fold

EXTRA = "extra"
IGNORE = "ignore"
Choices = Sequence[tuple[str, str]]
"""(field, header) pairs that override the guess. The field may be `EXTRA` or `IGNORE`."""

FLAGS = tuple(name for name, field in STANDARD_FIELDS.items() if field.kind == "flag")
SCORES = tuple(name for name, field in STANDARD_FIELDS.items() if field.kind == "score")
NAME_PART = re.compile(
    r"(?:students?|cadet|midshipman|recipient|legal|your)?"
    r"(?:(?P<last>last(?:name)?|surname|familyname|lname)"
    r"|(?P<first>first(?:names?)?|givennames?|forenames?|fname))"
)
FIELD_LABELS = {
    **{name: field.label for name, field in STANDARD_FIELDS.items()},
    EXTRA: "Keep under its own name",
    IGNORE: "Leave out",
}


def header_key(header: str) -> str:
    """Headers match whatever their case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", header.casefold())


def extra_name(header: str) -> str:
    """The name under which a column is kept. In a rule, a colon ends the column's name."""
    return " ".join(header.replace(":", " ").split())


@dataclass(frozen=True)
class TableSchema:
    """`synonyms` gives each field's other headers, likeliest first, separated by commas."""

    required: tuple[str, ...]
    synonyms: dict[str, str]
    sheet_names: tuple[str, ...]

    @property
    def fields(self) -> tuple[str, ...]:
        return tuple(self.synonyms)

    @cached_property
    def _known(self) -> dict[str, tuple[str, int]]:
        return {
            header_key(header): (field, rank)
            for field, synonyms in self.synonyms.items()
            for rank, header in enumerate([field, *synonyms.split(",")])
        }

    def field_of(self, header: str) -> str | None:
        return self._match(header)[0] or None

    def _match(self, header: str) -> tuple[str, int]:
        unexplained = re.sub(r"\([^()]*\)$", "", header)  # as in "Task force (Y/N)"
        keys = (header_key(header), header_key(unexplained))
        return next((self._known[key] for key in keys if key in self._known), ("", 0))

    def header_score(self, cells: Sequence[str], choices: Choices = ()) -> int:
        """How much a row looks like this schema's header: 0 when it names no field."""
        chosen = {header_key(header): field for field, header in choices}
        fields = {chosen.get(header_key(c)) or self.field_of(c) for c in cells if c} - {None}
        return len(fields) + (len(self.synonyms) if fields.issuperset(self.required) else 0)

    def targets(
        self, table: Table, choices: Choices = (), fits: Callable[[int], bool] = lambda _: True
    ) -> tuple[str, ...]:
        """What each column is by its header, if its values fit: a field, `EXTRA` or `IGNORE`."""
        targets = self.chosen(table, choices)
        matches = [self._match(header) for header in table.headers]
        for index in sorted(range(len(matches)), key=lambda index: matches[index][1]):
            field, rank = matches[index]
            if index in targets:
                continue
            if field and field not in targets.values() and fits(index):
                targets[index] = field
            elif field and _repeated(table, index, targets):
                targets[index] = field  # which of the two is meant is for the user to say
            else:
                displaced = field and rank == 0
                targets[index] = IGNORE if displaced or not table.headers[index] else EXTRA
        return tuple(targets[index] for index in range(len(matches)))

    def chosen(self, table: Table, choices: Choices) -> dict[int, str]:
        targets = {}
        for field, header in choices:
            target = fold(field) if fold(field) in (EXTRA, IGNORE) else self.field_of(field)
            if target is None:
                cause = f"No field is {quoted(field)}."
                remedy = suggestion(field, [*self.fields, EXTRA, IGNORE])
                raise FileError([FileFault(table.file, None, "", cause, remedy)])
            targets[column_named(table, header, f"to use as {target}")] = target
        return targets


def column_named(table: Table, header: str, purpose: str) -> int:
    for key in (str, header_key):
        for index, each in enumerate(table.headers):
            if each and key(each) == key(header):
                return index
    cause = f"There is no column {quoted(header)} {purpose}."
    remedy = suggestion(header, filter(None, table.headers))
    raise FileError([FileFault(table.file, table.header_row, "", cause, remedy)])


def name_part(header: str) -> str | None:
    """Whether the column holds the "last" or the "first" name."""
    found = NAME_PART.fullmatch(header_key(header))
    return found.lastgroup if found else None


def _repeated(table: Table, index: int, targets: dict[int, str]) -> bool:
    key = header_key(table.headers[index])
    used = (other for other, target in targets.items() if target not in (EXTRA, IGNORE))
    return any(header_key(table.headers[other]) == key for other in used)


ALPHA = STANDARD_FIELDS["alpha"].synonyms
ROSTER = TableSchema(
    required=("alpha",),
    synonyms={name: field.synonyms for name, field in STANDARD_FIELDS.items()},
    sheet_names=("roster", "students"),
)
PAIRS = TableSchema(
    required=("alpha_1", "alpha_2"),
    synonyms={
        "alpha_1": "alpha code 1, alpha a, first alpha, student 1, student a, id 1, alpha",
        "alpha_2": "alpha code 2, alpha b, second alpha, student 2, student b, id 2, partner",
        "kind": "type, pair kind, pair type, keep",
    },
    sheet_names=("pairs",),
)
PLAN = TableSchema(
    required=("alpha", "new_company"),
    synonyms={
        "alpha": ALPHA,
        "new_company": "new co, new coy, assigned company, to company, new team, new group, "
        "new squadron, new unit",
        "name": STANDARD_FIELDS["name"].synonyms,
        "previous_company": "company, current company, old company",
    },
    sheet_names=("all students", "plan"),
)
PINS = TableSchema(
    required=("alpha",),
    synonyms={
        "alpha": ALPHA,
        "pin": "pin to, pinned to, pinned company, new company, to company, company, co",
        "not_in": "avoid, avoids, not in companies, companies to avoid, never in, keep out of",
    },
    sheet_names=("pins",),
)
