"""The heat map of how many students go from each old company to each new one."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from scenarios.pages.charts.svg import (
    LETTER_WIDTH,
    element,
    label,
    labelled,
    picture,
    short_name,
    with_tip,
)
from solver.wording import NUMBERED, Names

Flows = Mapping[tuple[int, int], int]

SIDE, LARGEST_CELL, SMALLEST_NUMBERED_CELL = 600, 44, 13
SHADES = 4


@dataclass(frozen=True)
class Shade:
    """A line of the legend: how many groups of old company-mates are of this size."""

    level: int
    size: str
    groups: int


@dataclass(frozen=True)
class HeatMap:
    svg: SafeString
    legend: list[Shade]
    numbered: bool


@dataclass(frozen=True)
class _Layout:
    rows: dict[int, float]
    columns: dict[int, float]
    cell: float
    names: Names


def heat_map(flows: Flows, companies: Sequence[int], names: Names = NUMBERED) -> HeatMap:
    """Only cells with students are drawn, so its size follows the class and not companies²."""
    olds = names.ordered({old for old, _ in flows})
    cell = min(SIDE / max(len(olds), len(companies)), LARGEST_CELL)
    left = 26 + 7 * max(len(short_name(old, names)) for old in olds)
    longest = LETTER_WIDTH * max(len(short_name(new, names)) for new in companies)
    upright = longest <= cell or not names.of_companies
    top = 34 if upright else 28 + longest
    layout = _Layout(
        {old: top + place * cell for place, old in enumerate(olds)},
        {new: left + place * cell for place, new in enumerate(companies)},
        cell,
        names,
    )
    width, height, largest = cell * len(companies), cell * len(olds), max(flows.values())
    numbered = cell >= SMALLEST_NUMBERED_CELL
    draw = _numbered_cells if numbered else _plain_cells
    parts = [
        element("rect", css="heat-0", x=left, y=top, width=width, height=height),
        *draw(flows, layout, largest),
        label("New company", left + width / 2, 11, css="axis"),
        element(
            "g", label("Old company", -top - height / 2, 11, css="axis"), transform="rotate(-90)"
        ),
        *_column_labels(layout, top - 6, upright),
        *(
            label(short_name(old, names), left - 5, layout.rows[old] + cell / 2 + 3.5, "end")
            for old in olds[:: math.ceil(SMALLEST_NUMBERED_CELL / cell)]
        ),
    ]
    words = (
        "Students by old and new company. "
        f"The largest group that goes from one company to the same new one has {largest:,}."
    )
    svg = picture("chart-heat", left + width + 12, top + height + 4, words, parts)
    return HeatMap(svg, _legend(flows, largest), numbered)


def _column_labels(layout: _Layout, y: float, upright: bool) -> Iterator[SafeString]:
    companies, names = list(layout.columns), layout.names
    spaced = companies[:: math.ceil(SMALLEST_NUMBERED_CELL / layout.cell)]
    for company in spaced if names.of_companies else (n for _, n in labelled(companies, 32)):
        text, x = short_name(company, names), layout.columns[company] + layout.cell / 2
        if upright:
            yield label(text, x, y)
        else:
            yield element("g", label(text, -y, x + 3.5, "start"), transform="rotate(-90)")


def _level(count: int, largest: int) -> int:
    """A student who goes alone has the lightest shade; the groups share the others."""
    return 1 if count == 1 else 2 + (count - 2) // math.ceil((largest - 1) / (SHADES - 1))


def _legend(flows: Flows, largest: int) -> list[Shade]:
    sizes: dict[int, list[int]] = defaultdict(list)
    groups = Counter(flows.values())
    for size in sorted(groups):
        sizes[_level(size, largest)].append(size)
    return [
        Shade(level, " to ".join(map(str, sorted({own[0], own[-1]}))), sum(groups[n] for n in own))
        for level, own in sizes.items()
    ]


def _numbered_cells(flows: Flows, layout: _Layout, largest: int) -> Iterator[SafeString]:
    side = layout.cell - 1
    for (old, new), count in sorted(flows.items()):
        x, y, level = layout.columns[new] + 0.5, layout.rows[old] + 0.5, _level(count, largest)
        yield with_tip(
            f"{count} from {layout.names.company(old)} to {layout.names.company(new)}",
            element("rect", css=f"heat-{level}", x=x, y=y, width=side, height=side),
            label(count, x + side / 2, y + side / 2 + 3.5, css=f"on-heat-{level}"),
        )
    for company in sorted(layout.rows.keys() & layout.columns.keys()):
        x, y = layout.columns[company] + 0.5, layout.rows[company] + 0.5
        yield element("rect", css="stay", x=x, y=y, width=side, height=side)


def _plain_cells(flows: Flows, layout: _Layout, largest: int) -> Iterator[SafeString]:
    squares: dict[int, list[str]] = defaultdict(list)
    square = f"h{layout.cell:.2f}v{layout.cell:.2f}h-{layout.cell:.2f}z"
    for (old, new), count in flows.items():
        corner = f"M{layout.columns[new]:.1f} {layout.rows[old]:.1f}"
        squares[_level(count, largest)].append(corner + square)
    for level, own in sorted(squares.items()):
        yield element("path", css=f"heat-{level}", d="".join(own))
