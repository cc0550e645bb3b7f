"""Orders: the difference between where a plan puts students and where they are.

They are worked out on each reading, so they cannot go stale.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from scenarios.access import Forbidden, Permission, Reader, can, require
from scenarios.models import Plan, Publication, User
from scenarios.queries.identities import Person, register
from scenarios.queries.snapshots import assignments_of, snapshot_problem

NO_COMPANY = "Your account names no company yet. Ask an admin to set it."
NOT_YOUR_COMPANY = "You may see only the published rosters of your own company."


@dataclass(frozen=True)
class Posting:
    """One row of a plan, with the alpha and name that its student has today.

    They were in `previous_company` before the round, and are in `company_today`. `source` is where
    this plan moves them from, or has moved them from. `has_left` means the class: they may have
    been turned back, or have graduated.
    """

    alpha: str
    name: str
    previous_company: int | None
    new_company: int
    company_today: int | None
    source: int | None
    has_left: bool

    @property
    def is_due(self) -> bool:
        return not self.has_left and self.company_today != self.new_company

    @property
    def moves(self) -> bool:
        return self.source != self.new_company


@dataclass
class CompanyRoster:
    """`members` are the whole new company; `unplanned` are in it today, but not in the plan."""

    company: int
    members: list[Posting] = field(default_factory=list)
    outgoing: list[Posting] = field(default_factory=list)
    departed: list[Posting] = field(default_factory=list)
    unplanned: list[Person] = field(default_factory=list)

    @property
    def incoming(self) -> list[Posting]:
        return [each for each in self.members if each.moves]

    @property
    def staying(self) -> list[Posting]:
        return [each for each in self.members if not each.moves]

    def __bool__(self) -> bool:
        return bool(self.members or self.outgoing or self.departed or self.unplanned)


def postings_of(plan: Plan) -> list[Posting]:
    """Everyone in the plan, by alpha. Nothing in it is confidential."""
    everyone, run = register(), plan.run
    people, alphas = everyone.people_of(run), everyone.corrections(run)
    assignments, publication = assignments_of(plan), publication_of(plan)
    is_past = publication is not None and not publication.is_current
    moved = {step.student_id: step.source for step in publication.effect} if publication else {}
    rows = []
    for student in snapshot_problem(run).students:
        person, target = people.get(student.alpha), assignments[student.alpha]
        today = person.place.company if person else student.company
        source = moved.get(person.id, today) if person and today == target else today
        rows.append(
            Posting(
                alphas.get(student.alpha, student.alpha),
                person.name if person else student.name,
                student.company,
                target,
                today,
                student.company if is_past else source,
                person is None or person.year != run.scenario.class_year_id,
            )
        )
    return sorted(rows, key=lambda row: row.alpha)


def confined_to(reader: Reader, asked: Collection[int | None] = ()) -> int | None:
    """An officer's own company, which must be among any that they ask for. None for other roles."""
    if can(reader, Permission.READ):
        return None
    require(reader, Permission.READ_PUBLISHED)
    own = reader.company_id if isinstance(reader, User) else None
    if own is None:
        raise Forbidden(NO_COMPANY)
    if asked and own not in asked:
        raise Forbidden(NOT_YOUR_COMPANY)
    return own


def company_roster(reader: Reader, plan: Plan, company: int) -> CompanyRoster:
    """An officer may read it only for their own company, and only of a class's final plan."""
    if confined_to(reader, [company]) and not plan.publications.filter(superseded_at=None).exists():
        raise Forbidden(NOT_YOUR_COMPANY)
    return rosters_of(plan).get(company, CompanyRoster(company))


def company_rosters(reader: Reader, plan: Plan) -> list[CompanyRoster]:
    require(reader, Permission.READ)
    return list(rosters_of(plan).values())


def not_in_plan(plan: Plan, postings: Iterable[Posting]) -> list[Person]:
    """Those who have joined the class since the run."""
    year, planned = plan.run.scenario.class_year_id, {each.alpha for each in postings}
    joined = (p for p in register().by_id.values() if p.year == year and p.alpha not in planned)
    return sorted(joined, key=lambda person: person.alpha)


def publication_of(plan: Plan) -> Publication | None:
    """The plan's current publication, or else its latest."""
    publications = list(plan.publications.all())
    return next((each for each in publications if each.is_current), next(iter(publications), None))


def rosters_of(plan: Plan) -> dict[int, CompanyRoster]:
    """Of each company that the plan fills or takes students from, in order."""
    postings, publication = postings_of(plan), publication_of(plan)
    is_past = publication is not None and not publication.is_current
    parts: dict[int | None, dict[str, list]] = defaultdict(lambda: defaultdict(list))
    for each in postings:
        gone = each.has_left and not is_past
        parts[each.new_company]["departed" if gone else "members"].append(each)
        if each.moves:
            parts[each.source]["departed" if gone else "outgoing"].append(each)
    for person in [] if is_past else not_in_plan(plan, postings):
        parts[person.place.company]["unplanned"].append(person)
    problem = snapshot_problem(plan.run)
    companies = problem.names.ordered({*problem.companies, *filter(None, parts)})
    return {number: CompanyRoster(number, **parts[number]) for number in companies}
