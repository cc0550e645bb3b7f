"""Finds the units that are most like each unit, and so the likeliest to swap with it."""

import numpy as np

from solver.search.kernels.arrays import Data, SmallInts
from solver.search.tuning import TUNING

BLOCK = 1500  # units compared with each other at once; more would take time for little gain
JITTER = 0.01  # decides between units that are equally alike


def nearest_units(
    data: Data, levels: int, likeness: float, random: np.random.Generator
) -> SmallInts:
    """(U, neighbours) by the head counts, figures and old companies of the first `levels`.

    A standard deviation between two scores counts as `likeness` groups that differ.
    """
    rows, units = data.rows, len(data.sizes)
    counts = rows.coefficients[:, rows.flagged[rows.flagged < rows.first_of_level[levels]]]
    values = data.figures.values[:, data.figures.level < levels]
    traits = np.hstack([counts, values * likeness**0.5]).astype(np.float32)
    origins = data.mates.sole_origin if data.mates.level < levels else np.zeros(units)
    # Sorted by their groups, like units fall into the same block.
    commonest_last = np.argsort(counts.std(axis=0), kind="stable")
    order = np.lexsort((random.permutation(units), *counts[:, commonest_last].T))
    blocks = np.array_split(order, -(-units // BLOCK))
    count = min(TUNING.neighbours, len(blocks[-1]) - 1)
    nearest = np.zeros((units, count), dtype=np.int32)
    for block in blocks:
        own = traits[block]
        distances = (own**2).sum(axis=1) - 2 * own @ own.T
        distances += np.float32(2) * (origins[block] != origins[block, None])
        distances += JITTER * random.random(distances.shape, dtype=np.float32)
        np.fill_diagonal(distances, np.inf)
        nearest[block] = block[np.argpartition(distances, count, axis=1)[:, :count]]
    return nearest
