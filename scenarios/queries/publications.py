"""Published plans, and the part of them that a company's officer sees."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet

from scenarios.access import (
    Forbidden,
    Permission,
    Reader,
    can,
    can_see_company,
    require,
    sees_confidential,
)
from scenarios.history.entries import WITHHELD
from scenarios.models import Plan, Publication
from scenarios.queries.plans import Assignment, placements_of
from scenarios.queries.redaction import shown_texts
from scenarios.queries.snapshots import snapshot_problem


@dataclass(frozen=True)
class CompanyRoster:
    """`incoming` is the whole new company, those who stay included; `outgoing` leave it."""

    company: int
    incoming: list[Assignment]
    outgoing: list[Assignment]


@dataclass(frozen=True)
class Override:
    reason: str
    warnings: list[str]


def current_publications() -> QuerySet[Publication]:
    """The final plan of each class that has one."""
    current = Publication.objects.filter(superseded_at=None).order_by("class_year")
    return current.select_related("plan__run__scenario")


def current_publication(year: int) -> Publication | None:
    return current_publications().filter(class_year=year).first()


def published_placements(reader: Reader, publication: Publication) -> list[Assignment]:
    """The whole class; for an officer, only those who join or leave their own company."""
    _require_published(reader, publication)
    placements = placements_of(publication.plan)
    if can(reader, Permission.READ):
        return placements
    own = getattr(reader, "company_id", None)
    return [p for p in placements if own is not None and own in (p.previous_company, p.new_company)]


def company_roster(reader: Reader, plan: Plan, company: int) -> CompanyRoster:
    """An officer may read it only for their own company, and only of a class's final plan."""
    if not can(reader, Permission.READ):
        final = plan.publications.filter(superseded_at=None).exists()
        if not (final and can_see_company(reader, company)):
            raise Forbidden("You may see only the published rosters of your own company.")
    return _rosters(plan, [company])[0]


def company_rosters(reader: Reader, plan: Plan) -> list[CompanyRoster]:
    require(reader, Permission.READ)
    return _rosters(plan, snapshot_problem(plan.run).companies)


def override_for(reader: Reader, publication: Publication) -> Override | None:
    """Why the plan was published in spite of its warnings; None if it needed no override."""
    require(reader, Permission.READ)
    if not publication.overridden:
        return None
    warnings, confidential = publication.warnings, sees_confidential(reader)
    sensitive = any(warning.redacted for warning in warnings)
    readable = confidential or not sensitive or publication.published_by == str(reader)
    reason = publication.override_reason if readable else WITHHELD
    return Override(reason, shown_texts(warnings, confidential))


def _rosters(plan: Plan, companies: Iterable[int]) -> list[CompanyRoster]:
    incoming, outgoing = defaultdict(list), defaultdict(list)
    for each in placements_of(plan):
        incoming[each.new_company].append(each)
        if each.previous_company != each.new_company:
            outgoing[each.previous_company].append(each)
    return [CompanyRoster(number, incoming[number], outgoing[number]) for number in companies]


def _require_published(reader: Reader, publication: Publication) -> None:
    require(reader, Permission.READ_PUBLISHED if publication.is_current else Permission.READ)
