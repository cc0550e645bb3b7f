"""SVG elements with their text escaped, and the scales that place values."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from django.utils.safestring import SafeString

from solver.wording import Names, number

LABELS_AT_MOST = 16
LETTER_WIDTH, LONGEST_NAME = 6.5, 12


def element(name: str, *children: str, css: str = "", **attributes: str | float) -> SafeString:
    """Children that are not elements themselves become text. `aria_label` is `aria-label`."""
    # An audit draws some 8,000 of these, and plain loops are quicker than generators.
    written, inside = f' class="{escape(css)}"' if css else "", ""
    for key, value in attributes.items():
        text = escape(value) if isinstance(value, str) else f"{value:.1f}".removesuffix(".0")
        written += f' {key.replace("_", "-")}="{text}"'
    for child in children:
        inside += child if isinstance(child, SafeString) else escape(child)
    return SafeString(f"<{name}{written}>{inside}</{name}>")


def picture(css: str, width: float, height: float, words: str, parts: Iterable[str]) -> SafeString:
    """`words` say what the picture shows, for those who cannot see it."""
    box = f"0 0 {width:.0f} {height:.0f}"
    title = element("title", words)
    return element("svg", title, *parts, css=f"chart {css}", viewBox=box, role="img")


def label(text: object, x: float, y: float, anchor: str = "middle", css: str = "") -> SafeString:
    return element("text", str(text), css=css, x=x, y=y, text_anchor=anchor)


def with_tip(tip: str, *parts: str) -> SafeString:
    return element("g", element("title", tip), *parts)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def short_name(company: int, names: Names) -> str:
    return shortened(names.name(company), LONGEST_NAME)


def company_labels(
    companies: Sequence[int], names: Names, slot: float, *most: int
) -> list[tuple[int, str]]:
    """The places along an axis that get a label, where each company has `slot` of its width."""
    if names.of_companies.keys().isdisjoint(companies):
        return [(place, str(number)) for place, number in labelled(companies, *most)]
    texts = [short_name(company, names) for company in companies]
    step = math.ceil(LETTER_WIDTH * (max(map(len, texts)) + 1) / slot)
    return list(enumerate(texts))[::step]


def labelled(companies: Sequence[int], most: int = LABELS_AT_MOST) -> list[tuple[int, int]]:
    """The place and number of as many companies as have room for a label on an axis."""
    room = most * 2 // max(2, len(str(max(companies))))
    return list(enumerate(companies))[:: math.ceil(len(companies) / room)]


@dataclass(frozen=True)
class AxisScale:
    """Maps `low` to `start` and `high` to `end`, with a tick every `step`."""

    low: float
    high: float
    step: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float) -> "AxisScale":
        """Takes in the values with a margin. Whole values get whole ticks."""
        values = list(values)
        low, high = min(values), max(values)
        whole = all(value == int(value) for value in values)
        # A scale that magnified tiny differences would make even companies look uneven.
        span = max(high - low, abs(high) / 100, 2 if whole else 0.01)
        step, middle = max(_round_step(span / 5), 1 if whole else 0), (low + high) / 2
        return cls(middle - span * 0.58, middle + span * 0.58, step, start, end)

    def __call__(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """The position and text of each round value."""
        decimals = max(0, -math.floor(math.log10(self.step)))
        steps = range(math.ceil(self.low / self.step), math.floor(self.high / self.step) + 1)
        return [(self(n * self.step), number(n * self.step, decimals)) for n in steps]


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
