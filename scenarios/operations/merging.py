"""Works out what a roster file would change, merging by alpha. It writes nothing."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.utils import timezone

from scenarios.files.alphas import KnownAlphas
from scenarios.files.roster import Roster, RosterRow
from scenarios.files.schemas import FLAGS
from scenarios.models import Athlete, Student
from scenarios.models.recorded import Row
from scenarios.models.students import VALUE_COLUMNS
from scenarios.operations.import_safeguards import (
    Placements,
    companies_kept,
    corrected_alphas,
    missing_warnings,
    own_classes,
)
from solver.columns import fold, fold_value
from solver.wording import listing

CATEGORIES = ("gender", "race")


@dataclass
class Merged:
    """A student as the file would leave them, with the old and new values that differ.

    The keys are the model's field names, `sports`, and the headers of other columns.
    """

    student: Student
    row: int
    before: Row = field(default_factory=dict)
    after: Row = field(default_factory=dict)

    @property
    def is_new(self) -> bool:
        return self.student.pk is None

    def note(self, name: str, old: object, new: object) -> None:
        if old != new:
            self.before[name], self.after[name] = old, new


@dataclass
class Merge:
    """`missing` are the students of the file's own classes who are not in it and have not left.

    `kept` are the alphas of those whose company the file was not allowed to change.
    """

    rows: list[Merged] = field(default_factory=list)
    missing: list[Student] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)

    @property
    def years(self) -> set[int]:
        return {row.student.class_year_id for row in self.rows}


def merge_roster(
    roster: Roster, class_year: int | None, complete: bool, overwrite_companies: bool = False
) -> Merge:
    """A `complete` file lists everyone who is here, so it brings back those marked as left."""
    stored = {student.alpha: student for student in Student.objects.order_by("alpha")}
    merge, sports = Merge(), _sports_by_student() if stored else defaultdict(list)
    matches = _matches(roster, stored, class_year, merge.warnings)
    fallback = class_year or _fallback_year(roster, matches, merge.warnings)
    sizes = Counter(each.class_year_id for each in stored.values() if not each.has_left)
    in_file = Counter(each.class_year_id for each in matches if each and not each.has_left)
    matched = {each.class_year_id for each in matches if each}
    placements = Placements(matched) if matched and not overwrite_companies else None
    for entry, student in zip(roster.entries, matches, strict=True):
        student = student or Student(alpha=entry.student.alpha)
        year = entry.class_year or (fallback if student.pk is None else student.class_year_id)
        merged = Merged(student, entry.row)
        values = _file_values(roster, entry)
        company = values.pop("company", student.company_id)
        if placements and student.pk and placements.protects(student, company):
            merge.kept.append(student.alpha)
            company = student.company_id
            values.pop("former_companies", None)
        _merge_fields(merged, {"class_year": year, **values})
        _merge_company(merged, company)
        _merge_extras(merged, {name: entry.student.values[name] for name in roster.extras})
        if "sports" in roster.fields:
            _merge_sports(merged, sports[student.pk], entry.student.sports)
        if complete:
            _merge_fields(merged, {"has_left": False})
        merge.rows.append(merged)
    if class_year and class_year not in merge.years:
        merge.warnings.append(
            f"Nobody goes to the class of {class_year}: that year is only for new students who "
            "have none. To move others to it, put it in a class_year column."
        )
    if merge.kept:
        merge.warnings.append(companies_kept(merge.kept))
    listed = {row.student.alpha for row in merge.rows}
    years = own_classes((row.student.class_year_id for row in merge.rows), in_file, sizes)
    here = (s for s in stored.values() if s.class_year_id in years and not s.has_left)
    merge.missing = [student for student in here if student.alpha not in listed]
    if complete:
        merge.warnings += missing_warnings(merge.missing, sizes, merge.years - years)
    if left := [row.student.alpha for row in merge.rows if row.student.has_left]:
        merge.warnings.append(f"In the file, but still marked as having left: {listing(left)}.")
    return merge


def _matches(
    roster: Roster, stored: dict[str, Student], class_year: int | None, warnings: list[str]
) -> list[Student | None]:
    """Each row's stored student, also where its alpha lacks zeros or has since been corrected."""
    listed = {student.alpha for student in roster.students}
    unlisted = {alpha: stored[alpha] for alpha in stored.keys() - listed}
    earlier = corrected_alphas(unlisted.values() if listed - stored.keys() else ())
    similar, matches, guessed, corrected = KnownAlphas(unlisted), [], [], []
    for entry in roster.entries:
        alpha, years = entry.student.alpha, {entry.class_year or class_year} - {None}
        student = stored.get(alpha)
        near = None if student else unlisted.get(similar.find(alpha) or "")
        was = None if student else earlier.get(alpha)
        if near and years <= {near.class_year_id}:
            student = unlisted.pop(near.alpha)
            guessed.append(f"{alpha} as {near.alpha}")
        elif was and years <= {was.class_year_id} and entry.student.name in ("", was.name):
            student = unlisted.pop(was.alpha, None)
            corrected += [f"{alpha} as {was.alpha}"] if student else []
        matches.append(student)
    if guessed:
        warnings.append(
            f"Alphas that differ only in zeros or case are read alike: {listing(guessed)}."
        )
    if corrected:
        warnings.append(f"Alphas that were corrected here are read so: {listing(corrected)}.")
    return matches


def _fallback_year(roster: Roster, matches: list[Student | None], warnings: list[str]) -> int:
    """The class of new students who have none: that of all the others, or else this year's."""
    rows = list(zip(roster.entries, matches, strict=True))
    years = [entry.class_year or (student and student.class_year_id) for entry, student in rows]
    known = {year for year in years if year}
    year = known.pop() if len(known) == 1 else timezone.now().year
    if count := years.count(None):
        warnings.append(
            f"New students without a class year ({count:,}) go to the class of {year}. "
            "Give a class year to choose another."
        )
    return year


def _file_values(roster: Roster, entry: RosterRow) -> Row:
    student = entry.student
    values: dict[str, Any] = {"name": student.name, "company": student.company}
    values["former_companies"] = list(student.former_companies)
    for name in VALUE_COLUMNS:
        text = student.values.get(name, "")
        values[name] = text == "yes" if name in FLAGS else text
    return {name: value for name, value in values.items() if name in roster.fields}


def _merge_fields(merged: Merged, values: Row) -> None:
    for name, value in values.items():
        attribute = "class_year_id" if name == "class_year" else name
        old = getattr(merged.student, attribute)
        if name in CATEGORIES and fold_value(old) == fold_value(value):
            continue  # another case is no change, and must not make a plan stale
        merged.note(name, old, value)
        setattr(merged.student, attribute, value)


def _merge_company(merged: Merged, company: int | None) -> None:
    student = merged.student
    was_in = student.company_id
    former = merged.before.pop("former_companies", student.former_companies)
    merged.after.pop("former_companies", None)
    student.move_to(company)
    merged.note("company", was_in, company)
    merged.note("former_companies", former, student.former_companies)


def _merge_extras(merged: Merged, values: dict[str, str]) -> None:
    extra = merged.student.extra
    headers = {fold(header): header for header in extra}
    for header, text in values.items():
        header = headers.get(fold(header), header)
        merged.note(header, extra.get(header, ""), text)
        extra[header] = text


def _merge_sports(merged: Merged, old: list[str], new: tuple[str, ...]) -> None:
    if set(map(fold_value, old)) != set(map(fold_value, new)):
        merged.note("sports", sorted(old), list(new))


def _sports_by_student() -> dict[int, list[str]]:
    sports = defaultdict(list)
    for student, sport in Athlete.objects.order_by().values_list("student", "sport__name"):
        sports[student].append(sport)
    return sports
