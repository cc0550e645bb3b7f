"""The parts of a run's goal, and amounts of them in words."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from scenarios.models import Run, Study
from solver import Options, Problem
from solver.columns import fold
from solver.evaluator.evenness import NEGLIGIBLE
from solver.goals import stages_of
from solver.result import WishResult
from solver.terms.base import Term, counted
from solver.terms.even_scores import EvenAverage
from solver.terms.wished_rule import WishedRule
from solver.wording import number

# In students' worth (see `Term.per_student`): less than this is not worth a sentence.
NOTICEABLE = 0.5
MOST_SECONDS = 60
UNITS = {
    "fresh_faces": ("pair of old company-mates", "pairs of old company-mates"),
    "requests": ("request met", "requests met"),
    "a_friend_each": ("student without a friend", "students without a friend"),
    "choices": ("place down the lists of choices", "places down the lists of choices"),
    "few_moves": ("move", "moves"),
    "few_changes": ("move", "moves"),
    "few_stayers": ("student left in their company", "students left in their company"),
    "varied_homes": ("mile between home towns", "miles between home towns"),
}

Outcome = dict[str, WishResult]
"""How a plan does, by the key of each part."""


@dataclass(frozen=True)
class GoalPart:
    """A term that decides between plans. `stage` is its place in the order of priorities."""

    term: Term
    stage: int
    weight: float
    from_goal: bool

    @property
    def key(self) -> str:
        index = self.term.index if isinstance(self.term, WishedRule) else None
        return part_key(self.term.kind, self.term.of, index)

    def gain(self, before: float, after: float) -> float:
        return self.term.sense * (before - after)

    def matters(self, gain: float) -> bool:
        term = self.term
        if isinstance(term, EvenAverage) and term.averaged:
            # The usual gap between two companies is less than half of the widest.
            return self.shown(gain) > NEGLIGIBLE / 2 * self._deviation
        return gain > 0 if term.whole else gain * term.per_student() >= NOTICEABLE

    @cached_property
    def _deviation(self) -> float:
        score = cast(EvenAverage, self.term).score
        return float(np.std(np.fromiter(score.units.values(), float))) / score.scale

    def shown(self, value: float) -> float:
        """A sum of gaps means little to staff, so it becomes the gap between two companies."""
        companies = len(self.term.problem.companies)
        is_sum = isinstance(self.term, EvenAverage) and not self.term.by_range
        return value / max(1, companies * (companies - 1) // 2) if is_sum else value

    @property
    def units(self) -> tuple[str, str]:
        """For one, and for several."""
        term = self.term
        if isinstance(term, EvenAverage):
            rest = f"between companies in “{term.label}”"
            return f"point {rest}", f"points {rest}"
        noun = "student" if isinstance(term, WishedRule) else "point"
        missed = f"short of “{term.label}”"
        return UNITS.get(term.kind, (f"{noun} {missed}", f"{noun}s {missed}"))

    def amount(self, value: float) -> str:
        shown = self.shown(value)
        if 0 < shown < 0.1:
            return f"{number(shown, 4)} {self.units[1]}"
        return counted(shown, *self.units)


def part_key(kind: str, of: str | None, rule: int | None) -> str:
    if rule is not None:
        return f"rule:{rule}"
    return f"{kind}:{fold(of)}" if of else kind


def goal_parts(problem: Problem, options: Options) -> list[GoalPart]:
    """Confidential: see `shown_parts`."""
    return [
        GoalPart(term, place, weight, stage.from_goal)
        for place, stage in enumerate(stages_of(problem.blinded(), options))
        for term, weight in stage.weighted
        if stage.decisive and not term.lacks()
    ]


def shown_parts(parts: Iterable[GoalPart], confidential: bool) -> list[GoalPart]:
    return [part for part in parts if confidential or not part.term.confidential]


def outcome_of(terms: Iterable[WishResult]) -> Outcome:
    return {part_key(each.kind, each.of, each.rule): each for each in terms}


def side_runs(study: Study) -> dict[str, Run]:
    """Confidential. By their question."""
    found = Run.with_side_runs.filter(study=study).defer("log").order_by("pk")
    return {run.question: run for run in found}


def seconds_each(run: Run) -> float:
    """The time limit of a side run."""
    return min(run.time_limit, MOST_SECONDS)
