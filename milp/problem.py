"""What the MILP is given, and which choices are worth a variable."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

ROUNDING = 1e-13
"""More than the relative error of a sum in floating point."""


class Count(NamedTuple):
    """So many of these facilities stay open."""

    members: Sequence[int]
    least: int
    most: int


class Additions(NamedTuple):
    """What the fuller model adds."""

    closing: Floats
    freight: Floats
    counts: Sequence[Count]
    extra: Floats
    extra_cost: Floats
    make_less: bool
    split: bool
    enough: float = math.inf
    """OFV beyond this counts for nothing."""


@dataclass(frozen=True)
class Problem:
    """The data under the paper's letters, and the relative tolerance at which two values are equal."""

    cf: Floats
    cv: Floats
    q: Floats
    qmax: Floats
    r: Floats
    allowed: Mask
    """By the firm's rules. Laid out as in `Choices`."""
    budget: float
    tolerance: float
    fuller: Additions | None = None

    @property
    def enough(self) -> float:
        return self.fuller.enough if self.fuller else math.inf

    @property
    def move_cost(self) -> Floats:
        """[i, j]: of closing i and sending all its output to j, without the making."""
        if not self.fuller:
            return np.zeros_like(self.r)
        cost = self.fuller.closing[:, None] + self.q[:, None] * self.fuller.freight
        return cost - np.diag(cost.diagonal())


@dataclass(frozen=True)
class Choices:
    """A plan makes one choice in each row i: column j moves i to j, and the diagonal keeps i open.

    `gain` and `price` are the most that a choice adds to OFV and to cost. No choice takes anything away.
    """

    gain: Floats
    price: Floats
    allowed: Mask

    @property
    def ceiling(self) -> float:
        """No plan made of allowed choices has more OFV."""
        return float(np.where(self.allowed, self.gain, 0).max(axis=1).sum())


def choices(problem: Problem, budget: float, floor: float = 0.0) -> Choices:
    """Allow a choice unless the rules forbid it, or it alone takes the cost over `budget`, or OFV under `floor`."""
    own = np.minimum(problem.q, problem.qmax)
    moved = np.minimum(problem.q[:, None] * problem.r, problem.qmax - own)
    np.fill_diagonal(moved, 0)
    made = own + moved  # by j, when it takes in i and nobody else
    allowed = problem.allowed & problem.allowed.diagonal()
    allowed &= problem.cf + problem.cv * made + problem.move_cost <= budget * (1 + ROUNDING)
    gain = moved + np.diag(own)
    best = np.where(allowed, gain, 0).max(axis=1)
    allowed &= best[:, None] - gain <= best.sum() * (1 + ROUNDING) - floor
    allowed &= allowed.diagonal().copy()
    return Choices(gain, gain * problem.cv + np.diag(problem.cf) + problem.move_cost, allowed)
