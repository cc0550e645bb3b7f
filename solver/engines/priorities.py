"""Serves the stages of a goal one after another, each by the means that suit its costs."""

import contextlib
import math
from collections.abc import Sequence

from solver.clock import Clock
from solver.engines.attempt import Attempt
from solver.milp.nearby import fewest_leavers_or_arrivals, fewest_moves_nearby
from solver.milp.program import ModelTooLargeError
from solver.milp.relaxations import rising_bounds
from solver.rows import Ints
from solver.search import budget
from solver.search.annealing import annealing_rounds
from solver.search.balancing import exchange_scores, unevenness
from solver.search.hometowns import spread_homes
from solver.search.kernels.arrays import RULES
from solver.search.narrowing import narrow_range
from solver.search.redealing import can_redeal, redeal_counts, redeal_figures
from solver.search.repairing import break_ties, cut_moves
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING
from solver.stages import Stage
from solver.terms.spread import Spread
from solver.wording import listing

SHARE_BEFORE_LAST = 0.6  # of the time left, for a stage that others follow
RESTARTS = 3
PROVABLE_GAP = 4  # moves; the slower bound on them does not close a wider one


class Priorities:
    """Each stage is a level of the search. Even company sizes are a level too, before any figures:
    nobody asked for uneven sizes, and equal totals can be out of reach with them."""

    def __init__(self, attempt: Attempt, stages: Sequence[Stage]) -> None:
        self.attempt, self.stages, compiled = attempt, list(stages), attempt.compiled
        self.costs = {stage: stage.search_costs(compiled) for stage in stages}
        self._sizes = Stage(((Spread(compiled.problem, "students"), 1),))
        smallest, largest = compiled.size_limits
        if largest.max() - smallest.min() > 1 and not any(c.anchored for c in self.costs.values()):
            figures = (place for place, stage in enumerate(stages) if self.costs[stage].figures)
            self.stages.insert(next(figures, len(stages)), self._sizes)
            self.costs[self._sizes] = self._sizes.search_costs(compiled)
        levels = [self.costs[stage] for stage in self.stages]
        self.searcher = Searcher(compiled, levels, attempt.options.seed)
        self.searcher.floors[1:] = [stage.enough for stage in self.stages]

    def first_plan(self) -> bool:
        """Mostly the first stage is met on the way, unless it is one that needs a plan to start."""
        first, searcher = self.costs[self.stages[0]], self.searcher
        plain = not (first.figures or first.has_requests)
        searcher.work_on(1 if plain else RULES, math.inf, None, self._tie_break(1) * plain)
        self._search_briefly(self.attempt.clock)
        searcher.run(2, self.attempt.clock)
        return searcher.feasible and self.attempt.offer(searcher.best.where)

    def serve_all(self, where: Ints | None = None) -> None:
        """From this plan, or else from the best so far."""
        attempt, searcher = self.attempt, self.searcher
        where = attempt.where if where is None else where
        for level, stage in enumerate(self.stages, 1):
            if not stage.decisive:
                break  # the search for the fewest moves has weighed those as it went
            is_last = stage is self.stages[-1] or not self.stages[level].decisive
            clock = attempt.clock.share(1 if is_last else SHARE_BEFORE_LAST)
            searcher.work_on(level, self._target(stage), where, self._tie_break(level))
            attempt.report("balancing" if self.costs[stage].figures else "searching")
            where = self._serve(stage, clock)
            attempt.offer(where)
            if not clock.left and not searcher.meets_target and stage in attempt.stages:
                attempt.warnings.append(_cut_short(stage))

    def _tie_break(self, level: int) -> float:
        """Moves that an earlier level has made carelessly are slow to take back."""
        return TUNING.tie_break * any(costs.anchored for costs in self.searcher.levels[level + 1 :])

    def _target(self, stage: Stage) -> float:
        """With home towns the search's cost is not the stage's, and has no bound of its own."""
        bound = -math.inf if self.costs[stage].homes else self.attempt.bounds.get(stage, 0)
        return max(bound, stage.enough)

    def _serve(self, stage: Stage, clock: Clock) -> Ints:
        costs, searcher = self.costs[stage], self.searcher
        if costs.figures:
            self._even_figures(clock)
        elif stage is self._sizes:
            self._search_briefly(clock)
        elif costs.anchored:
            self._fewest_moves(stage, clock)
        else:
            self._least_count(stage, clock)
        if not costs.homes:
            return searcher.best.where
        self.attempt.offer(searcher.best.where)
        searcher.start_from(searcher.best.where)
        spread_homes(searcher, clock)
        return searcher.state.where.copy()

    def _search_briefly(self, clock: Clock) -> None:
        if not self.searcher.run(TUNING.effort_before_dealing, clock) and can_redeal(self.searcher):
            redeal_counts(self.searcher, clock)

    def _least_count(self, stage: Stage, clock: Clock) -> None:
        searcher = self.searcher
        costs = self.costs[stage]
        # Local search is quick to meet a bound, which requests and prices seldom allow.
        effort = 0.1 if costs.prices or costs.has_requests else 1
        self._search_briefly(clock)
        if not searcher.run(effort, clock):
            self._raise_bound(stage, clock)
        if not searcher.run(effort, clock):
            self._anneal(clock)

    def _even_figures(self, clock: Clock) -> None:
        searcher = self.searcher
        costs = searcher.levels[searcher.level]
        if costs.has_counts:
            searcher.run(1, clock)
        searcher.go_to(searcher.best.where)
        if exchange_scores(searcher, clock) and not costs.has_counts:
            return
        if costs.is_one_range:
            self._anneal(clock, TUNING.share_before_windows)
            draws, tries = budget.windows(searcher, self.attempt.options.time_limit)
            narrow_range(searcher, draws, tries, clock)
        elif not (can_redeal(searcher) and self._redeal(clock)):
            self._anneal(clock)

    def _redeal(self, clock: Clock) -> bool:
        """True if the level is now beyond what annealing could better."""
        searcher = self.searcher
        work, enough = budget.deals(searcher, self.attempt.options.time_limit)
        redeal_figures(searcher, work, enough, clock)
        if unevenness(searcher) > TUNING.beyond_annealing:
            return False
        redeal_figures(searcher, TUNING.deals_until_even * work, TUNING.even, clock)
        return not searcher.levels[searcher.level].has_counts

    def _anneal(self, clock: Clock, share: float = 1) -> None:
        searcher, limit = self.searcher, self.attempt.options.time_limit
        rounds = annealing_rounds(searcher, clock, budget.rounds(searcher, limit))
        costs, spent, at_last_gain = searcher.levels[searcher.level], 0.0, 0.0
        while spent < at_last_gain + share * budget.all_rounds(searcher, limit):
            before, spent = searcher.value, next(rounds, math.inf)
            # Figures and askers gain a little in most rounds, which must not go on for ever.
            if searcher.value < before and not (costs.figures or costs.askers):
                at_last_gain = spent
        rounds.close()

    def _raise_bound(self, stage: Stage, clock: Clock) -> None:
        """Where the plan and the bound differ, either may be the one that can be better."""
        searcher, costs = self.searcher, self.costs[stage]
        for bound, where in rising_bounds(searcher.compiled, stage, costs, clock.share(0.4)):
            self.attempt.tighten(stage, bound, "relaxed model")
            searcher.target = self._target(stage)
            if costs.prices and searcher.level == 1 and not searcher.meets_target:
                searcher.weights.current[:] = searcher.weights.base
                searcher.consider(where)
                searcher.step(TUNING.slice, math.inf)
            if searcher.meets_target:
                return

    def _fewest_moves(self, stage: Stage, clock: Clock) -> None:
        searcher = self.searcher
        searcher.run(1, clock)
        for start in range(RESTARTS):
            if searcher.meets_target or not clock.left:
                break
            moves = searcher.value
            cut_moves(searcher, clock.share(0.5), afresh=bool(start))
            if not start or searcher.value < moves:
                self._bound_moves(stage, clock)
        if not searcher.meets_target:
            self._raise_bound(stage, clock)
        break_ties(searcher, clock)

    def _bound_moves(self, stage: Stage, clock: Clock) -> None:
        searcher, moves = self.searcher, round(self.searcher.value)
        if len(stage.terms) > 1:
            return
        (prices,) = self.costs[stage].prices
        for bound, widest in (
            (fewest_leavers_or_arrivals, moves),
            (fewest_moves_nearby, PROVABLE_GAP),
        ):
            if 0 < moves - searcher.target <= widest and clock.left:
                with contextlib.suppress(ModelTooLargeError):
                    least = bound(searcher.compiled, prices, moves, clock.share(0.12))
                    self.attempt.tighten(stage, least, "relaxed model")
                    searcher.target = self._target(stage)


def _cut_short(stage: Stage) -> str:
    labels = listing(
        term.label[0].lower() + term.label[1:] for term in stage.terms if not term.confidential
    )
    return f"Time ran out while seeking {labels or 'one of the wishes'}. More time may do better."
