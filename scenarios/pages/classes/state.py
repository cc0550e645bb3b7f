"""Where each class stands on the way from a roster to a published plan."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Count, Max, Q

from scenarios.models import ClassYear, Plan, Publication, Scenario, Student
from scenarios.queries.publications import current_publications
from scenarios.queries.signoff import needs_repair
from scenarios.queries.staleness import Staleness, staleness_by_run


@dataclass(frozen=True)
class Heads:
    present: int = 0
    left: int = 0
    unplaced: int = 0
    companies: int = 0


@dataclass(frozen=True)
class ClassState:
    """`latest_scenario` and `plan_to_review` are ids.

    `staleness` is that of the published plan, if it needs a repair.
    """

    year: int
    graduated: bool
    heads: Heads
    scenarios: int
    latest_scenario: int | None
    plan_to_review: int | None
    publication: Publication | None
    staleness: Staleness


def class_states() -> list[ClassState]:
    """Graduated classes come last."""
    heads = _heads()
    scenarios = Scenario.objects.filter(archived=False).order_by().values_list("class_year")
    counts = dict(scenarios.annotate(Count("pk")))
    latest = dict(scenarios.annotate(Max("pk")))
    published = {each.class_year_id: each for each in current_publications()}
    plans = _plans_to_review(published.values())
    stale = _to_repair([each.plan for each in published.values()])
    return [
        ClassState(
            year,
            graduated,
            heads.get(year, Heads()),
            counts.get(year, 0),
            latest.get(year),
            plans.get(year),
            published.get(year),
            stale[year] if year in stale and not graduated else Staleness(),
        )
        for year, graduated in ClassYear.objects.order_by("graduated", "year").values_list(
            "year", "graduated"
        )
    ]


def _to_repair(plans: list[Plan]) -> dict[int, Staleness]:
    """By class."""
    watched = [plan for plan in plans if not plan.run.scenario.archived]
    stale = staleness_by_run(plan.run for plan in watched) if watched else {}
    return {
        plan.run.scenario.class_year_id: stale[plan.run_id]
        for plan in watched
        if needs_repair(plan, stale[plan.run_id])
    }


def _plans_to_review(publications: Iterable[Publication]) -> dict[int, int]:
    """Each class's latest plan, leaving out those that were there when one was chosen."""
    plans = Plan.objects.filter(run__scenario__archived=False).order_by()
    for each in publications:
        year = each.class_year_id
        plans = plans.exclude(run__scenario__class_year=year, created_at__lte=each.published_at)
    return dict(plans.values_list("run__scenario__class_year").annotate(Max("pk")))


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
