"""One figure of every company, before and after, against the band that the rules allow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from django.utils.safestring import SafeString

from scenarios.pages.charts.svg import AxisScale, company_labels, element, label, picture, with_tip
from solver.evaluator.metrics import Metric
from solver.wording import NUMBERED, Names, number, sentence_case

WIDTH, HEIGHT, TOP, BOTTOM, RIGHT = 380, 172, 6, 140, 376
TIPS_AT_MOST = 60


@dataclass(frozen=True)
class Band:
    """What the rules allow one company, and whether the evaluator finds it within that."""

    low: float | None = None
    high: float | None = None
    kept: bool = True


def band_chart(
    metric: Metric, companies: Sequence[int], bands: Mapping[int, Band], names: Names = NUMBERED
) -> SafeString:
    values = [*metric.before.values.values(), *metric.after.values.values()]
    scale = AxisScale.around([*values, *_nearby_limits(values, bands)], BOTTOM, TOP)
    left = 10 + 6 * max((len(text) for _, text in scale.ticks), default=0)
    slot = (RIGHT - left) / len(companies)
    parts = [
        *_bands(companies, bands, scale, left, slot),
        *(element("line", css="gridline", x1=left, x2=RIGHT, y1=y, y2=y) for y, _ in scale.ticks),
        *(label(text, left - 5, y + 3.5, "end") for y, text in scale.ticks),
        *(
            label(text, left + (place + 0.5) * slot, BOTTOM + 14)
            for place, text in company_labels(companies, names, slot)
        ),
        label("Company", (left + RIGHT) / 2, HEIGHT - 3),
        *(
            _company(
                metric, n, names, bands.get(n, Band()), scale, left + (place + 0.5) * slot, slot
            )
            for place, n in enumerate(companies)
        ),
    ]
    return picture("chart-band", WIDTH, HEIGHT, _in_words(metric, bands, names), parts)


def _nearby_limits(values: list[float], bands: Mapping[int, Band]) -> set[float]:
    """A limit that is far away stays off the chart, or it would flatten the companies."""
    low, high = min(values), max(values)
    reach = 4 * max(high - low, abs(high) / 20, 1)
    limits = {end for band in bands.values() for end in (band.low, band.high) if end is not None}
    return {limit for limit in limits if low - reach <= limit <= high + reach}


def _bands(
    companies: Sequence[int], bands: Mapping[int, Band], scale: AxisScale, left: float, slot: float
) -> Iterator[SafeString]:
    x = left
    each = (bands.get(company, Band()) for company in companies)
    for (low, high), alike in groupby(each, key=lambda band: (band.low, band.high)):
        width = slot * len(list(alike))
        if (low, high) != (None, None):
            top = TOP if high is None else scale(high)
            bottom = BOTTOM if low is None else scale(low)
            yield element("rect", css="band", x=x, y=top, width=width, height=max(bottom - top, 0))
        for end in {low, high}:
            if end is not None and scale.low <= end <= scale.high:
                yield element("line", css="limit", x1=x, x2=x + width, y1=scale(end), y2=scale(end))
        x += width


def _company(
    metric: Metric, company: int, names: Names, band: Band, scale: AxisScale, x: float, slot: float
) -> SafeString:
    before, after = metric.before.values.get(company), metric.after.values.get(company)
    radius, roomy = min(max(slot * 0.28, 1.3), 3.6), slot >= WIDTH / TIPS_AT_MOST
    marks, said = [], []
    if roomy and before is not None and after is not None:
        marks.append(element("line", css="step", x1=x, x2=x, y1=scale(before), y2=scale(after)))
    if before is not None:
        marks.append(element("circle", css="before", cx=x, cy=scale(before), r=radius))
        said.append(f"{number(before)} before")
    if after is not None:
        dot = element("circle", css="after", cx=x, cy=scale(after), r=radius)
        marks.append(dot if band.kept else cross(x, scale(after)))
        said.append(f"{number(after)} after")
    if not roomy:
        return SafeString("".join(marks))
    return with_tip(
        f"{sentence_case(names.company(company))}: {', '.join(said) or 'no figure'}", *marks
    )


def cross(x: float, y: float) -> SafeString:
    return element("path", css="broken", d=f"M{x - 4:.1f} {y - 4:.1f}l8 8m0-8l-8 8")


def _in_words(metric: Metric, bands: Mapping[int, Band], names: Names) -> str:
    words = f"{metric.label}, by company."
    for when, series in (("Before", metric.before), ("After", metric.after)):
        if values := series.values.values():
            words += f" {when}: {number(min(values))} to {number(max(values))}."
    if outside := [company for company, band in bands.items() if not band.kept]:
        words += f" Outside the limits: {names.companies(outside)}."
    return words
