"""An audit's headline figures and summary tables, ready for a page."""

from dataclasses import astuple, dataclass

from scenarios.files.evenness import span_text
from scenarios.files.summary import metric_label
from solver import Audit
from solver.evaluator.metrics import Metric, Series
from solver.wording import number, sentence_case

MISSING = "\N{EN DASH}"
SCORES_IN_HEADLINES = 3
PAPER_STATISTICS = ("Minimum", "Maximum", "Average", "Standard deviation", "Median")


@dataclass(frozen=True)
class Headline:
    label: str
    figure: str
    note: str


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
    if audit.flows:
        note += f"; {audit.stayers:,} not moved" if audit.stayers else "; everyone moves"
    found = [Headline("Students placed", f"{audit.students:,}", note)]
    if audit.flows:
        note = f"Today {audit.pairs_before:,}"
        found.append(Headline("Pairs of old company-mates", f"{audit.pairs:,}", note))
    averages = [line for line in audit.evenness if line.kind == "average" and line.asked]
    for line in averages[:SCORES_IN_HEADLINES]:
        note = f"Today {span_text(line, line.today)}" if line.today else "Lowest to highest company"
        found.append(Headline(sentence_case(line.label), span_text(line, line.plan), note))
    return found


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
