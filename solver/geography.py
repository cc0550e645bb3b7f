"""Great-circle distances between home towns."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_MILES = 3958.8

Point = tuple[float, float]


def distances(these: Sequence[Point], those: Sequence[Point]) -> NDArray[np.float64]:
    """Miles from each of `these` to each of `those`; points are latitude and longitude."""
    lat_1, lon_1 = np.radians(np.reshape(these, (-1, 2))).T[:, :, None]
    lat_2, lon_2 = np.radians(np.reshape(those, (-1, 2))).T[:, None, :]
    across = np.cos(lat_1) * np.cos(lat_2) * np.sin((lon_1 - lon_2) / 2) ** 2
    haversine = np.sin((lat_1 - lat_2) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_MILES * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def average_distance(homes: Sequence[Point]) -> float | None:
    """The average over all pairs of `homes`, or None with fewer than two."""
    if len(homes) < 2:
        return None
    block = 256  # bounds the memory that a whole class takes
    total = sum(distances(homes[i : i + block], homes).sum() for i in range(0, len(homes), block))
    return float(total) / (len(homes) * (len(homes) - 1))
