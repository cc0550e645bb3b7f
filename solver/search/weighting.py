"""The weights with which the search starts on a level."""

from dataclasses import dataclass

import numpy as np

from solver.rows import Floats
from solver.search.kernels.arrays import Data, State, Weights
from solver.search.tuning import TUNING


@dataclass(frozen=True)
class Emphasis:
    """For each level, the weight of its rows, of its pairs, and of its prices and requests."""

    rows: Floats
    mates: Floats
    people: Floats


def new_weights(data: Data, emphasis: Emphasis) -> Weights:
    (units, companies), rows = data.open.shape, data.rows
    by_row = np.repeat(emphasis.rows, np.diff(rows.first_of_level))
    parts = [
        np.tile(by_row, companies),
        np.full(len(data.mates.fewest), emphasis.mates[data.mates.level]),
        np.ones(units),
        emphasis.people[data.links.level],
        # With no askers to weigh, the kernels skip the costly look at them.
        np.full(len(data.askers.unit), emphasis.people[data.askers.level])[
            : None if emphasis.people[data.askers.level] else 0
        ],
    ]
    base = np.concatenate(parts)
    current = base.copy()
    of_rows, *others = np.split(current, np.cumsum([len(part) for part in parts[:-1]]))
    heavy = by_row[rows.flagged] >= 1
    return Weights(
        of_rows.reshape(companies, len(by_row)),
        *others,  # type: ignore[arg-type]
        current=current,  # type: ignore[misc]
        base=base,
        prices=emphasis.people[data.prices.level],
        figures=np.zeros((companies, 0)),
        penalty=np.zeros(companies),
        raises=np.zeros(1, dtype=np.int64),
        rows_in_use=int(np.count_nonzero(by_row)),
        flags_in_use=sum(1 << bit for bit in np.flatnonzero(heavy).tolist()),
        least_miss=1 + TUNING.breaking,
        breaking=TUNING.breaking,
        uneven=TUNING.uneven,
    )


def figure_weights(data: Data, state: State, levels: int) -> Floats:
    """(C, K) for the figures of the first `levels`. A small company's average is the touchier."""
    figures = data.figures
    count = int((figures.level < levels).sum())
    worth, level = figures.worth[:count], figures.level[:count]
    relative = np.array([worth[k] / worth[level == level[k]].max() for k in range(count)])
    counted = state.counted[:, :count]
    touchiness = np.where(counted > 0, counted.mean(axis=0) / np.maximum(counted, 1), 0)
    return np.ascontiguousarray((relative * touchiness) ** 2)
