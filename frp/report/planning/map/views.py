"""Which parts of the world a map shows."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray

CROWDED, APART, MOST_REGIONS = 15, 15.0, 4
"""Over so many facilities, groups that lie so many degrees apart get a map each, up to so many."""


class View(NamedTuple):
    west: float
    east: float
    south: float
    north: float

    @property
    def km_a_degree(self) -> float:
        """Of longitude, in its middle."""
        return float(111.2 * np.cos(np.radians((self.south + self.north) / 2)))


def in_one_piece(longitude: FloatArray) -> FloatArray:
    """The world is cut in the widest gap between the facilities, which need not be at the date line."""
    known = np.sort(longitude[np.isfinite(longitude)])
    first = known[(np.diff(known, append=known[0] + 360).argmax() + 1) % len(known)]
    return np.asarray(first + (longitude - first) % 360)


def squeeze(points: FloatArray) -> float:
    """How much shorter a degree of longitude is drawn than one of latitude."""
    return float(max(np.cos(np.radians((points[:, 1].min() + points[:, 1].max()) / 2)), 0.25))


def view_of(points: FloatArray, shape: float) -> View:
    """Around these (longitude, latitude), with a margin. `shape` is its width over its height."""
    middle, span = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
    height = max(1.3 * span[1], 1.3 * span[0] * squeeze(points) / shape, 0.02 if span.any() else 4)
    width = height * shape / squeeze(points)
    half = np.array([width, height]) / 2
    return View._make(np.column_stack([middle - half, middle + half]).ravel().tolist())


def regions(points: FloatArray) -> list[IntArray]:
    """The large groups, from west to east. None, if one map will do."""
    is_near = np.linalg.norm(points[:, None] - points, axis=2) < APART
    group = np.arange(len(points))
    while (group != (joined := np.where(is_near, group, len(points)).min(axis=1))).any():
        group = joined
    groups = sorted((np.flatnonzero(group == k) for k in np.unique(group)), key=len, reverse=True)
    large = [members for members in groups[:MOST_REGIONS] if len(members) > 3]
    return sorted(large, key=lambda members: points[members, 0].mean()) if groups[1:] and len(points) > CROWDED else []
