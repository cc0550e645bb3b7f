"""When a difference between two runs is a cost, and when it may be only the luck of the search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from scenarios.queries.studies.parts import GoalPart, Outcome

Certainty = Literal["exact", "at least", "about"]

REPEATS = 3
# An unproven gain counts if it is this many times what the repeats differ by, and more than 2.
TIMES_THE_NOISE, LEAST_NOISE = 3, 2 / 3


@dataclass(frozen=True)
class Loss:
    part: GoalPart
    amount: float
    certainty: Certainty


def has_no_room(
    parts: Sequence[GoalPart], kept: Outcome, bounds: Mapping[str, float | None]
) -> bool:
    """Whether the plan is as good, in all that matters, as these bounds allow."""
    return all(
        (bound := bounds.get(part.key)) is not None
        and not part.matters(part.gain(kept[part.key].value, bound))
        for part in parts
    )


@dataclass(frozen=True)
class Evidence:
    """A run that `kept` a rule, its `repeats` with other seeds, and a run `without` the rule."""

    kept: Outcome
    repeats: Sequence[Outcome]
    without: Outcome
    both_optimal: bool

    def is_free(self, parts: Sequence[GoalPart]) -> bool:
        """Whether it is proven that these parts have nothing to gain."""
        bounds = {key: each.bound for key, each in self.without.items()}
        return has_no_room(parts, self.kept, bounds) or (self.both_optimal and self._level(parts))

    def losses(self, every: Sequence[GoalPart], asked: Sequence[GoalPart]) -> list[Loss]:
        """In the first priority that gains. Later ones may have paid for that, so they are mute."""
        earlier: list[GoalPart] = []
        before = [p for p in every if p.stage < asked[0].stage and p.key in self.without]
        compared = [*before, *asked]
        for _, group in groupby(compared, lambda part: part.stage):
            stage = list(group)
            if stage[0] in asked and self._net_gain(stage) > 0:
                found = (self._loss(part, stage, earlier) for part in stage)
                if losses := [loss for loss in found if loss]:
                    return losses
            if self._net_gain(stage) < 0 and any(self._is_clearly_worse(part) for part in stage):
                break  # whatever follows may have been bought with this
            earlier += stage
        return []

    def _loss(self, part: GoalPart, stage: list[GoalPart], earlier: list[GoalPart]) -> Loss | None:
        kept, without, gain = self.kept[part.key], self.without[part.key], self._gain(part)
        if not part.matters(gain):
            return None
        others_hold = not any(other.matters(-self._gain(other)) for other in stage)
        if self.both_optimal and others_hold:
            return Loss(part, gain, "exact")
        if others_hold and self._level(earlier) and self.is_free(earlier):
            if kept.proven and without.proven:
                return Loss(part, gain, "exact")
            sure = 0 if kept.bound is None else part.gain(kept.bound, without.value)
            if part.matters(sure):
                return Loss(part, sure, "at least")
        least = min(part.gain(each[part.key].value, without.value) for each in self._samples)
        is_clear = self.both_optimal or (len(self.repeats) == REPEATS and least > self._noise(part))
        return Loss(part, least, "about") if is_clear and part.matters(least) else None

    @property
    def _samples(self) -> list[Outcome]:
        return [self.kept, *self.repeats]

    def _gain(self, part: GoalPart) -> float:
        return part.gain(self.kept[part.key].value, self.without[part.key].value)

    def _net_gain(self, stage: Sequence[GoalPart]) -> float:
        return sum(part.weight * self._gain(part) for part in stage)

    def _level(self, parts: Sequence[GoalPart]) -> bool:
        return not any(part.matters(abs(self._gain(part))) for part in parts)

    def _noise(self, part: GoalPart) -> float:
        values = [each[part.key].value for each in self._samples]
        return TIMES_THE_NOISE * max(max(values) - min(values), LEAST_NOISE * part.term.whole)

    def _is_clearly_worse(self, part: GoalPart) -> bool:
        worse = -self._gain(part)
        return part.matters(worse) and (self.kept[part.key].proven or worse > self._noise(part))
