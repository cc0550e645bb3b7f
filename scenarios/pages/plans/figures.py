"""An audit's headline figures and summary tables, ready for a page."""

from dataclasses import astuple, dataclass

from scenarios.files.summary import metric_label
from solver import Audit
from solver.evaluator.metrics import Metric, Series
from solver.wording import number, score_name

MISSING = "\N{EN DASH}"
PAPER_STATISTICS = ("Minimum", "Maximum", "Average", "Standard deviation", "Median")


@dataclass(frozen=True)
class Headline:
    label: str
    after: str
    before: str = ""
    note: str = ""


@dataclass(frozen=True)
class SummaryTable:
    """As the paper lays it out: a column for each figure, and a row for each statistic."""

    title: str
    columns: list[str]
    rows: list[tuple[str, list[str]]]


def fine(value: float) -> str:
    """Enough decimals that a small figure does not read as nought."""
    if 1e-9 < value < 0.001:
        return "under 0.001"
    return number(value, 1 if abs(value) >= 10 else 2 if abs(value) >= 0.1 else 3)


def range_text(series: Series, unit: str = "") -> str:
    if not series.values:
        return ""
    ends = (min(series.values.values()), max(series.values.values()))
    text = " to ".join(dict.fromkeys(number(end) for end in ends))
    return text + unit


def headlines(audit: Audit) -> list[Headline]:
    sizes = audit.metrics[0].after
    note = f"{range_text(sizes)} in each of {len(sizes.values)} companies"
    found = [Headline("Students placed", f"{audit.students:,}", note=note)]
    if audit.flows:
        mates = f"{audit.students_with_mate:,} students ({mate_share(audit):.0f}%) have one"
        found += [
            Headline(
                "Still in their company", f"{audit.stayers:,}", f"{sum(audit.flows.values()):,}"
            ),
            Headline(
                "Pairs of old company-mates", f"{audit.pairs:,}", f"{audit.pairs_before:,}", mates
            ),
        ]
    for score, after in audit.balance.items():
        before = audit.balance_before.get(score)
        found.append(
            Headline(
                f"Spread of {score_name(score)}",
                fine(after.sd_of_averages),
                fine(before.sd_of_averages) if before else "",
                "Standard deviation of company averages",
            )
        )
    return found


def mate_share(audit: Audit) -> float:
    return 100 * audit.students_with_mate / audit.students


def is_head_count(metric: Metric) -> bool:
    """The many small groups, such as teams, as against the few figures that lead the audit."""
    return metric.key.startswith("count:") and metric.key != "count:students"


def leading_metrics(audit: Audit) -> list[Metric]:
    apart = ("hometown", "mates", "published_mates")
    return [m for m in audit.metrics if not is_head_count(m) and m.key not in apart]


def summary_tables(audit: Audit) -> list[SummaryTable]:
    metrics = [metric for metric in audit.metrics if not is_head_count(metric)]
    sides = {
        "Before: the old companies": [metric.before.summary for metric in metrics],
        "After: under this plan": [metric.after.summary for metric in metrics],
    }
    tables = []
    for title, summaries in sides.items():
        columns = [[f"{v:z,.2f}" for v in astuple(s)] if s else [MISSING] * 5 for s in summaries]
        rows = list(zip(PAPER_STATISTICS, map(list, zip(*columns, strict=True)), strict=True))
        if any(summaries):
            tables.append(SummaryTable(title, [metric_label(m) for m in metrics], rows))
    return tables
