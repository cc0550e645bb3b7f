"""How even the companies are, in the words that staff read."""

import math
from collections.abc import Iterable

from solver.columns import Subject
from solver.evaluator.evenness import Evenness, Span
from solver.spreads import FIFTHS
from solver.wording import group_name, score_name, sentence_case


def span_text(line: Evenness, span: Span | None, joint: str = " to ") -> str:
    """As in "8 to 10", or "9" where all companies are alike."""
    if span is None:
        return ""
    ends = (figure_text(line, end) for end in (span.low, span.high))
    return joint.join(dict.fromkeys(ends))


def figure_text(line: Evenness, figure: float) -> str:
    return f"{figure:z,.{_decimals(line)}f}"


def _decimals(line: Evenness) -> int:
    """Enough to show a difference that matters: 552.6 for a rank, 3.215 for a grade average."""
    if line.kind != "average":
        return 0
    return max(1, math.ceil(-math.log10(line.tolerance))) if line.tolerance else 2


def change_text(line: Evenness) -> str:
    """As in "Students with gender F: 7 to 13 in a company, against 8 to 10 today"."""
    where = "" if line.kind == "average" else " in a company"
    plan, today = span_text(line, line.plan), span_text(line, line.today)
    return f"{sentence_case(line.label)}: {plan}{where}, against {today} today."


def short_name(line: Evenness) -> str:
    """The line's name under the heading of its column: "F", "Football", "Lowest fifth"."""
    if line.kind == "fifth":
        return sentence_case(next(fifth for fifth in FIFTHS if line.label.startswith(fifth)))
    value = Subject.parse(line.key).value if line.kind == "group" else None
    return value or sentence_case(line.label)


def column_name(line: Evenness) -> str:
    """What the line is about, to stand inside a sentence: "gender", "AOM", "SAPR guides"."""
    if line.kind == "size":
        return "company size"
    if line.column == "sport":
        return "sports"
    is_flag = line.kind == "group" and Subject.parse(line.key).value is None
    return group_name(line.key) if is_flag else score_name(line.column)


def by_column(lines: Iterable[Evenness]) -> dict[str, list[Evenness]]:
    found: dict[str, list[Evenness]] = {}
    for line in lines:
        found.setdefault(column_name(line), []).append(line)
    return found
