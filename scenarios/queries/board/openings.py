"""Which companies can take a student, and the further moves that make a plan good.

Without the confidential permission none of this reads a pair or a confidential column, so it can
be asked for everyone at once. A preview of the one move that is chosen does check the pairs.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from scenarios.models import Plan, Run
from scenarios.models.brigade import current_names
from scenarios.models.recording import marked_columns
from scenarios.queries.identities import register, with_alphas
from scenarios.queries.inference.checks import without_confidential
from scenarios.queries.inference.moves import Doubts
from scenarios.queries.snapshots import snapshot_problem, solver_assignments
from scenarios.queries.studies.parts import GoalPart, goal_parts
from solver.evaluator.evenness import Evenness, measure_evenness
from solver.evaluator.figures import Members
from solver.evaluator.mending import Mending, keeps_rules, mend
from solver.evaluator.screening import NOBODY, Changes, Screen
from solver.goals import is_sought
from solver.terms.base import PlanView
from solver.terms.fresh_faces import FreshFaces

Way = Literal["move", "swap", "perhaps", "closed"]
Pairs = frozenset[tuple[str, str]]

# The screen weighs these itself, and a move by hand is a move whatever the goal.
SCREENED = ("fresh_faces", "spread", "even_average", "few_moves", "few_changes", "few_stayers")
WAYS = {
    "move": "by a move",
    "swap": "by a swap",
    "perhaps": "perhaps",
    "closed": "not at all",
}


@dataclass(frozen=True)
class Opening:
    """`perhaps` hangs on a confidential rule. It `is_free` if a move or a swap does no harm."""

    company: int
    way: Way
    is_free: bool

    @property
    def words(self) -> str:
        return WAYS[self.way] + " ★" * self.is_free


class Board:
    """One version of a plan, for planners with or without the confidential permission."""

    def __init__(self, plan: Plan, confidential: bool, corrections: Pairs) -> None:
        today = dict(corrections)
        self._in_run = {new: old for old, new in corrections}
        self._doubts, self.confidential = None if confidential else Doubts(plan), confidential
        self.moved = {today.get(alpha, alpha): to for alpha, to in plan.overrides.items()}
        solved, self.wishes = _solved(plan.run, plan.run.key, confidential, corrections, _labels())
        self.screen = solved.under({**solved.plan, **self.moved})

    def openings(self, alpha: str) -> list[Opening]:
        """One for each other company, in order."""
        screen, trials = self.screen, self.screen.trials_of(alpha)
        found = []
        for company in screen.problem.companies_in_order:
            if company != screen.plan[alpha]:
                harmless = self._way(screen.ways_into(trials, company, at_no_cost=True))
                way = self._way(screen.ways_into(trials, company))
                found.append(Opening(company, way, harmless in ("move", "swap")))
        return found

    def _way(self, tries: Iterable[Changes]) -> Way:
        doubtful = []
        for changes in tries:
            if self._is_doubtful(self.screen, changes):
                doubtful.append(changes)
            elif self.screen.allows(changes):
                return "move" if len(changes) == 1 else "swap"
        return "perhaps" if any(map(self.screen.allows, doubtful)) else "closed"

    def swap_costs(self, alpha: str) -> dict[str, tuple[int, float]]:
        """By partner: the pairs that a swap adds, if the goal counts them, and the harm."""
        trials = self.screen.trials_of(alpha)
        added = (trials.harm - self.screen.harm.sum()).round(6)
        return {
            self.screen.alphas[trials.partners[at]]: (int(trials.added_pairs[at]), float(added[at]))
            for at in range(len(added))
            if trials.partners[at] != NOBODY
        }

    @cached_property
    def needs_mending(self) -> bool:
        return bool(self.moved) and bool(self.screen.harm.any() or not keeps_rules(self.screen))

    @cached_property
    def mending(self) -> Mending:
        """Whoever was moved by hand stays there."""
        return mend(self.screen, self.moved, self._may_offer)

    @cached_property
    def evenness(self) -> dict[str, Evenness]:
        return self.evenness_of(self.screen.members)

    def evenness_of(self, members: Members) -> dict[str, Evenness]:
        lines = measure_evenness(self.screen.problem, members)
        return {line.key: line for line in lines if self.confidential or not line.confidential}

    def _may_offer(self, screen: Screen, step: Changes) -> bool:
        """Evenness alone is no reason to give up a wish."""
        if self._is_doubtful(screen, step):
            return False
        if not self.wishes or not keeps_rules(screen):
            return True
        before, after = (
            PlanView(screen.problem, p) for p in (screen.plan, {**screen.plan, **step})
        )
        gains = ((p, p.gain(p.term.value(before), p.term.value(after))) for p in self.wishes)
        return not any(part.matters(-gain) for part, gain in gains)

    def _is_doubtful(self, screen: Screen, changes: Mapping[str, int]) -> bool:
        if self._doubts is None:
            return False
        touched, now = {*changes.values(), *map(screen.plan.__getitem__, changes)}, self.screen.plan
        earlier = {} if screen is self.screen else dict(screen.plan.items() - now.items())
        every = {self._in_run.get(a, a): to for a, to in (earlier | dict(changes)).items()}
        return not touched.isdisjoint(self._doubts.companies(every))


def board_of(plan: Plan, confidential: bool) -> Board:
    corrections = frozenset(register().corrections(plan.run).items())
    state = (plan.run.key, frozenset(plan.overrides.items()), _labels())
    return _board(plan, state, confidential, corrections)


def _labels() -> object:
    """What `snapshot_problem` takes from today, and so belongs in the key of a cache."""
    return current_names(), marked_columns()


@lru_cache(maxsize=8)
def _board(plan: Plan, state: object, confidential: bool, corrections: Pairs) -> Board:
    return Board(plan, confidential, corrections)


@lru_cache(maxsize=4)
def _solved(
    run: Run, key: object, confidential: bool, corrections: Pairs, labels: object
) -> tuple[Screen, list[GoalPart]]:
    """The run's own plan, and the wishes that the screen does not weigh."""
    today = dict(corrections)
    problem = with_alphas(snapshot_problem(run), today).blinded()
    problem = problem if confidential else without_confidential(problem)
    plan = {today.get(alpha, alpha): to for alpha, to in solver_assignments(run).items()}
    parts, goal = goal_parts(problem, run.options), run.options.goal
    count_pairs = is_sought(FreshFaces, problem, goal)
    wishes = [part for part in parts if part.term.kind not in SCREENED]
    return Screen(problem, plan, goal, count_pairs), wishes
