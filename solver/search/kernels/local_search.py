"""Local search with weights: pick a trouble, and make the best of some swaps that ease it.

What no swap can ease at a profit gains weight, until it is worth breaking something lighter.
The rules come first. Once they hold, a level that costs more than its target is the trouble.
"""

from typing import NamedTuple

from solver.rows import Floats, Ints
from solver.search.kernels.arrays import EPSILON, NEVER, Best, Data, SmallInts, State, Weights
from solver.search.kernels.jit import kernel, routine
from solver.search.kernels.moves import keep_if_best, swap
from solver.search.kernels.pricing import reprice, swap_cost
from solver.search.kernels.troubles import GROUP, LINK, NOTHING, ROW, UNIT, pick_trouble, propose


class Aim(NamedTuple):
    """What to search for, and how. `tuning.py` explains the numbers."""

    targets: Floats  # (L) the search ends when no level's tally is above its target
    ranked: int  # how many levels decide which plan is the best
    neighbours: SmallInts  # (U, any) the units most like each unit
    movers: Ints  # (U, or 0 unless moves cost) room to list the units that have moved
    enough_draws: int
    most_draws: int
    fade_every: int
    fade: float


@routine
def _list_movers(data: Data, state: State, movers: Ints) -> int:
    count = 0
    for unit in range(len(movers)):
        if state.where[unit] != data.prices.preferred[unit]:
            movers[count] = unit
            count += 1
    return count


@routine
def _best_swap(
    data: Data, state: State, weights: Weights, aim: Aim, kind: int, index: int, company: int
) -> tuple[float, int, int, int, int, int]:
    """The cost, the swap (u, v, a, b) and the number of draws. Swaps at a loss are passed over."""
    least, best, draws = EPSILON, (index, index, company, company), 0
    movers = aim.movers[: _list_movers(data, state, aim.movers)]
    while draws < (aim.enough_draws if least < -EPSILON else aim.most_draws):
        draws += 1
        u, v, a, b = propose(data, state, aim.neighbours, movers, kind, index, company)
        cost = NEVER if a == b else swap_cost(data, state, weights, u, v, a, b, least)
        if cost < least:
            least, best = cost, (u, v, a, b)
    return least, best[0], best[1], best[2], best[3], draws


@routine
def _raise_weight(
    data: Data, state: State, weights: Weights, aim: Aim, kind: int, index: int, company: int
) -> None:
    if kind == ROW:
        weights.rows[company, index] += 1
    elif kind == LINK:
        weights.links[index] += 1
    elif kind == UNIT:
        weights.units[index] += 1
    elif kind == GROUP:
        weights.groups[index] += 1
    else:
        weights.askers[index] += 1
    weights.raises[0] += 1
    fades = weights.raises[0] % aim.fade_every == 0
    for i in range(len(weights.current) if fades else 0):
        weights.current[i] = weights.base[i] + (weights.current[i] - weights.base[i]) * aim.fade
    for each in range(len(state.heads)):
        if fades or each == company:
            reprice(data, state, weights, each)


@kernel
def mend(data: Data, state: State, weights: Weights, best: Best, aim: Aim, draws: int) -> bool:
    """Search until every level meets its target, which is the answer, or the draws are spent."""
    for company in range(len(state.heads)):
        reprice(data, state, weights, company)
    while True:
        keep_if_best(data, state, best, aim.ranked)
        level = 0
        while level < len(aim.targets) and state.tally[level] <= aim.targets[level] + EPSILON:
            level += 1
        if level == len(aim.targets):
            return True
        kind, index, company = pick_trouble(data, state, level)
        if draws <= 0 or kind == NOTHING:
            return False
        cost, u, v, a, b, spent = _best_swap(data, state, weights, aim, kind, index, company)
        draws -= spent
        if cost > -EPSILON:
            _raise_weight(data, state, weights, aim, kind, index, company)
        if cost < EPSILON:
            swap(data, state, u, v, a, b)
            reprice(data, state, weights, a)
            reprice(data, state, weights, b)
