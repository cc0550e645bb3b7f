"""Makes company sizes as even as the rules allow at no cost to the goal."""

import numpy as np

from solver.search.searcher import Searcher
from solver.search.swaps import SIDE, exchange

MOST_REFUSALS = 1500


def even_sizes(searcher: Searcher) -> None:
    """Move students from large companies to small ones, in the searcher's current plan.

    Nobody asked for uneven sizes, and equal totals can be out of reach with them.
    """
    data, state = searcher.data, searcher.state
    sides = np.zeros((2, SIDE), dtype=np.int64)
    refusals = 0
    while refusals < MOST_REFUSALS and np.ptp(state.heads) > 1:
        a, b = _uneven_companies(searcher)
        members = state.members[a, : state.member_count[a]]
        movable = data.open[members, b] & (data.cost[members, b] <= data.cost[members, a])
        movable &= data.sizes[members] < state.heads[a] - state.heads[b]
        refusals += 10
        for sides[0, 0] in searcher.random.permutation(members[movable])[:SIDE]:
            if exchange(data, state, sides, 1, 0, a, b):
                refusals = 0
                break
            refusals += 1


def _uneven_companies(searcher: Searcher) -> tuple[int, int]:
    """A largest or a smallest company, and another that differs from it by more than one."""
    heads, random = searcher.state.heads, searcher.random
    sign = 1 if random.random() < 0.5 else -1
    extreme = random.choice(np.flatnonzero(sign * heads == (sign * heads).max()))
    other = random.choice(np.flatnonzero(sign * (heads[extreme] - heads) > 1))
    return (int(extreme), int(other)) if sign > 0 else (int(other), int(extreme))
