"""A column for each company, made of the classes that share it."""

from collections.abc import Mapping, Sequence

from django.utils.safestring import SafeString

from scenarios.pages.charts.svg import AxisScale, company_labels, element, label, picture, with_tip
from solver.wording import NUMBERED, Names, sentence_case

WIDTH, TOP, BOTTOM, LEFT = 1000, 8, 200, 36
SHADES = 4


def shade_of(place: int) -> int:
    """Dark and light take turns, so that neighbours differ in grey as well."""
    return (4, 2, 3, 1)[place % SHADES]


def stack_chart(
    classes: Sequence[str], columns: Mapping[int, Sequence[int]], names: Names = NUMBERED
) -> SafeString:
    """`columns` holds each company's head count of every one of `classes`, from the bottom up."""
    totals = [sum(counts) for counts in columns.values()]
    fitted = AxisScale.around([0, *totals], BOTTOM, TOP)
    scale, slot = AxisScale(0, fitted.high, fitted.step, BOTTOM, TOP), (WIDTH - LEFT) / len(columns)
    parts = [
        *(element("line", css="gridline", x1=LEFT, x2=WIDTH, y1=y, y2=y) for y, _ in scale.ticks),
        *(label(text, LEFT - 6, y + 3.5, "end") for y, text in scale.ticks),
        *(
            label(text, LEFT + (i + 0.5) * slot, BOTTOM + 15)
            for i, text in company_labels(list(columns), names, slot, 40)
        ),
        label("Company", (LEFT + WIDTH) / 2, BOTTOM + 31),
    ]
    for place, (company, counts) in enumerate(columns.items()):
        said = ", ".join(f"{name}: {count}" for name, count in zip(classes, counts, strict=True))
        blocks = _blocks(counts, scale, LEFT + (place + 0.14) * slot, slot * 0.72)
        parts.append(with_tip(f"{sentence_case(names.company(company))}. {said}", *blocks))
    words = f"Students of all classes in each company: from {min(totals)} to {max(totals)}."
    return picture("chart-stack", WIDTH, BOTTOM + 36, words, parts)


def _blocks(counts: Sequence[int], scale: AxisScale, x: float, width: float) -> list[SafeString]:
    blocks, below = [], 0
    for place, count in enumerate(counts):
        y, css = scale(below + count), f"heat-{shade_of(place)}"
        blocks.append(element("rect", css=css, x=x, y=y, width=width, height=scale(below) - y))
        below += count
    return blocks
