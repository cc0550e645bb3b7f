"""What a move does to pairs, to the evenness of each group, and to wishes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from scenarios.files.evenness import span_text
from scenarios.queries.board.openings import Board
from solver.evaluator.adjust import Preview
from solver.evaluator.evenness import Evenness
from solver.terms.base import PlanView
from solver.wording import number, sentence_case

Trend = Literal["worse", "better", "same"]


@dataclass(frozen=True)
class Effect:
    label: str
    before: str
    after: str
    trend: Trend


def effects_of(board: Board, preview: Preview) -> list[Effect]:
    """The pairs, and whatever else changes by enough to matter. The worse come first."""
    view = PlanView(board.screen.problem, {**board.screen.plan, **preview.changes})
    before, after = preview.pairs_before, preview.pairs_after
    pairs = Effect(
        "Pairs of old company-mates", number(before), number(after), _trend(before - after)
    )
    others = [
        *_on_wishes(board, view),
        *_on_evenness(board.evenness, board.evenness_of(view.members)),
    ]
    return [pairs, *sorted(others, key=lambda effect: effect.trend != "worse")]


def _on_evenness(before: Mapping[str, Evenness], after: Mapping[str, Evenness]) -> Iterator[Effect]:
    for key, line in after.items():
        gain = before[key].plan.gap - line.plan.gap
        if abs(gain) > line.tolerance and (line.uneven or before[key].uneven):
            label = "Company size" if line.kind == "size" else sentence_case(line.label)
            old, new = (span_text(line, each.plan) for each in (before[key], line))
            yield Effect(label, old, new, _trend(gain))


def _on_wishes(board: Board, view: PlanView) -> Iterator[Effect]:
    now = PlanView(board.screen.problem, board.screen.plan)
    for part in board.wishes:
        before, after = part.term.value(now), part.term.value(view)
        if part.matters(abs(gain := part.gain(before, after))):
            label = sentence_case(part.units[1])
            yield Effect(label, number(part.shown(before)), number(part.shown(after)), _trend(gain))


def _trend(gain: float) -> Trend:
    return "same" if not gain else "better" if gain > 0 else "worse"
