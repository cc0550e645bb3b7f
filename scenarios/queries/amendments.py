"""What an amendment changes for a company, and which officers have read theirs."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from scenarios.models import Publication, Receipt, Role, User
from scenarios.queries.identities import assignments_today, register
from scenarios.queries.orders import Posting, postings_of, rosters_of


@dataclass(frozen=True)
class Amended:
    """One student's company under the earlier orders and now; None where they have no order."""

    alpha: str
    name: str
    company_today: int | None
    before: int | None
    after: int | None
    has_left: bool


@dataclass(frozen=True)
class ReadStatus:
    """Where one officer stands. `changes` are those to their company since `earlier`.

    `news` are the orders that the roster has changed since they read them.
    """

    officer: User
    read_at: datetime | None
    earlier: Publication | None
    changes: list[Amended]
    date_changed: bool
    news: list[Posting] = field(default_factory=list)


@dataclass(frozen=True)
class CompanyReadings:
    company: int
    readings: list[ReadStatus]

    @property
    def is_read(self) -> bool:
        return any(each.read_at for each in self.readings)


def amended(earlier: Publication, later: Publication) -> list[Amended]:
    """Those whom the two do not send to the same company, unless they left after the later."""
    before, after = assignments_today(earlier.plan), assignments_today(later.plan)
    people, found = register().by_alpha, []
    for alpha in sorted(before.keys() | after.keys()):
        old, new = before.get(alpha), after.get(alpha)
        if old != new and (person := people.get(alpha)):
            has_left = person.year != later.class_year_id
            if new is None or not has_left:
                found.append(Amended(alpha, person.name, person.place.company, old, new, has_left))
    return found


class Readings:
    """The receipts of a publication, and of the others since its round's original orders."""

    def __init__(self, publication: Publication) -> None:
        self.publication = publication
        others = publication.class_year.publications.select_related("plan__run")
        original = others.filter(amendment=0, pk__lte=publication.pk).first() or publication
        self._series = {each.pk: each for each in others.filter(pk__gte=original.pk)}
        self._amended: dict[int, list[Amended]] = {}

    @cached_property
    def previous(self) -> Publication | None:
        """The one that this amends."""
        earlier = (p for pk, p in self._series.items() if pk < self.publication.pk)
        return next((each for each in earlier if not each.withdrawn_at), None)

    def of(self, officer: User) -> ReadStatus:
        """An amendment that leaves their company as it was needs no second reading."""
        receipt = self._receipts.get((officer.username, officer.company_id))
        last_read = self._series[receipt.publication_id] if receipt else None
        reading = self._since(officer, last_read or self.previous)
        if receipt and (news := self._news(receipt, reading)):
            return replace(reading, news=news)
        if receipt and not (reading.changes or reading.date_changed):
            earlier = self._since(officer, self.previous)
            return ReadStatus(
                officer, receipt.read_at, self.previous, earlier.changes, earlier.date_changed
            )
        return reading

    def by_company(self) -> list[CompanyReadings]:
        """Every company that the plan bears on. Not for an officer's eyes."""
        officers = defaultdict(list)
        for user in User.objects.filter(is_active=True).exclude(company=None):
            if Role.OFFICER in user.roles:
                officers[user.company_id].append(user)
        return [
            CompanyReadings(company, [self.of(each) for each in officers[company]])
            for company in rosters_of(self.publication.plan)
        ]

    def due_orders(self, company: int) -> list[tuple[int, int | None]]:
        """Those into or out of the company, as a receipt keeps them."""
        due = ((pk, each) for pk, each in self._pending[company] if not each.has_left)
        return [(pk, each.company_today) for pk, each in due]

    @cached_property
    def _pending(self) -> dict[int | None, list[tuple[int, Posting]]]:
        """By company at either end: each student's id and posting, unless they have arrived."""
        people, pending = register().by_alpha, defaultdict(list)
        for each in postings_of(self.publication.plan):
            if each.company_today != each.new_company and each.alpha in people:
                for company in (each.company_today, each.new_company):
                    pending[company].append((people[each.alpha].id, each))
        return pending

    def _news(self, receipt: Receipt, reading: ReadStatus) -> list[Posting]:
        """Whoever has left before moving, or now has an order that the officer has not seen."""
        if not self.publication.is_current or self.publication.class_year.graduated:
            return []
        seen, amended = dict(receipt.orders), {each.alpha for each in reading.changes}
        return [
            each
            for pk, each in self._pending[receipt.company]
            if each.alpha not in amended
            and (pk in seen if each.has_left else (pk, each.company_today) not in seen.items())
        ]

    @cached_property
    def _receipts(self) -> dict[tuple[str, int | None], Receipt]:
        """Each officer's latest."""
        receipts = Receipt.objects.filter(publication__in=self._series).order_by("pk")
        return {(each.read_by, each.company): each for each in receipts}

    def _since(self, officer: User, earlier: Publication | None) -> ReadStatus:
        if earlier is None:
            return ReadStatus(officer, None, None, [], False)
        if earlier.pk not in self._amended:
            self._amended[earlier.pk] = amended(earlier, self.publication)
        own = officer.company_id
        changes = [
            c for c in self._amended[earlier.pk] if own in (c.before, c.after, c.company_today)
        ]
        date_changed = self.publication.move_date not in (None, earlier.move_date)
        return ReadStatus(officer, None, earlier, changes, date_changed)
