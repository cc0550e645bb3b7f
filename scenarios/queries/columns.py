"""Rosters' columns: which there are, who may see each, and how the files laid them out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from scenarios.access import Reader, sees_confidential
from scenarios.files.own_columns import OwnColumn
from scenarios.files.schemas import header_key, name_part
from scenarios.models import RosterLayout, Student
from scenarios.models.recording import confidential_columns, marked_columns
from scenarios.queries.brigade import current_brigade
from scenarios.queries.fingerprints import digest
from solver.column_roles import score_columns
from solver.columns import Columns, fold


@dataclass(frozen=True)
class ExtraColumn:
    name: str
    confidential: bool


def hidden_columns(reader: Reader) -> frozenset[str]:
    """The folded names of the columns that this reader may not see."""
    return frozenset() if sees_confidential(reader) else confidential_columns()


def visible_extras(reader: Reader, student: Student) -> dict[str, str]:
    hidden = hidden_columns(reader) if student.extra else ()
    return {name: text for name, text in student.extra.items() if fold(name) not in hidden}


def listed_scores(reader: Reader, year: int) -> list[str]:
    """The scores that this class has and this reader may see, the usual ones first."""
    barred = hidden_columns(reader) | {"home_distance"}
    scores = score_columns(Columns(current_brigade().students(year)))
    return [name for name in scores if fold(name) not in barred]


def extra_columns() -> list[ExtraColumn]:
    """Of all classes. That a column exists is no secret; who has a value in it may be."""
    extras = Student.objects.order_by().values_list("extra", flat=True)
    spellings = Counter(name for extra in extras for name in extra)
    for name in list(filter(name_part, spellings)):
        del spellings[name]  # every reader sees it in the student's name
    marked = marked_columns()
    names = {name: name for name in marked}
    names |= {fold(name): name for name in sorted(spellings, key=lambda n: (spellings[n], n))}
    return [ExtraColumn(name, key in marked) for key, name in sorted(names.items())]


def signature_of(headers: Sequence[str]) -> str:
    """The same for the same headers in any order, case or spacing."""
    return digest(sorted(map(header_key, headers)))


def remembered_targets(headers: Sequence[str]) -> list[str] | None:
    """What each column was in the last file with these headers."""
    layouts = RosterLayout.objects.filter(signature=signature_of(headers))
    if (layout := layouts.order_by("-imported_at").first()) is None:
        return None
    targets: dict[str, list[str]] = {}
    for column in layout.columns:
        targets.setdefault(header_key(column["header"]), []).append(column["target"])
    return [targets[header_key(header)].pop(0) for header in headers]


def layouts_of(year: int) -> list[list[OwnColumn]]:
    """The fullest first, and of equals the latest: a file of corrections is not the roster."""
    stored = RosterLayout.objects.filter(class_year=year).order_by("-imported_at")
    layouts = [[OwnColumn(**column) for column in each.columns] for each in stored]
    return sorted(layouts, key=len, reverse=True)
