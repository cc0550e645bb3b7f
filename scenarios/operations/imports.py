"""Importing a roster and its pairs: merged by alpha, all or nothing."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import solver
from scenarios.access import Actor, Permission
from scenarios.files.errors import FileError
from scenarios.files.homes import home_warnings
from scenarios.files.limits import CLASS_YEARS
from scenarios.files.pairs import pair_key, read_pairs
from scenarios.files.roster import Roster
from scenarios.files.roster_tables import GUESS_EVERYTHING
from scenarios.files.tables import ReadOptions
from scenarios.models import (
    Athlete,
    Channel,
    ClassYear,
    Company,
    ConfidentialColumn,
    Pair,
    RosterImport,
    Sport,
    Student,
)
from scenarios.models.brigade import company_directory
from scenarios.models.recorded import in_batches
from scenarios.models.recording import confidential_columns
from scenarios.operations.columns import keys_to_mark, remember_layout
from scenarios.operations.errors import Invalid, invalid_file
from scenarios.operations.import_files import read_for_import, roster_doubts
from scenarios.operations.import_preview import ImportPreview, PairCounts, sorted_rows
from scenarios.operations.merging import Merge, Merged, merge_roster
from scenarios.operations.records import (
    NO_COMPANIES,
    add_companies,
    missing_companies,
    sports_named,
)
from solver.columns import fold, fold_value
from solver.wording import sentence_case

UNSHOWN = "{0} is stored from this file, but you are not shown whose {1} it changes."


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes


@dataclass(frozen=True)
class ImportJob:
    """`targets` says what each column is, as `guess_targets` does, which is the default.

    `class_year` is for new students whose row has none. `mark_missing` says that the file lists
    everyone of its classes, so that the others have left. `companies` are to exist afterwards,
    even if the roster names none of them. `confidential` lists the extra columns to mark.
    Without `overwrite_companies`, students whom a published plan has placed stay where they are.
    """

    roster: Source | None = None
    pairs: Source | None = None
    options: ReadOptions = GUESS_EVERYTHING
    targets: Sequence[str] | None = None
    class_year: int | None = None
    mark_missing: bool = False
    companies: Sequence[int] = ()
    confidential: Sequence[str] = ()
    overwrite_companies: bool = False

    @property
    def pairs_source(self) -> Source | None:
        return self.roster if self.options.pairs_sheet else self.pairs


def preview_import(actor: Actor, job: ImportJob) -> ImportPreview:
    """What `import_roster` would do. It stores nothing."""
    actor.require(Permission.CURATE)
    return _weigh(actor, job, _read_roster(job))[0]


def import_roster(actor: Actor, job: ImportJob, *, reason: str = "") -> ImportPreview:
    """Only the columns that the file has are touched. Pairs are added or changed, never removed."""
    actor.require(Permission.CURATE)
    known, roster = company_directory(), _read_roster(job)
    with Actor(actor.user, Channel.IMPORT).recording(reason=reason) as recording:
        # Meanwhile, another import may have taken a new company's number, or these row numbers.
        if vars(known) != vars(company_directory()) or (roster and roster.numbered):
            roster = _read_roster(job)
        preview, merge, pairs = _weigh(actor, job, roster)
        recording.summary = recording.summary or _summary(job, merge)
        for key in sorted(keys_to_mark(roster, job.confidential)):
            ConfidentialColumn.objects.get_or_create(name=key)
        recording.confidential = bool(job.pairs_source or _confidential_in(roster, job))
        ClassYear.objects.bulk_create(ClassYear(year=year) for year in preview.new_classes)
        add_companies(actor, preview.new_companies, names=preview.names)
        _store_students(merge.rows)
        _store_sports([row for row in merge.rows if "sports" in row.after])
        if job.mark_missing:
            for some in in_batches(student.pk for student in merge.missing):
                Student.objects.filter(pk__in=some).update(has_left=True)
        _store_pairs(pairs)
        if roster:
            remember_layout(roster, merge.years)
        handle = RosterImport.objects.create()
        stored = RosterImport.objects.filter(pk=handle.pk)
        recording.on_written.append(lambda event: stored.update(event=event))
    return replace(preview, id=handle.pk)


def _read_roster(job: ImportJob) -> Roster | None:
    if job.roster is None and job.pairs is None:
        raise Invalid("Choose a roster, a file of pairs, or both.", field="roster")
    if job.pairs and job.options.pairs_sheet:
        raise Invalid("Give the pairs as a file or as a sheet, not both.", field="pairs_sheet")
    if job.class_year is not None and job.class_year not in CLASS_YEARS:
        raise Invalid("Give the class as a year of four digits, such as 2027.", field="class_year")
    if job.roster is None:
        return None
    try:
        roster = read_for_import(job.roster.name, job.roster.data, job.options, job.targets)
    except FileError as error:
        raise invalid_file(error) from None
    home_warnings(roster.students)  # loads the ZIP codes now, while other writers need not wait
    return roster


def _weigh(
    actor: Actor, job: ImportJob, roster: Roster | None
) -> tuple[ImportPreview, Merge, tuple[solver.Pair, ...]]:
    confidential = actor.can(Permission.CONFIDENTIAL)
    merge = (
        merge_roster(roster, job.class_year, job.mark_missing, job.overwrite_companies)
        if roster
        else Merge()
    )
    warnings = [*(roster.warnings if roster else ()), *merge.warnings]
    if roster:
        warnings += [*roster_doubts(roster, merge.years), *home_warnings(roster.students)]
    pairs = _read_pairs(job, merge, warnings)
    unshown = _confidential_in(roster, job)
    if not confidential:
        warnings += (UNSHOWN.format(sentence_case(name), name) for name in unshown)
    sports = {fold_value(name): name for row in merge.rows for name in row.after.get("sports", ())}
    known = set(map(fold_value, Sport.objects.values_list("name", flat=True)))
    companies = {*job.companies, *filter(None, (row.student.company_id for row in merge.rows))}
    if not (companies or Company.objects.exists()):
        warnings.append(NO_COMPANIES)
    names = (roster.companies if roster else company_directory()).names
    preview = ImportPreview(
        **sorted_rows(merge, confidential, names),
        class_years=sorted(merge.years),
        new_classes=sorted(merge.years - set(ClassYear.objects.values_list("pk", flat=True))),
        new_companies=missing_companies(companies),
        new_sports=sorted(name for key, name in sports.items() if key not in known),
        pairs=_count_pairs(pairs, confidential) if job.pairs_source else None,
        warnings=warnings,
        names=names,
        companies_kept=len(merge.kept),
        id=None,
    )
    return preview, merge, pairs


def _confidential_in(roster: Roster | None, job: ImportJob) -> list[str]:
    hidden = confidential_columns() | keys_to_mark(roster, job.confidential)
    columns = (*roster.fields, *roster.extras) if roster else ()
    return [name for name in columns if fold(name) in hidden]


def _read_pairs(job: ImportJob, merge: Merge, warnings: list[str]) -> tuple[solver.Pair, ...]:
    if (source := job.pairs_source) is None:
        return ()
    stored = Student.objects.order_by().values_list("alpha", flat=True)
    alphas = {*stored, *(row.student.alpha for row in merge.rows)}
    try:
        encoding, sheet = job.options.encoding, job.options.pairs_sheet
        return read_pairs(source.data, source.name, alphas, encoding, sheet, warnings)
    except FileError as error:
        raise invalid_file(error) from None


def _summary(job: ImportJob, merge: Merge) -> str:
    if job.roster is None:
        return "Imported pairs"
    rows = sorted_rows(merge, confidential=False)
    left = f", {len(merge.missing):,} marked as left" if job.mark_missing and merge.missing else ""
    name = job.roster.name.replace("\0", "")
    return f"Imported {name}: {len(rows['new']):,} new, {len(rows['changed']):,} changed{left}"


def _store_students(rows: list[Merged]) -> None:
    changed = [row.student for row in rows if row.after and not row.is_new]
    for row in rows:
        if "home_zip" in row.after:
            row.student.locate_home()
    fields = [field.name for field in Student._meta.concrete_fields if not field.primary_key]
    Student.objects.overwrite(changed, fields)
    Student.objects.bulk_create([row.student for row in rows if row.is_new], batch_size=1000)


def _store_sports(rows: list[Merged]) -> None:
    sports = sports_named(sorted({name for row in rows for name in row.after["sports"]}))
    wanted = {(row.student.pk, sports[name].pk) for row in rows for name in row.after["sports"]}
    students = {row.student.pk for row in rows}
    places = Athlete.objects.values_list("student", "sport", "pk")
    stored = {(student, sport): pk for student, sport, pk in places if student in students}
    for some in in_batches(pk for place, pk in stored.items() if place not in wanted):
        Athlete.objects.filter(pk__in=some).delete()
    new = sorted(wanted - stored.keys())
    Athlete.objects.bulk_create(Athlete(student_id=each, sport_id=sport) for each, sport in new)


def _stored_pairs() -> dict[Hashable, tuple[int, str]]:
    rows = Pair.objects.values_list("pk", "kind", "student_1__alpha", "student_2__alpha")
    return {pair_key(first, second, kind): (pk, kind) for pk, kind, first, second in rows}


def _count_pairs(pairs: Sequence[solver.Pair], confidential: bool) -> PairCounts:
    kinds: dict[str, int] = dict(Counter(pair.kind for pair in pairs))
    if not confidential:
        return PairCounts(len(pairs), kinds=kinds)
    stored = _stored_pairs()
    found = [
        (stored.get(pair_key(pair.alpha_1, pair.alpha_2, pair.kind)), pair.kind) for pair in pairs
    ]
    new = sum(old is None for old, _ in found)
    changed = sum(old[1] != kind for old, kind in found if old)
    return PairCounts(len(pairs), new, changed, kinds)


def _store_pairs(pairs: Sequence[solver.Pair]) -> None:
    if not pairs:
        return
    stored, keys, new = _stored_pairs(), dict(Student.objects.values_list("alpha", "pk")), []
    for pair in pairs:
        pk, kind = stored.get(pair_key(pair.alpha_1, pair.alpha_2, pair.kind), (None, None))
        if pk is None:
            both = {"student_1_id": keys[pair.alpha_1], "student_2_id": keys[pair.alpha_2]}
            new.append(Pair(kind=pair.kind, **both))
        elif kind != pair.kind:
            Pair.objects.filter(pk=pk).update(kind=pair.kind)
    Pair.objects.bulk_create(new)
