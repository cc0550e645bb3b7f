"""How firmly annealing holds an earlier level that need only stay at its floor."""

import numpy as np

from solver.search.kernels.arrays import Weights
from solver.search.searcher import Searcher

LOOSENING = 0.8


class Grip:
    """The level weighs less for as long as it is better than it need be, so its room gets used."""

    def __init__(self, searcher: Searcher) -> None:
        self._searcher, self._by_level = searcher, np.ones(len(searcher.levels))

    def on(self, weights: Weights) -> Weights:
        """The weights for the next sweep. Without floors they are the same ones."""
        searcher, data = self._searcher, self._searcher.data
        has_room = searcher.state.tally < searcher.floors
        has_room[searcher.level :] = False
        grip = self._by_level
        grip[:] = np.where(has_room, grip * LOOSENING, np.minimum(1, grip / LOOSENING))
        if (grip == 1).all():
            return weights
        by_row = np.repeat(grip, np.diff(data.rows.first_of_level))
        return weights._replace(
            rows=weights.rows * by_row,
            groups=weights.groups * grip[data.mates.level],
            links=weights.links * grip[data.links.level],
            askers=weights.askers * grip[data.askers.level],
            prices=weights.prices * grip[data.prices.level],
            flags_in_use=weights.flags_in_use if (by_row == 1).all() else 0,
        )
