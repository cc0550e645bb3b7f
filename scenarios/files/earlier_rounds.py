"""Who shared a company in earlier years, so that they can count as old company-mates too."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from scenarios.files.alphas import KnownAlphas, read_alpha
from scenarios.files.companies import CompanyDirectory
from scenarios.files.company_columns import admit_column
from scenarios.files.errors import FileError, FileFault
from scenarios.files.reading import Reading
from scenarios.files.schemas import PLAN
from scenarios.files.tables import ReadOptions, read_table
from solver import Student

Round = Mapping[str, int]
"""Each student's company at one time, by alpha."""

ENDS = ("previous_company", "new_company")
EARLIER_PLAN = replace(
    PLAN, synonyms=PLAN.synonyms | {"previous_company": "old company, from company"}
)


def read_rounds(
    data: bytes,
    name: str,
    alphas: Collection[str],
    directory: CompanyDirectory,
    encoding: str | None = None,
) -> list[Round]:
    """The companies before and after an earlier plan, of those who are still in the roster."""
    table = read_table(data, name, EARLIER_PLAN, ReadOptions(encoding=encoding))
    reading, known = Reading(table, EARLIER_PLAN, EARLIER_PLAN.targets(table)), KnownAlphas(alphas)
    students = reading.field("alpha", lambda cell: known.find(read_alpha(cell)))
    # A copy, because companies that have closed since are no part of today's problem.
    then = CompanyDirectory(directory.names, directory.numbers)
    rounds: list[Round] = []
    for end in ENDS:
        admit_column(reading, end, then)
        companies = zip(students, reading.field(end, then.find), strict=True)
        rounds.append({alpha: company for alpha, company in companies if alpha and company})
    reading.finish()
    if not any(students):
        cause = "Nobody in this plan is in the roster."
        raise FileError([FileFault(name, None, "", cause, "Give an earlier plan of this class.")])
    return rounds


def with_earlier_rounds(
    students: Sequence[Student], rounds: Sequence[Round]
) -> tuple[Student, ...]:
    """A round that only repeats another, or today's companies, is left out."""
    today = {student.alpha: student.company for student in students}
    kept: list[Round] = []
    for each in rounds:
        here = {alpha: company for alpha, company in each.items() if alpha in today}
        if not any(here.items() <= other.items() for other in (today, *kept)):
            kept.append(here)

    def groups(alpha: str) -> tuple[str, ...]:
        return tuple(f"round {n}: {each[alpha]}" for n, each in enumerate(kept, 1) if alpha in each)

    return tuple(replace(student, earlier_groups=groups(student.alpha)) for student in students)
