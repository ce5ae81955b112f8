"""The course of an arrow from one facility to another. All is in points."""

import numpy as np

from frp.problem.numbers import FloatArray

ALONG = np.linspace(0, 1, 48)[:, None]
BENDS = (0.075, -0.075, 0.17, -0.17)
"""How far its middle lies aside, as a share of its length. The first that misses the other facilities is taken."""


def arrow(centres: FloatArray, radii: FloatArray, i: int, j: int, head: float) -> tuple[FloatArray, FloatArray]:
    """Its shaft, and the corners of a head of this length. Between facilities that nearly touch, it makes a loop."""
    step = centres[j] - centres[i]
    length = float(np.linalg.norm(step))
    way = step / length if length else np.array([1.0, 0.0])
    aside, is_short = np.array([-way[1], way[0]]), length < radii[i] + radii[j] + head
    loop = is_short * (max(radii[i], radii[j]) + head + 5)
    straight = centres[i] + ALONG * step - 0.45 * loop * np.sin(2 * np.pi * ALONG) * way
    curves = [straight + 4 * ALONG * (1 - ALONG) * (bend * length + np.sign(bend) * loop) * aside for bend in BENDS]
    others = ~np.isin(np.arange(len(centres)), (i, j))
    curve = min(
        curves,
        key=lambda own: (np.linalg.norm(own[:, None] - centres[others], axis=2) < radii[others] + 3).any(axis=0).sum(),
    )
    to_end = np.linalg.norm(curve - centres[j], axis=1) - radii[j]
    shaft = curve[: np.flatnonzero(to_end > head + 1).max(initial=0) + 1]
    way = (centres[j] - shaft[-1]) / np.linalg.norm(centres[j] - shaft[-1])
    tip, side = centres[j] - (radii[j] + 1) * way, 0.55 * head * np.array([-way[1], way[0]])
    return np.vstack([shaft, tip - 0.9 * head * way]), np.array([tip, tip - head * way + side, tip - head * way - side])
