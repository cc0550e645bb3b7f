"""Keeping the data: students, pairs, sports, companies, battalions and classes."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from django.db.models import Model, ProtectedError, QuerySet

from scenarios.access import Actor, Permission
from scenarios.files.companies import NO_NAME, name_key
from scenarios.files.errors import ReadError
from scenarios.files.roster import TYPED_READERS
from scenarios.files.schemas import FLAGS
from scenarios.models import Battalion, ClassYear, Company, Pair, Sport, Student
from scenarios.operations.checks import Values, assign, check_version, fresh, validate
from scenarios.operations.columns import with_hidden_extras
from scenarios.operations.errors import ConflictError, Invalid
from solver.columns import fold_value
from solver.problem import COMPANIES_PER_BATTALION, CONFIDENTIAL_COLUMNS
from solver.validation import MAX_COMPANIES
from solver.wording import NUMBERED, Names, listing

Record = Student | Pair | Sport | Company | Battalion | ClassYear
R = TypeVar("R", bound=Record)

BULK_FIELDS = frozenset({*FLAGS, "has_left"})
NO_COMPANIES = (
    "There are no companies to fill yet. A curator can import a roster that has the current "
    "companies, or set them up (over REST, with companies=30 in an import)."
)


def save_record(
    actor: Actor, record: R, values: Values, *, version: int | None = None, reason: str = ""
) -> R:
    """Give `values` to a stored record or to a new one, such as `Student()`, and return it.

    A student's `sports` may be among the values, as objects or as names.
    """
    _require_curator(actor, type(record))
    if not CONFIDENTIAL_COLUMNS.isdisjoint(values):
        actor.require(Permission.CONFIDENTIAL)
    values = dict(values)
    sports = values.pop("sports", None) if isinstance(record, Student) else None
    with actor.recording(reason=reason) as recording:
        record = fresh(record)
        verb = "Added" if record._state.adding else "Changed"
        check_version(actor, record, None if record._state.adding else version)
        was_in = record.company_id if isinstance(record, Student) and record.pk else None
        if isinstance(record, Student) and "extra" in values:
            values["extra"] = with_hidden_extras(actor, record, values["extra"] or {})
        assign(record, _as_imported(record, values) if isinstance(record, Student) else values)
        validate(record)
        if isinstance(record, Student):
            record.company_id, company = was_in, record.company_id
            record.move_to(company)
        record.save()
        if isinstance(record, Student):
            recording.summary = recording.summary or f"{verb} student {record.alpha}"
            if sports is not None:
                record.sports.set(sports_named(map(str, sports)).values())
    return record


def _as_imported(student: Student, values: Values) -> Values:
    """New text is judged and spelled as in a roster, so that "male" joins the group M."""
    spelled = dict(values)
    for name in values.keys() & TYPED_READERS:
        if isinstance(text := values[name], str) and text != getattr(student, name):
            try:
                spelled[name] = TYPED_READERS[name](text.strip())
            except ReadError as error:
                raise Invalid(str(error), field=name) from None
    return spelled


def mark_students(
    actor: Actor, students: QuerySet[Student], field: str, value: bool, reason: str = ""
) -> int:
    """Set one yes/no field of many students; returns how many it changed."""
    actor.require(Permission.CURATE)
    if field not in BULK_FIELDS:
        raise Invalid(f"Choose one of {listing(sorted(BULK_FIELDS))}.", field="field")
    with actor.recording(reason=reason) as recording:
        chosen = Student.objects.filter(pk__in=students.order_by().values("pk"))
        count = chosen.exclude(**{field: value}).update(**{field: value})
        label, answer = field.replace("_", " "), "yes" if value else "no"
        recording.summary = f'Set "{label}" to {answer} for {count:,} student{"s" * (count != 1)}'
    return count


def delete_record(actor: Actor, record: Record, *, reason: str = "") -> None:
    """A student takes their pairs and pins with them. Past plans keep their own copy."""
    _require_curator(actor, type(record))
    summary = f"Deleted student {record.alpha}" if isinstance(record, Student) else ""
    with actor.recording(summary, reason):
        delete_unless_used(fresh(record))


def delete_records(actor: Actor, records: QuerySet[R], *, reason: str = "") -> None:
    _require_curator(actor, records.model)
    with actor.recording(reason=reason):
        delete_unless_used(records)


def delete_unless_used(doomed: Model | QuerySet[R]) -> None:
    try:
        doomed.delete()
    except ProtectedError as error:
        users = sorted({str(each._meta.verbose_name_plural) for each in error.protected_objects})
        name = doomed if isinstance(doomed, Model) else "The selection"
        raise ConflictError(f"{name} cannot be deleted while it has {listing(users)}.") from None


def sports_named(names: Iterable[str]) -> dict[str, Sport]:
    """The sport of each name, whatever its case; those that are new are created."""
    known = {fold_value(sport.name): sport for sport in Sport.objects.all()}
    found = {}
    for name in names:
        if (key := fold_value(name)) not in known:
            known[key] = Sport(name=name.strip())
            validate(known[key])
            known[key].save()
        found[name] = known[key]
    return found


def missing_companies(numbers: Iterable[int]) -> list[int]:
    return sorted(set(numbers) - set(Company.objects.values_list("pk", flat=True)))


def add_companies(
    actor: Actor,
    numbers: Iterable[int],
    battalions: Mapping[int, int] | None = None,
    names: Names = NUMBERED,
) -> None:
    """Create those that do not exist yet: in the battalions given, or else by fives."""
    missing = missing_companies(numbers)
    if not missing:
        return
    if not actor.can(Permission.CURATE):
        message = (
            f"The portal has no {names.companies(missing)}. Ask a curator to add what is missing."
        )
        raise Invalid(message, field="companies")
    if Company.objects.count() + len(missing) > MAX_COMPANIES:
        message = f"That would make more than {MAX_COMPANIES:,} companies. Check their numbers."
        raise Invalid(message, field="companies")
    homes = {n: (battalions or {}).get(n, (n - 1) // COMPANIES_PER_BATTALION + 1) for n in missing}
    new = set(homes.values()) - set(Battalion.objects.values_list("pk", flat=True))
    with actor.recording():
        Battalion.objects.bulk_create(Battalion(number=number) for number in new)
        Company.objects.bulk_create(
            Company(number=n, name=names.of_companies.get(n, ""), battalion_id=homes[n])
            for n in missing
        )


def battalion_called(actor: Actor, text: str) -> int:
    """The battalion of this name or number, which is created if there is none."""
    names = dict(Battalion.objects.values_list("pk", "name"))
    for number, name in names.items():
        if name_key(text) in (name_key(name), str(number)):
            return number
    values = (
        {"number": text}
        if NO_NAME.fullmatch(text)
        else {"number": max(names, default=0) + 1, "name": text}
    )
    try:
        return save_record(actor, Battalion(), values).pk
    except Invalid as error:
        raise Invalid(error.faults[0].message, field="battalion") from None


def _require_curator(actor: Actor, model: type[Model]) -> None:
    actor.require(Permission.CURATE)
    if model is Pair:
        actor.require(Permission.CONFIDENTIAL)
