"""Where each name goes, so that none covers another, or a facility. All is in points."""

import numpy as np

from frp.problem.numbers import BoolArray, FloatArray

GAPS = (2, 8, 16, 26, 40, 58, 80)
"""Between a mark and its name. The nearest that is free is taken."""
ANGLES = np.radians([0, 180, 90, 270, 45, 135, 315, 225, 22, 158, 338, 202, 68, 112, 292, 248])
PADDING, STEP, CLEAR = 1.5, 3.0, 7.0


def placed(
    centres: FloatArray, radii: FloatArray, sizes: FloatArray, room: tuple[float, float], lines: FloatArray
) -> FloatArray:
    """The middle of each name, or NaN where there is no room or no `size`. The most crowded choose first.

    `lines` are points on the arrows, which a name avoids if it can.
    """
    taken = np.hstack([centres, np.repeat(radii[:, None], 2, axis=1)])  # each box's middle and half its size
    directions, found = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]), np.full(centres.shape, np.nan)
    crowding = (np.linalg.norm(centres[:, None] - centres, axis=2) < 40).sum(axis=1)
    for i in (i for i in np.lexsort((-radii, -crowding)) if sizes[i].any()):
        half, gaps = sizes[i] / 2 + PADDING, np.repeat(GAPS, len(ANGLES))
        way = np.tile(directions, (len(GAPS), 1))
        anchors = centres[i] + way * (radii[i] + gaps)[:, None]
        middles = anchors + half * way / abs(way).max(axis=1, keepdims=True)
        is_free = ~_within(middles, taken[:, :2], half + taken[:, 2:]).any(axis=1)
        is_free &= ((middles >= half) & (middles <= room - half)).all(axis=1)
        if is_free.any():
            crossings = _within(middles, lines, half).sum(axis=1)
            has_rivals = np.delete(_within(middles, centres, half + radii[:, None] + CLEAR), i, axis=1).any(axis=1)
            confusion = has_rivals * np.where(gaps > GAPS[0], 4, 40)  # without a leader, it could be another's name
            best = np.where(is_free, gaps + 3 * np.minimum(crossings, 6) + confusion, np.inf).argmin()
            found[i] = middles[best]
            leader = np.linspace(centres[i], anchors[best], int(gaps[best] / STEP) + 1)
            taken = np.vstack([taken, [*found[i], *half], np.hstack([leader, np.full(leader.shape, 0.5)])])
    return found


def _within(middles: FloatArray, points: FloatArray, reach: FloatArray) -> BoolArray:
    across, up = (abs(middles[:, k, None] - points[:, k]) < reach[..., k] for k in (0, 1))
    return np.asarray(across & up)
