"""Two wishes against each other, with a numbered point for each plan."""

from collections.abc import Sequence

from django.utils.safestring import SafeString

from scenarios.pages.charts.svg import AxisScale, element, label, picture, shortened, with_tip
from scenarios.queries.studies.trade_offs import TradeOff
from solver.wording import sentence_case

WIDTH, TOP, BOTTOM, LEFT, RIGHT = 440, 26, 226, 48, 428
LONGEST_TITLE = 70


def trade_off_chart(trade_off: TradeOff) -> SafeString:
    first, second = trade_off.parts
    values = [trade_off.own, *(point.values for point in trade_off.points)]
    across = AxisScale.around((first.shown(a) for a, _ in values), LEFT, RIGHT)
    up = AxisScale.around((second.shown(b) for _, b in values), BOTTOM, TOP)
    (own_x, own_y), *places = [(across(first.shown(a)), up(second.shown(b))) for a, b in values]
    placed = list(zip(trade_off.points, places, strict=True))
    line = " ".join(f"{x:.1f},{y:.1f}" for point, (x, y) in placed if not point.beaten)
    parts = [
        *_axes(across, up, [sentence_case(part.units[1]) for part in trade_off.parts]),
        element("polyline", css="frontier", points=line),
        with_tip("This plan", element("circle", css="own", cx=own_x, cy=own_y, r=12)),
    ]
    for n, (point, (x, y)) in enumerate(placed, 1):
        dot = element("circle", css="before" if point.beaten else "after", cx=x, cy=y, r=8)
        digit = label(n, x, y + 3.7, css="value" if point.beaten else "on-heat-4")
        parts.append(with_tip(" ".join(point.texts), dot, digit))
    words = f"{first.term.label} against {second.term.label}. The table has each point."
    return picture("chart-trade-off", WIDTH, BOTTOM + 38, words, parts)


def _axes(across: AxisScale, up: AxisScale, titles: Sequence[str]) -> list[SafeString]:
    below, above = (shortened(title, LONGEST_TITLE) for title in titles)
    xs, ys = ([tick for tick in each.ticks if tick[1][0] != "-"] for each in (across, up))
    return [
        *(element("line", css="gridline", x1=LEFT, x2=RIGHT, y1=y, y2=y) for y, _ in ys),
        *(element("line", css="gridline", x1=x, x2=x, y1=TOP, y2=BOTTOM) for x, _ in xs),
        *(label(text, LEFT - 6, y + 3.5, "end") for y, text in ys),
        *(label(text, x, BOTTOM + 15) for x, text in xs),
        label(below, (LEFT + RIGHT) / 2, BOTTOM + 33, css="axis"),
        label(above, 0, 12, "start", css="axis"),
    ]
