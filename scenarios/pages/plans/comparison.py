"""Several plans' figures side by side, as charts and as a table."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from scenarios.files.summary import metric_label
from scenarios.pages.charts.rows import bar_chart, spread_chart
from scenarios.pages.plans.figures import MISSING, fine, is_head_count, mate_share, range_text
from scenarios.pages.plans.status import PlanStatus
from solver import Audit
from solver.evaluator.metrics import Metric
from solver.wording import number, score_name


@dataclass(frozen=True)
class ComparedRow:
    """Each cell is a plan's figure, and whether no other plan's is better."""

    label: str
    cells: list[tuple[str, bool]]


@dataclass(frozen=True)
class ComparedChart:
    title: str
    hint: str
    svg: SafeString


def comparison_charts(columns: Sequence[PlanStatus]) -> list[ComparedChart]:
    audits = {f"{each.plan}: {each.goal.title}": each.audit for each in columns}
    charts = []
    if pairs := {name: audit.pairs for name, audit in audits.items() if audit.flows}:
        title = "Pairs of old company-mates"
        charts.append(ComparedChart(title, "Shorter is better.", bar_chart(title, pairs)))
    for score in _scores(list(audits.values())):
        title, key = f"Average {score_name(score)}", f"average:{score}".casefold()
        metrics = {name: _metrics(audit).get(key) for name, audit in audits.items()}
        rows = {name: m.after.values.values() for name, m in metrics.items() if m}
        hint = "A dot for each company. Closer together is better."
        charts.append(ComparedChart(title, hint, spread_chart(title, rows)))
    return charts


def comparison_table(columns: Sequence[PlanStatus], ranges: bool = True) -> list[ComparedRow]:
    audits = [each.audit for each in columns]
    return [*_judged_rows(audits), *(_range_rows(audits) if ranges else ())]


def _judged_rows(audits: Sequence[Audit]) -> Iterator[ComparedRow]:
    if any(audit.flows for audit in audits):
        yield _least(
            "Students still in their company", [a.stayers if a.flows else None for a in audits]
        )
        yield _least("Pairs of old company-mates", [a.pairs if a.flows else None for a in audits])
        shares = [mate_share(audit) if audit.flows else None for audit in audits]
        yield _least("Students with an old company-mate", shares, "{:.0f}%".format)
    for score in _scores(audits):
        spreads = [a.balance[score].sd_of_averages if score in a.balance else None for a in audits]
        yield _least(f"Spread of {score_name(score)} between companies", spreads, fine)


def _range_rows(audits: Sequence[Audit]) -> Iterator[ComparedRow]:
    by_key = [_metrics(audit) for audit in audits]
    metrics = (m for audit in audits for m in audit.metrics if not is_head_count(m))
    shown = {metric.key: metric for metric in metrics if not metric.key.endswith("mates")}
    for key, metric in shown.items():
        texts = (range_text(each[key].after) if key in each else "" for each in by_key)
        yield ComparedRow(metric_label(metric), [(text or MISSING, False) for text in texts])


def _least(
    label: str, values: Sequence[float | None], written: Callable[[float], str] = number
) -> ComparedRow:
    """Figures that read alike count as alike, and where all do none is marked."""
    texts = [MISSING if value is None else written(value) for value in values]
    best = written(min(value for value in values if value is not None))
    differ = len(set(texts) - {MISSING}) > 1
    return ComparedRow(label, [(text, differ and text == best) for text in texts])


def _scores(audits: Sequence[Audit]) -> list[str]:
    return list(dict.fromkeys(score for audit in audits for score in audit.balance))


def _metrics(audit: Audit) -> Mapping[str, Metric]:
    return {metric.key: metric for metric in audit.metrics}
