"""Great-circle distances between home towns."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_MILES = 3958.8
BLOCK = 64  # homes at a time, which bounds the memory that a whole class takes
MOST_SAMPLED = 2000

Point = tuple[float, float]


def distances(these: ArrayLike, those: ArrayLike) -> NDArray[np.float64]:
    """Miles from each of `these` to each of `those`; points are latitude and longitude."""
    lat_1, lon_1 = np.radians(np.reshape(these, (-1, 2))).T[:, :, None]
    lat_2, lon_2 = np.radians(np.reshape(those, (-1, 2))).T[:, None, :]
    across = np.cos(lat_1) * np.cos(lat_2) * _haversine(lon_1, lon_2)
    haversine = _haversine(lat_1, lat_2) + across
    return 2 * EARTH_RADIUS_MILES * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def _haversine(a: NDArray[np.float64], b: NDArray[np.float64]) -> NDArray[np.float64]:
    """Of a - b, expanded so that it takes a sine for each point and not for each two."""
    return (np.sin(a / 2) * np.cos(b / 2) - np.cos(a / 2) * np.sin(b / 2)) ** 2


def average_distance(homes: Sequence[Point]) -> float | None:
    """The average over all pairs of `homes`, or None with fewer than two."""
    if len(homes) < 2:
        return None
    points, total = np.array(homes, dtype=float), 0.0
    for start in range(0, len(points), BLOCK):
        miles = distances(points[start : start + BLOCK], points[start:])
        total += float(miles[:, :BLOCK].sum() + 2 * miles[:, BLOCK:].sum())
    return total / (len(homes) * (len(homes) - 1))


def mean_distances(homes: Sequence[Point]) -> NDArray[np.float64]:
    """Each home's average miles to the class, or to an even sample of a very large one."""
    points = np.array(homes, dtype=float)
    sample = points[:: -(-len(points) // MOST_SAMPLED)]
    blocks = (points[start : start + BLOCK] for start in range(0, len(points), BLOCK))
    return np.concatenate([distances(block, sample).mean(axis=1) for block in blocks])
