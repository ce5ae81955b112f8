"""A fast seeded generator: SplitMix64 (Steele, Lea and Flood, 2014)."""

import numpy as np
from numpy.typing import NDArray

from frp.solvers.compiled.jit import inlined

State = NDArray[np.uint64]

FIELD = 24
"""Bits in one choice. With at most 2,000 options, no option's chance is off by more than 0.02% of itself."""


@inlined
def scrambled(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def random_bits(state: State) -> np.uint64:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    return scrambled(state[0])


@inlined
def below(count: int, bits: np.uint64, field: int) -> np.uint64:
    """A number from 0 to count − 1, out of field 0 or 1 of the bits. The top 16 bits are left for the caller."""
    part = (bits >> np.uint64(FIELD * field)) & np.uint64(2**FIELD - 1)
    return (part * np.uint64(count)) >> np.uint64(FIELD)


@inlined
def draw(state: State, count: int) -> int:
    return int(np.int64(below(count, random_bits(state), 0)))


@inlined
def chance(state: State) -> float:
    """From 0 up to 1."""
    return float(random_bits(state) >> np.uint64(40)) / 2**24
