"""What the solver answers."""

from dataclasses import dataclass, replace
from typing import Literal

from solver.options import Goal
from solver.problem import Pin, Problem, Rule, Waiver, Wish

Status = Literal["optimal", "feasible", "infeasible", "no_plan"]
Finder = Literal["search", "model"]
Proof = Literal["arithmetic", "relaxed model", "full model"]


@dataclass(frozen=True, kw_only=True)
class Message:
    """`redacted` is set when `text` tells of a pair or of someone's race, and stands in for it."""

    text: str
    redacted: str | None = None

    def shown(self, confidential: bool) -> str:
        """The words for a reader who may, or may not, see confidential data."""
        return self.text if confidential or self.redacted is None else self.redacted


@dataclass(frozen=True, kw_only=True)
class Conflict(Message):
    """Rules, by their place in `Problem.rules`, and students that cannot hold together."""

    rules: tuple[int, ...] = ()
    alphas: tuple[str, ...] = ()


@dataclass(frozen=True)
class RuleChange:
    """Puts `rule` in place of the rule at `index`. No index adds it; no rule removes one."""

    index: int | None
    rule: Rule | None


@dataclass(frozen=True, kw_only=True)
class Fix(Message):
    """One complete loosening, under which the solver has found a plan.

    A fix that turns rules into wishes has a `goal` to solve under. Its `wishes` take the place of
    the problem's: they carry on the former goal, after those rules.
    """

    rules: tuple[RuleChange, ...] = ()
    dropped_pins: tuple[Pin, ...] = ()
    added_pins: tuple[Pin, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    goal: Goal | None = None
    wishes: tuple[Wish, ...] = ()

    def apply(self, problem: Problem) -> Problem:
        changed = {change.index: change.rule for change in self.rules}
        rules = [changed.get(index, rule) for index, rule in enumerate(problem.rules)]
        rules += [change.rule for change in self.rules if change.index is None]
        dropped = set(self.dropped_pins)
        pins = [pin for pin in problem.pins if pin not in dropped]
        return replace(
            problem,
            rules=tuple(rule for rule in rules if rule is not None),
            pins=(*pins, *self.added_pins),
            waivers=(*problem.waivers, *self.waivers),
            wishes=self.wishes if self.goal else problem.wishes,
        )


@dataclass(frozen=True, kw_only=True)
class Move(Message):
    """One difference between a repaired plan and the plan it mends; the text is the cause.

    A student who has arrived has no `source`, and one who has left has no `target`.
    """

    alpha: str
    source: int | None
    target: int | None


@dataclass(frozen=True, kw_only=True)
class WishResult(Message):
    """How a plan does on one term of its goal, or on one wish. `bound` is the best value possible.

    `from_goal` marks the terms that the goal brings. `rule` is the place in `Problem.rules` of a
    rule with a priority. An `idle` term has nothing to work on. `best_for_sizes` says that no plan
    with these company sizes does better.
    """

    kind: str
    of: str | None
    priority: int
    value: float
    bound: float | None
    title: str = ""
    from_goal: bool = False
    rule: int | None = None
    idle: bool = False
    best_for_sizes: bool = False

    @property
    def proven(self) -> bool:
        return self.value == self.bound


@dataclass(frozen=True)
class ModelReport:
    """The last PuLP model solved: over all choices if `full`, else over the plan's own.

    `bound` is the solver's own for a full model, on the goal's objective, if it reached one.
    """

    name: str
    solver: str
    variables: int
    constraints: int
    full: bool = False
    bound: float | None = None


@dataclass(frozen=True)
class Result:
    """`plan` keeps every rule, and is None unless the status is `optimal` or `feasible`.

    `bound` is the best value that any plan could have. `fixes` are alternatives, least first.
    `still_broken` lists what the closest attempt broke when time ran out. `wishes` has every
    term of the goal in order, and `proof` says what shows that the objective is the best.
    """

    status: Status
    plan: dict[str, int] | None = None
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    stayers: int | None = None
    pairs: int | None = None
    warnings: tuple[str, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    fixes: tuple[Fix, ...] = ()
    still_broken: tuple[Message, ...] = ()
    moves: tuple[Move, ...] = ()
    model: ModelReport | None = None
    wishes: tuple[WishResult, ...] = ()
    found_by: Finder | None = None
    proof: Proof | None = None
