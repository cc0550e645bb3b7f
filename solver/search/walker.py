"""One round of simulated annealing.

It melts the best plan and lets its counts set again, under a light pull from the figures. Then,
too cool for many counts to break, it pushes the figures to be a little more even than they are.
That needs no knowledge of how even they can become.
"""

import math

import numpy as np

from solver.clock import Clock
from solver.rows import Floats, Ints
from solver.search.balancing import exchange_scores
from solver.search.grip import Grip
from solver.search.kernels.arrays import EPSILON
from solver.search.kernels.metropolis import new_walk, sweep
from solver.search.neighbours import nearest_units
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING
from solver.search.weighting import Emphasis, figure_weights, new_weights


class Walker:
    """Anneals a copy of a searcher's best plan, and learns from each round how hard to pull."""

    def __init__(self, origin: Searcher, pull: float) -> None:
        self.origin, self.own = origin, origin.fork()
        data, levels = origin.data, origin.levels[1 : origin.level + 1]
        in_use = (np.arange(len(origin.levels)) <= origin.level).astype(float)
        rows = np.concatenate([[TUNING.rules], in_use[1:]])
        people = np.where(np.arange(len(in_use)) < max(origin.level, 1), TUNING.held, in_use)
        self.weights = new_weights(data, Emphasis(rows, TUNING.mates * in_use, people))
        # Likeness says little where it matters who is with whom, or where.
        asked = any(each.prices or each.has_requests for each in levels)
        self.sociable = asked or origin.is_tangled
        self.grip = Grip(self.own)
        self.pull, self.warmth, self.hottest = pull, TUNING.warmth, 0.0
        self.by_figure = np.ones(self._shape().shape[1])
        self.by_company = np.ones((len(self.own.state.heads), 1))

    def round(self, draws: float, clock: Clock) -> Ints:
        """The best plan of one round, which is never worse than the one it starts from."""
        own, tangled = self.own, self.own.is_tangled
        own.work_on(own.level, self.origin.target, self.origin.best.where)
        usual, has_figures = own.weights, bool((own.data.figures.level <= own.level).any())
        self.weights.current[:] = self.weights.base
        self.find_neighbours(TUNING.likeness[0] * self.pull)
        self.hottest = self.hottest or self._melting_point(clock)
        if has_figures:
            self._ease_pull(TUNING.probing_share * draws)
        settling = TUNING.settling_share[tangled] if has_figures else 1
        has_set = self._settle(draws * settling, clock)
        self.pull *= TUNING.pull_after_success if has_set else TUNING.pull_after_failure[tangled]
        if not has_set and not own.meets_target:
            self._sweep(TUNING.cold, 0, 0)
            own.step(int(TUNING.mending_share * draws), math.inf)
        if has_figures:
            if not self._holds():
                own.go_to(own.best.where)
            self.find_neighbours(TUNING.likeness[1] * self.pull)
            self._press(draws * (1 - settling), clock)
            own.weights = usual
            own.go_to(own.best.where)
            exchange_scores(own, clock)
        return own.best.where

    def find_neighbours(self, likeness: float) -> None:
        own = self.own
        own.neighbours = nearest_units(own.data, own.level + 1, likeness, own.random)

    def _melting_point(self, clock: Clock) -> float:
        """Units of several students cost more to swap, and so need more heat."""
        if self.own.levels[self.own.level].askers:
            return TUNING.hottest_for_askers
        temperature, where = TUNING.hottest, self.own.state.where
        while temperature < TUNING.hottest_of_all and clock.left:
            before = where.copy()
            self._sweep(temperature, 0, TUNING.draws_to_melt * len(where))
            if (before != where).mean() >= TUNING.molten[self.own.is_tangled]:
                break
            temperature *= TUNING.warming
        return temperature

    @property
    def _coolest(self) -> float:
        """What is slow to melt has costs of many sizes, and so sets over a wider range."""
        return TUNING.cooling * math.sqrt(self.hottest * TUNING.hottest)

    def _ease_pull(self, draws: float) -> None:
        """Figures that cannot follow the pull even when all else is molten would never melt."""
        self._sweep(self.hottest, self.pull, draws)
        followed = self._sharpness_at_rest() * self.hottest
        if self.pull > TUNING.most_lag * followed:
            self.pull = TUNING.melting_pull * followed
            self.find_neighbours(TUNING.likeness[0] * self.pull)

    def _settle(self, draws: float, clock: Clock) -> bool:
        """Cool from the melting point. True if the earlier levels hold again at the end."""
        own, step = self.own, draws / TUNING.steps
        for temperature in np.geomspace(self.hottest, self._coolest, TUNING.steps):
            self._sweep(temperature, self.pull, step)
            self._stress_troubles()
            own.step(TUNING.draws_to_mend, math.inf)
            self._favour_laggards()
            clock.tick()
            if own.meets_target or not clock.left:
                return self._holds()
        self._sweep(TUNING.cold, self.pull, step)
        return self._holds()

    def _press(self, draws: float, clock: Clock) -> None:
        """Sharpen the figures' weight step by step, but never far beyond what they can follow.

        Counts that break for a moment open many more ways. One that stays broken is dear to mend,
        so the plan goes back to the last in which all held.
        """
        own, warm = self.own, self._coolest * self.warmth
        sharpness, sound = self.pull / self._coolest, own.state.where.copy()
        per_step = draws / TUNING.steps
        looks = max(1, min(TUNING.looks_per_step, int(per_step / TUNING.least_draws_per_look)))
        broken_for = setbacks = 0
        for part in np.linspace(0, 1, TUNING.steps):
            temperature = warm + (min(warm, TUNING.cold) - warm) * part**TUNING.bend
            for _ in range(looks):
                self._sweep(temperature, sharpness * temperature, per_step / looks)
                broken_for = 0 if self._holds() else broken_for + 1
                if not broken_for:
                    sound[:] = own.state.where
                elif broken_for == TUNING.looks_before_going_back:
                    own.go_to(sound)
                    broken_for, setbacks = 0, setbacks + 1
            self._favour_laggards()
            wanted = (
                np.interp(part, TUNING.pressure_at, TUNING.pressure) * self._sharpness_at_rest()
            )
            sharpness *= min(wanted / sharpness, TUNING.most_sharpening) ** TUNING.following
            clock.tick()
            if own.meets_target or not clock.left:
                return
        wasted = setbacks * TUNING.looks_before_going_back / (looks * TUNING.steps)
        self.warmth *= TUNING.warmth_after_waste if wasted > TUNING.most_waste else 1

    def _sharpness_at_rest(self) -> float:
        """The figures' weight, in temperatures, under which they would stay as even as they are."""
        squares = self._squares()
        return squares[1:].size / (2 * float(squares.sum()))

    def _favour_laggards(self) -> None:
        """Shift weight to the figures and the companies that are the least even."""
        squares = self._squares()
        if squares.size:
            mean, most = squares.mean(), TUNING.most_favour
            by_figure = self.by_figure * (squares.mean(axis=0) / mean) ** TUNING.figure_favour
            self.by_figure = (by_figure / np.exp(np.log(by_figure).mean())).clip(1 / most, most)
            lag = (squares.mean(axis=1, keepdims=True) + mean) / (2 * mean)
            by_company = self.by_company**TUNING.easing * lag**TUNING.company_favour
            self.by_company = by_company / by_company.mean()

    def _squares(self) -> Floats:
        """(C, K) how uneven each figure is in each company; never quite 0."""
        shape = self._shape()
        return shape * self.own.state.excess[:, : shape.shape[1]] ** 2 + EPSILON**2

    def _sweep(self, temperature: float, stiffness: float, draws: float) -> None:
        own = self.own
        favour = self.by_company * self.by_figure
        own.weights = self.grip.on(self.weights)._replace(
            figures=stiffness * favour * self._shape()
        )
        gain = self.sociable * TUNING.people_gain * self.hottest / TUNING.hottest
        walk = new_walk(temperature, TUNING.far[self.sociable], gain, TUNING.figures_gain)
        sweep(own.data, own.state, own.weights, own.best, own.aim(math.inf), walk, int(draws) + 1)

    def _shape(self) -> Floats:
        return figure_weights(self.own.data, self.own.state, self.own.level + 1)

    def _stress_troubles(self) -> None:
        """A missed row, stray pair or lonely asker that outlasts a step weighs more in the next."""
        own, weights = self.own, self.weights
        state, rows, mates, askers = own.state, own.data.rows, own.data.mates, own.data.askers
        over = state.tally > own.limits(math.inf) + EPSILON
        over[own.level] = not own.levels[own.level].figures
        weights.current[:] = weights.base + (weights.current - weights.base) * TUNING.easing
        missed = (state.sums < rows.low) | (state.sums > rows.high) | (state.sums == rows.barred)
        weights.rows[:] += TUNING.stress * (missed & np.repeat(over, np.diff(rows.first_of_level)))
        weights.groups[:] += TUNING.stress * over[mates.level] * (state.group_pairs > mates.fewest)
        if len(weights.askers) and over[askers.level]:
            (start, friends), where = askers.friends, state.where
            present = where[friends] == np.repeat(where[askers.unit], np.diff(start))
            weights.askers[:] += TUNING.stress * ~np.logical_or.reduceat(present, start[:-1])

    def _holds(self) -> bool:
        return bool((self.own.state.tally <= self.own.limits(math.inf) + EPSILON).all())
