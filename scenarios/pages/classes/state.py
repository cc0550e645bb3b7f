"""Where each class stands on the way from a roster to its orders."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from django.db.models import Count, Q
from django.http import Http404

from scenarios.models import ClassYear, Event, Plan, Publication, Run, Scenario, Student, Submission
from scenarios.queries.amendments import CompanyReadings, Readings
from scenarios.queries.publications import current_publications
from scenarios.queries.signoff import needs_repair
from scenarios.queries.staleness import Staleness, staleness_of


@dataclass(frozen=True)
class Heads:
    present: int = 0
    left: int = 0
    unplaced: int = 0
    companies: int = 0


@dataclass(frozen=True)
class ClassState:
    """Archived scenarios, and their plans and runs, ask for nothing."""

    year: int
    graduated: bool
    heads: Heads
    publication: Publication | None

    @cached_property
    def scenarios(self) -> list[int]:
        """Their ids, newest first."""
        found = Scenario.objects.filter(class_year=self.year, archived=False)
        return list(found.values_list("pk", flat=True))

    @cached_property
    def staleness(self) -> Staleness:
        """That of the published plan, if it needs a repair."""
        if self.graduated or not self.publication or self.publication.plan.run.scenario.archived:
            return Staleness()
        return _out_of_date(self.publication.plan)

    @cached_property
    def readings(self) -> list[CompanyReadings]:
        return Readings(self.publication).by_company() if self.publication else []

    @cached_property
    def draft_staleness(self) -> Staleness:
        return _out_of_date(self.draft) if self.draft else Staleness()

    @cached_property
    def submission_staleness(self) -> Staleness:
        return _out_of_date(self.submission.plan) if self.submission else Staleness()

    @cached_property
    def failed_run(self) -> Run | None:
        """The latest run, if it found no plan and nothing has changed since."""
        run = self.latest_run
        failed = run and run.status in (Run.Status.INFEASIBLE, Run.Status.NO_PLAN)
        return run if run and failed and not staleness_of(run) else None

    @cached_property
    def latest_run(self) -> Run | None:
        return Run.objects.filter(scenario__in=self.scenarios).first()

    @cached_property
    def submission(self) -> Submission | None:
        """The one that waits, or the latest if it was returned and no plan has been made since."""
        found = Submission.objects.filter(class_year=self.year, plan__run__scenario__archived=False)
        latest = found.select_related("plan__run__scenario").first()
        if latest and latest.state == Submission.State.RETURNED and latest.decided_at:
            answered = Q(created_at__gt=latest.decided_at) | Q(
                publications__published_at__gt=latest.decided_at
            )
            plans = Plan.objects.filter(answered, run__scenario__class_year=self.year)
            return None if plans.exists() else latest
        return latest if latest and latest.state == Submission.State.WAITING else None

    @cached_property
    def draft(self) -> Plan | None:
        """The latest plan, unless it was there when an approver last chose one."""
        plans = Plan.objects.filter(run__scenario__in=self.scenarios)
        if chosen := Publication.objects.filter(class_year=self.year).values("published_at")[:1]:
            plans = plans.filter(created_at__gt=chosen[0]["published_at"])
        return plans.select_related("run__scenario").first()


def _out_of_date(plan: Plan) -> Staleness:
    staleness = staleness_of(plan.run)
    return staleness if needs_repair(plan, staleness) else Staleness()


def class_states() -> list[ClassState]:
    """Graduated classes come last. Kept until anything is written, so never change them."""
    return _states_at(Event.objects.values_list("id", "at").first())


@lru_cache(maxsize=1)
def _states_at(latest_event: object) -> list[ClassState]:
    heads, published = _heads(), {each.class_year_id: each for each in current_publications()}
    classes = ClassYear.objects.order_by("graduated", "year").values_list("year", "graduated")
    return [
        ClassState(year, graduated, heads.get(year, Heads()), published.get(year))
        for year, graduated in classes
    ]


def state_of(year: int) -> ClassState:
    for state in class_states():
        if state.year == year:
            return state
    raise Http404


def _heads() -> dict[int, Heads]:
    here = Q(has_left=False)
    rows = Student.objects.order_by().values_list("class_year")
    counted = rows.annotate(
        present=Count("pk", filter=here),
        left=Count("pk", filter=~here),
        unplaced=Count("pk", filter=here & Q(company=None)),
        companies=Count("company", filter=here, distinct=True),
    )
    return {year: Heads(*counts) for year, *counts in counted}
