"""Reads an import's roster in the light of what is stored already."""

import re
from collections.abc import Iterator, Sequence

from scenarios.files.guessing import guess_targets
from scenarios.files.roster import Roster, roster_from
from scenarios.files.roster_tables import roster_table
from scenarios.files.tables import ReadOptions
from scenarios.models import Student
from scenarios.models.brigade import company_directory
from scenarios.models.recording import confidential_columns
from scenarios.operations.errors import Invalid
from scenarios.queries.brigade import current_brigade
from solver.columns import Columns, fold
from solver.doubts import find_doubts
from solver.wording import listing

NUMBERED = re.compile(r"list(\d{1,9})-\d+", re.IGNORECASE)


def read_for_import(
    name: str, data: bytes, options: ReadOptions, targets: Sequence[str] | None
) -> Roster:
    table = roster_table(data, name, options)
    targets = targets or guess_targets(table, options.columns)
    if len(targets) != len(table.headers):
        raise Invalid("Say what each of the file's columns is.", field="targets")
    prefix = _unused_prefix() if options.number_rows and "alpha" not in targets else None
    return roster_from(table, targets, companies=company_directory(), row_prefix=prefix)


def _unused_prefix() -> str:
    """Each file's row numbers get a prefix of their own, so that they match nobody stored."""
    alphas = Student.objects.filter(alpha__istartswith="list").values_list("alpha", flat=True)
    used = (int(found[1]) for alpha in alphas if (found := NUMBERED.fullmatch(alpha)))
    return f"list{max(used, default=0) + 1}-"


def roster_doubts(roster: Roster, years: set[int]) -> Iterator[str]:
    """A file of a few corrections is judged beside the rest of its classes."""
    listed, brigade = {student.alpha for student in roster.students}, current_brigade()
    rest = [s for year in sorted(years) for s in brigade.students(year) if s.alpha not in listed]
    in_file = {fold(name) for name in (*roster.fields, *roster.extras)}
    # Stored confidential values stay out of it: the uploader may not be allowed to see them.
    hidden = confidential_columns()
    for others, columns in ((rest, in_file - hidden), ([], in_file & hidden)):
        everyone = Columns([*roster.students, *others])
        yield from (doubt.text for doubt in find_doubts(everyone, listed, columns))
    names = {student.name for student in roster.students} & {student.name for student in rest}
    if roster.numbered and (known := sorted(names - {""})):
        yield (
            "Rows without an id are always added as new students, but these names are in the class "
            f"already: {listing(known)}. To change students, use a file that has their alphas."
        )
