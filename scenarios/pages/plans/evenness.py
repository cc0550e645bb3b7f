"""The audit's leading picture of all groups and scores, and each score's distribution."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from scenarios.files.evenness import by_column, short_name, span_text
from scenarios.pages.charts.rows import range_bars
from solver import Audit
from solver.evaluator.evenness import Evenness
from solver.wording import sentence_case

DASH = "\N{EN DASH}"


@dataclass(frozen=True)
class RangeRow:
    name: str
    today: str
    plan: str
    best: str
    less_even: bool
    svg: SafeString


@dataclass(frozen=True)
class Panel:
    title: str
    rows: list[RangeRow]


@dataclass(frozen=True)
class Distribution:
    """A score's fifths, then its unknowns: each a name, and a table cell for each company."""

    title: str
    rows: list[tuple[str, SafeString]]
    unknown: int


def panels(audit: Audit) -> list[Panel]:
    """Head counts share one scale. Each average has its own."""
    averages = [line for line in audit.evenness if line.kind == "average"]
    counts = [line for line in audit.evenness if line.kind != "average"]
    reach, columns = max(map(_reach, counts)), by_column(counts)
    titled = {
        "Average scores": averages,
        "Size and single groups": [lines[0] for lines in columns.values() if len(lines) == 1],
    }
    for name, lines in columns.items():
        if len(lines) > 1:
            titled[sentence_case(name) + ", by fifths" * (lines[0].kind == "fifth")] = lines
    return [
        Panel(title, [_row(line, reach, alone=title == "Size and single groups") for line in lines])
        for title, lines in titled.items()
        if lines
    ]


def _reach(line: Evenness) -> float:
    middle, spans = (
        (line.best.low + line.best.high) / 2,
        filter(None, (line.today, line.plan, line.best)),
    )
    return max(max(span.high - middle, middle - span.low) for span in spans)


def _row(line: Evenness, reach: float, alone: bool) -> RangeRow:
    if line.kind == "average":
        # A scale that magnified what does not matter would make even companies look uneven.
        reach = max(_reach(line), 10 * line.tolerance)
    today, plan, best = (span_text(line, span, DASH) for span in (line.today, line.plan, line.best))
    label = sentence_case(line.label)
    svg = range_bars(line, reach or 1, f"{label}: {span_text(line, line.plan)}")
    name = label if alone else short_name(line).removeprefix("Average " * (line.kind == "average"))
    return RangeRow(name, today, plan, best, line.less_even_than_today, svg)


def distributions(audit: Audit, companies: Sequence[int]) -> list[Distribution]:
    found = []
    for name, (average, *fifths) in by_column(audit.evenness).items():
        if average.kind == "average":
            rows = [(short_name(line), _cells(line, companies, line.uneven)) for line in fifths]
            if unknown := sum(average.counts.values()):
                rows.append(("Unknown", _cells(average, companies, ())))
            found.append(Distribution(sentence_case(name), rows, unknown))
    return found


def _cells(line: Evenness, companies: Sequence[int], marked: Sequence[int]) -> SafeString:
    """Holds numbers only, so nothing in it needs escaping."""
    plain, off = "<td>{}</td>", '<td class="slack-tight"><strong>{}</strong></td>'
    return SafeString(
        "".join((off if c in marked else plain).format(line.counts[c]) for c in companies)
    )
