"""The companies under a plan: all at a glance, and a page for each."""

from collections import Counter
from dataclasses import dataclass

from django.http import Http404, HttpResponse
from django.utils.safestring import SafeString

from scenarios.access import Permission
from scenarios.files.summary import metric_label
from scenarios.pages.charts.bands import Band
from scenarios.pages.charts.rows import gauge
from scenarios.pages.plans import figures, metric_charts
from scenarios.pages.plans.status import find_plan, render_plan, status_of
from scenarios.pages.responses import PageRequest, page
from scenarios.queries.orders import company_roster
from scenarios.queries.snapshots import snapshot_problem
from solver import Audit
from solver.evaluator.figures import pairs_among
from solver.evaluator.metrics import Metric

PAPERS_FIGURE = "published_mates"  # shown only in the audit's summary tables


@dataclass(frozen=True)
class CompanyLine:
    number: int
    battalion: int
    values: list[str]
    broken: int


@dataclass(frozen=True)
class CompanyFigure:
    label: str
    before: float | None
    after: float
    limits: str
    kept: bool
    gauge: SafeString | None


@page(Permission.READ)
def companies(request: PageRequest, pk: int) -> HttpResponse:
    status = status_of(request.user, find_plan(pk))
    problem, metrics = snapshot_problem(status.plan.run), figures.leading_metrics(status.audit)
    broken = Counter(breach.company for breach in status.audit.breaches)
    lines = [
        CompanyLine(n, problem.battalion_of(n), [_figure_text(m, n) for m in metrics], broken[n])
        for n in problem.companies_in_order
    ]
    context = {
        "labels": [metric_label(metric) for metric in metrics],
        "lines": lines,
        "unplaced": any(b.redacted and not b.company for b in status.audit.breaches),
    }
    return render_plan(request, "companies", status, context)


@page(Permission.READ)
def company(request: PageRequest, pk: int, company: int) -> HttpResponse:
    status = status_of(request.user, find_plan(pk))
    problem, audit = snapshot_problem(status.plan.run), status.audit
    numbers = problem.companies_in_order
    if company not in numbers:
        raise Http404
    place = numbers.index(company)
    groups = [count for (_, new), count in audit.flows.items() if new == company]
    context = {
        "roster": company_roster(request.user, status.plan, company),
        "battalion": problem.battalion_of(company),
        "neighbours": (numbers[place - 1], numbers[(place + 1) % len(numbers)]),
        "origins": len(groups),
        "pairs": pairs_among(groups),
        "figures": _company_figures(audit, company),
        "breaches": [breach for breach in audit.breaches if breach.company == company],
    }
    return render_plan(request, "company", status, context)


def _figure_text(metric: Metric, company: int) -> str:
    value, decimals = metric.after.values.get(company), 0 if metric.key.startswith("count:") else 2
    return figures.MISSING if value is None else f"{value:z,.{decimals}f}"


def _company_figures(audit: Audit, company: int) -> list[CompanyFigure]:
    bands, found = metric_charts.bands_by_metric(audit), []
    for metric in sorted(audit.metrics, key=figures.is_head_count):
        before, after = metric.before.values.get(company), metric.after.values.get(company)
        if after is not None and metric.key != PAPERS_FIGURE:
            band = bands[metric.key].get(company, Band())
            limits = metric_charts.band_text(metric, band)
            picture = gauge(before, after, band) if limits else None
            found.append(
                CompanyFigure(metric_label(metric), before, after, limits, band.kept, picture)
            )
    return found
