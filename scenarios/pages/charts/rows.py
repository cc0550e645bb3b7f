"""Charts with a row for each plan or company: spreads, ranges, and a figure within its limits."""

from collections.abc import Collection, Mapping

from django.utils.safestring import SafeString

from scenarios.pages.charts.bands import Band, cross
from scenarios.pages.charts.svg import AxisScale, element, label, picture, shortened
from solver.evaluator.evenness import Evenness, Span
from solver.wording import number

WIDTH, ROW, NAME_LENGTH = 380, 42, 52
GAUGE_WIDTH, GAUGE_HEIGHT = 160, 16
RANGES_WIDTH, RANGES_HEIGHT, LEAST_BAR = 110, 16, 3


def spread_chart(title: str, rows: Mapping[str, Collection[float]]) -> SafeString:
    """A dot for each company: the tighter a row's dots, the more alike its companies."""
    scale = AxisScale.around((value for values in rows.values() for value in values), 4, WIDTH - 4)
    bottom, said = len(rows) * ROW, []
    parts = [label(text, x, bottom + 12) for x, text in scale.ticks]
    for place, (name, values) in enumerate(rows.items()):
        y = place * ROW + 22
        parts.append(label(shortened(name, NAME_LENGTH), 0, y - 11, "start"))
        parts.append(element("line", css="gridline", x1=0, x2=WIDTH, y1=y, y2=y))
        parts += [
            element("line", css="gridline", x1=x, x2=x, y1=y - 6, y2=y + 6) for x, _ in scale.ticks
        ]
        parts += [element("circle", css="after faint", cx=scale(v), cy=y, r=4) for v in values]
        said.append(f"{name}: {number(min(values))} to {number(max(values))}")
    return picture("chart-rows", WIDTH, bottom + 16, f"{title}. {'; '.join(said)}.", parts)


def range_bars(line: Evenness, reach: float, words: str) -> SafeString:
    """From the lowest company to the highest: today above, the plan below, the best behind them.

    The best is in the middle, and each edge is `reach` away from it.
    """
    middle = (line.best.low + line.best.high) / 2
    scale = AxisScale(middle - reach, middle + reach, 1, LEAST_BAR, RANGES_WIDTH - LEAST_BAR)

    def bar(css: str, span: Span, y: float, height: float) -> SafeString:
        width = scale(span.high) - scale(span.low) + LEAST_BAR
        x = scale(span.low) - LEAST_BAR / 2
        return element("rect", css=css, x=x, y=y, width=width, height=height)

    parts = [bar("best", line.best, 0, RANGES_HEIGHT)]
    if line.today:
        parts.append(bar("before", line.today, 2.5, 4))
    parts.append(bar("worse" if line.less_even_than_today else "after", line.plan, 9, 5))
    return picture("chart-ranges", RANGES_WIDTH, RANGES_HEIGHT, words, parts)


def gauge(before: float | None, after: float, band: Band) -> SafeString:
    """One company's figure within its limits, small enough for a table's cell."""
    known = (value for value in (before, after, band.low, band.high) if value is not None)
    scale, y = AxisScale.around(known, 0, GAUGE_WIDTH), GAUGE_HEIGHT / 2
    left = 0 if band.low is None else scale(band.low)
    right = GAUGE_WIDTH if band.high is None else scale(band.high)
    ends = [scale(end) for end in (band.low, band.high) if end is not None]
    parts = [
        element("rect", css="band", x=left, y=1, width=max(right - left, 0), height=2 * y - 2),
        element("line", css="gridline", x1=0, x2=GAUGE_WIDTH, y1=y, y2=y),
        *(element("line", css="limit", x1=x, x2=x, y1=0, y2=GAUGE_HEIGHT) for x in ends),
    ]
    if before is not None:
        parts.append(element("circle", css="before", cx=scale(before), cy=y, r=3.6))
    dot = element("circle", css="after", cx=scale(after), cy=y, r=3.6)
    parts.append(dot if band.kept else cross(scale(after), y))
    words = f"{number(after)}, {'within' if band.kept else 'outside'} the limits"
    return picture("chart-gauge", GAUGE_WIDTH, GAUGE_HEIGHT, words, parts)
