"""An audit's headline figures and summary table, for a terminal or a workbook."""

from dataclasses import astuple
from typing import NamedTuple

from solver.evaluator.audit import Audit
from solver.evaluator.metrics import Metric

STATISTICS = ("Minimum", "Maximum", "Average", "Std. dev.", "Median")


class SummaryRow(NamedTuple):
    """One line of the paper's tables: a figure's statistics over the companies."""

    label: str
    when: str
    statistics: tuple[float, ...]


def headline(audit: Audit) -> dict[str, int]:
    figures = {"Students": audit.students}
    if audit.flows:
        figures["Students who stay in their company"] = audit.stayers
        figures["Pairs of old company-mates, before"] = audit.pairs_before
        figures["Pairs of old company-mates, after"] = audit.pairs
    return figures


def metric_label(metric: Metric) -> str:
    with_unit = metric.unit and metric.unit not in metric.label
    return f"{metric.label} ({metric.unit})" if with_unit else metric.label


def summary_rows(metrics: list[Metric]) -> list[SummaryRow]:
    return [
        SummaryRow(metric_label(metric), when, astuple(summary))
        for metric in metrics
        for when, series in (("before", metric.before), ("after", metric.after))
        if (summary := series.summary)
    ]
