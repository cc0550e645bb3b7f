"""The numbers that set how hard and how the search works. None affects what a plan must keep.

Budgets count *draws*, which are swaps priced, and never seconds. So one seed gives one plan.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # Local search
    breaking: float = 0.5
    """What a missed row costs on top of its miss, so that near misses matter."""
    uneven: float = 0.01
    """Just enough weight to keep company sizes even where nothing else decides."""
    tie_break: float = 0.05
    """The weight of each level beside the one before, where later levels only break ties."""
    draws: tuple[int, int] = (60, 1500)
    """For one swap: enough once one of them gains, and the most."""
    careful_draws: tuple[int, int] = (1000, 4000)
    """The same where every move costs."""
    fade_every: int = 200
    """After this many raises, all weights fade."""
    fade: float = 0.9
    """The part of its rise that a weight keeps when it fades."""
    patience: int = 3000
    """Draws for each unit without a better plan, before a search of effort 1 gives up."""
    most_patient_units: int = 3000
    """A larger class waits no longer than one of this many units."""
    slice: int = 200_000
    """Draws between two looks at the clock."""

    # Fewest moves
    idle_undos: int = 300
    """Tries at undoing some moves without a better plan, before the search gives up."""
    draws_per_undo: int = 50_000
    most_undone: int = 3

    # Exact exchanges
    sets_per_company: int = 10_000
    """Sets of swaps hashed between two looks at the progress."""
    progress: float = 0.95
    """Unevenness must fall to this part of its record to count as progress."""
    idle_looks: int = 50
    idle_looks_when_stuck: int = 4
    """The wait while companies are still far from even, where annealing does better."""
    idle_looks_near_proof: int = 400
    """The wait once no company is `nearly_even` points out: the last point brings a proof."""
    nearly_even: float = 3
    negligible: float = 1e-6
    """Averages that differ by this part of the students' own deviation are as good as equal."""

    # Home towns
    idle_home_swaps: int = 150
    """Tries without progress before the search gives up, beside two for each company."""
    home_progress: float = 1.0002

    # Annealing
    neighbours: int = 20
    """How many like units each unit is tried against."""
    likeness_of_scores: float = 3
    """In finding those, a standard deviation of a score counts as this many differing groups."""
    hottest: float = 0.42
    coolest: float = 0.16
    """Where a missed head count costs 1.5, counts melt and set between these temperatures."""
    quench: float = 0.03
    """The temperature of a round's last steps."""
    steps: int = 40
    """Temperatures in a round."""
    quench_steps: int = 3
    mates: float = 2.25
    """The weight of a pair. Stray pairs are the slowest trouble to go, so they weigh the most."""
    held: float = 2
    """The weight of a request or a price whose priority is settled."""
    far: tuple[float, float] = (0.05, 0.7)
    """The share of visits that try a whole company: without and with requests or prices."""
    figures_gain: float = 1.0
    people_gain: float = 2.0
    """A swap is not priced if it needs more than these from its figures, or from its requests."""
    pressure: tuple[float, float] = (1.3, 2.0)
    """At a round's start and end: how many times more even than they are the figures are pushed."""
    first_stiffness: float = 2
    """The figures' weight at a round's start, in temperatures."""
    most_stiffening: float = 2
    """The most that it is multiplied by in one step."""
    mend_from: float = 0.5
    """The part of a round after which local search clears stray troubles at each step."""
    mend_share: float = 0.15
    """The most draws that it gets, beside those of the step."""
    first_round: int = 25_000
    """Draws for each unit in the first round."""
    growth: float = 1.4
    """Each round is this many times as long as the last."""
    walkers: int = 2
    """Rounds that run side by side. It is fixed, so that the plan does not depend on the cores."""

    # How long annealing goes on, in seconds of a core of today, for a class of `usual_units`
    draws_per_second: float = 100e6
    usual_units: int = 1100
    usual_limit: float = 60
    """The time limit at which these budgets apply. A longer limit buys more."""
    seconds_for_counts: float = 4
    seconds_for_figures: float = 2.5
    seconds_when_even: float = 1.5
    part_after_figures: float = 0.05
    """Little is to be gained while figures that were evened earlier are held."""
    even: float = 0.003
    """Figures whose deviation is at most this part of the students' own count as even."""
    even_enough: float = 0.001
    """At this part, annealing is left out unless the time limit is above the usual."""


TUNING = Tuning()
