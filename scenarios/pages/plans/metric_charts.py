"""A chart of each figure in an audit, against the band that the rules allow."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from scenarios.files.summary import metric_label
from scenarios.pages.charts.bands import Band, band_chart
from scenarios.pages.plans.figures import range_text
from solver import Audit, Rule
from solver.evaluator.metrics import Metric
from solver.wording import Names, limits_text, rule_label

Bands = dict[int, Band]
"""By company."""


@dataclass(frozen=True)
class Chart:
    label: str
    limits: str
    before: str
    after: str
    outside: int
    svg: SafeString


def bands_by_metric(audit: Audit) -> dict[str, Bands]:
    """By the metric's key. Where two rules limit one figure, a company has their overlap."""
    keys = {metric.label.casefold(): metric.key for metric in audit.metrics}
    found: dict[str, Bands] = defaultdict(dict)
    for check in audit.checks:
        rule = check.limit.rule
        bands = found[keys.get(rule_label(rule).casefold(), "")]
        own = {kept: Band(rule.min, rule.max, kept) for kept in (True, False)}
        for company, cell in check.cells.items():
            band = own[cell.kept]
            bands[company] = _overlap(bands[company], band) if company in bands else band
    return found


def _overlap(first: Band, second: Band) -> Band:
    lows = [low for low in (first.low, second.low) if low is not None]
    highs = [high for high in (first.high, second.high) if high is not None]
    return Band(max(lows, default=None), min(highs, default=None), first.kept and second.kept)


def band_text(metric: Metric, band: Band) -> str:
    if band.low is None and band.high is None:
        return ""
    return limits_text(Rule("share" if metric.unit == "%" else "count", "", band.low, band.high))


def charts(audit: Audit, metrics: Sequence[Metric]) -> list[Chart]:
    bands = bands_by_metric(audit)
    return [
        chart(metric, bands[metric.key], audit.names) for metric in metrics if metric.after.values
    ]


def chart(metric: Metric, bands: Bands, names: Names) -> Chart:
    companies = names.ordered(metric.before.values.keys() | metric.after.values.keys())
    alike = {(band.low, band.high) for band in bands.values()}
    limits = band_text(metric, next(iter(bands.values()))) if len(alike) == 1 else "by company"
    if len(alike) == 1 and not bands.keys() >= metric.after.values.keys():
        limits += " where shaded"
    return Chart(
        metric_label(metric),
        limits if bands else "",
        range_text(metric.before),
        range_text(metric.after),
        sum(not band.kept for band in bands.values()),
        band_chart(metric, companies, bands, names),
    )
