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
    fade_every: tuple[int, int] = (200, 1500)
    """After this many raises, all weights fade; in a tangled class they need a longer memory."""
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
    most_undos: int = 400
    """Tries after the last gain in moves, however much the later levels still gain."""
    draws_per_undo: tuple[int, int] = (50_000, 15_000)
    """To find fewer moves, and to break ties."""
    undos_per_unit: int = 4
    undo_draws_per_unit: int = 500
    """The most tries, and draws for each, in a small class."""
    most_undone: int = 3

    # Exact exchanges
    sets_per_company: int = 10_000
    """Sets of swaps hashed between two looks at the progress."""
    progress: tuple[float, float] = (0.95, 0.5)
    """The part of its record to which unevenness must fall, near even and while far from it."""
    idle_looks: int = 50
    idle_looks_when_stuck: int = 1
    """The wait while companies are still far from even, where other means do better."""
    idle_looks_near_proof: int = 400
    """The wait once no total is `nearly_even` points out: the last point brings a proof."""
    nearly_even: float = 3
    negligible: float = 1e-6
    """Averages that differ by this part of the students' own deviation are as good as equal."""

    # Dealing two companies afresh
    effort_before_dealing: float = 0.1
    """Local search goes first, since it is much the quicker while rules are loose."""
    beam: int = 150
    widest_beam: int = 1200
    """The partial deals that are kept: at first, and after it has been doubled at dry spells."""
    noise_for_counts: float = 0.1
    noise_for_figures: float = 0.02
    """The variance allowed to an exact sum. More finds near misses, which only counts can use."""
    dealt_at_once: float = 0.6
    """The part of the companies that are dealt between two choices of partners."""
    idle_deals: int = 15
    """For each company, without fewer troubles, before the search for counts gives up."""
    bystander: float = 0.3
    """A company with no trouble is chosen as a partner as if it had this much."""
    complement: float = 10
    """How much more often a partner is chosen for each missed row in which it can help."""
    allowance: float = 0.8
    more_allowance: float = 1.25
    """What a deal may lose, in companies' costs, and its rise when no deal is left."""
    cooling_share: float = 0.2
    """In this last part of the budget the allowance falls to nothing."""
    work_per_second: float = 40e6
    seconds_for_deals: float = 1
    """On two cores of today, for a class of `usual_units`."""
    deals_until_even: float = 3
    """So many times as long again, while the figures are not `even`."""
    beyond_annealing: float = 0.01
    """Where deals get figures this even, annealing adds nothing. It wins in small companies."""

    # The range of totals
    share_before_windows: float = 0.2
    """The part of annealing's budget that is spent before narrower windows are tried."""
    window_draws: float = 14e6
    window_tries: int = 12
    window_students: int = 70
    """The length of a try, and how many may fail running, in a class of this many."""
    most_windows: int = 3
    """However often they succeed, there are at most so many times those tries."""
    window_shift: float = 0.15
    """How far a window may lie from where the totals are, as a part of their range."""
    window_step: float = 0.03
    """A total this many standard deviations outside it weighs as a missed head count."""

    # Home towns
    idle_home_swaps: int = 150
    """Tries without progress before the search gives up, beside two for each company."""
    home_progress: float = 1.0002

    # Annealing
    neighbours: int = 24
    """How many like units each unit is tried against."""
    likeness: tuple[float, float] = (0.9, 3.3)
    """In finding those, the weight of scores beside the pull: while counts set, and afterwards."""
    far: tuple[float, float] = (0.03, 0.7)
    """The share of visits that try a whole company: without and with requests or prices."""
    tangled: float = 0.2
    """With this part of the units having several students, the second share applies too."""
    figures_gain: float = 1.0
    people_gain: float = 2.0
    """A swap is not priced if it needs more than these from its figures, or from its requests."""
    mates: float = 2.0
    """The weight of a pair, where a missed head count costs 1.5. Stray pairs are slow to go."""
    rules: float = 1.2
    """The weight of a missed rule, beside a missed wish."""
    held: float = 2
    """The weight of a request or a price whose priority is settled."""
    hottest: float = 0.38
    """The temperature at which counts of single students have melted."""
    hottest_for_askers: float = 0.2
    """A friend is worth less than a head count, and friends set at a lower temperature."""
    molten: tuple[float, float] = (0.25, 0.55)
    draws_to_melt: int = 1500
    warming: float = 1.3
    hottest_of_all: float = 4
    """Until this part of the units moves within these draws for each, it is raised so, up to so.
    In a tangled class more must move, or the largest units never would."""
    cooling: float = 0.48
    """The part of that temperature at which counts have set."""
    steps: int = 50
    """Of cooling, and again of pressing the figures."""
    stress: float = 0.1
    easing: float = 0.9
    """What a trouble's weight gains at each step, and the part of its gains that it keeps."""
    draws_to_mend: int = 1000
    """For local search at each step: some troubles need a swap that no neighbour offers."""
    mending_share: float = 0.03
    """The draws that it may add to a round whose counts have not set."""
    settling_share: tuple[float, float] = (0.27, 0.9)
    """The part of a round with figures in which the counts set, and that in a tangled class."""
    first_pulls: tuple[float, float] = (2.2, 1.3)
    pull_after_success: float = 1.15
    pull_after_failure: tuple[float, float] = (0.35, 0.9)
    """The figures' weight meanwhile for each walker, and how it changes as counts set or not.
    In a tangled class they often fail to set whatever the pull."""
    probing_share: float = 0.02
    most_lag: float = 1.6
    melting_pull: float = 0.6
    """After this part of a round, a pull so many times what figures follow is cut to so."""
    warmth: float = 1.35
    cold: float = 0.05
    bend: float = 16
    """Pressing starts at this many times that temperature, and ends cold by this power's curve."""
    looks_per_step: int = 8
    least_draws_per_look: int = 100_000
    looks_before_going_back: int = 6
    """How often pressing looks whether all counts hold, and how long it waits for them to."""
    most_waste: float = 0.6
    warmth_after_waste: float = 0.7
    """If going back has undone more than this part of it, the next round is cooler by so much."""
    pressure_at: tuple[float, ...] = (0, 0.87, 1)
    pressure: tuple[float, ...] = (1.2, 1.55, 8)
    """At these parts of it: how many times as even as they are the figures are pushed to be."""
    following: float = 0.5
    most_sharpening: float = 4
    """Their weight goes this part of the way there in a step, the whole way being at most so."""
    figure_favour: float = 0.1
    company_favour: float = 0.2
    most_favour: float = 1.4
    """How fast weight shifts to the least even figures and companies, and to a figure at most."""
    growth: tuple[float, float] = (1.15, 3)
    """Each round is this many times as long as the last: in a small class, and in a full one."""
    draw_of_local_search: float = 8
    """It takes as long as this many of annealing's."""

    # How long annealing goes on: seconds of a core of today, for a class of `usual_units`
    draws_per_second: float = 120e6
    usual_units: int = 1100
    tiny_class: int = 130
    """Below this many students, the budgets fall steeply."""
    usual_limit: float = 60
    """The time limit at which these budgets apply. A longer limit buys more."""
    first_round: tuple[float, float] = (0.3, 1.3)
    """Without and with figures."""
    round_for_askers: float = 5.5
    """One long round does far more for them than several short ones."""
    rounds_in_limit: float = 3.5
    """A round takes at most one part in this many of the time limit."""
    seconds_for_counts: float = 3
    """Since the last gain."""
    seconds_for_requests: float = 1.2
    """Their bound is seldom within reach, so a long wait for it is mostly wasted."""
    seconds_for_askers: float = 3
    seconds_for_figures: float = 3.5
    """Until they are `even`."""
    seconds_when_even: float = 0.5
    times_when_tangled: float = 3
    seconds_when_tangled: float = 10
    """A tangled class sets in a good plan in few of its rounds, and gains a pair only seldom."""
    part_after_figures: float = 0.05
    """Little is to be gained while figures that were evened earlier are held."""
    even: float = 0.003
    """Figures whose deviation is at most this part of the students' own count as even."""
    even_enough: float = 0.001
    """At this part the search stops. A time limit above the usual lowers it in proportion."""


TUNING = Tuning()
