"""The random generators that outlive a run. Unless each run seeds them, every fork draws the same numbers."""

import gc
import random
import sys
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

SMALLEST_FROM_THE_SYSTEM = 2**64
"""NumPy takes 128 bits from the system where it is given no seed."""

_of_python: WeakKeyDictionary[random.Random, None] = WeakKeyDictionary()
_of_numpy: dict[np.random.BitGenerator, None] = {}
"""Those that were made with no seed, in order."""


@cache
def watch() -> None:
    """Python's own generators don't tell afterwards whether they were given a seed."""

    def seed(generator: random.Random, a: Any = None, *more: Any, **named: Any) -> None:
        if a is None:
            _of_python[generator] = None
        usual(generator, a, *more, **named)

    usual, random.Random.seed = random.Random.seed, seed  # type: ignore[method-assign, assignment]


def find_the_unseeded() -> None:
    """Before a fork, which freezes all objects. So each is looked at once."""
    for found in gc.get_objects():
        if np.random.BitGenerator in type(found).__mro__:
            entropy = getattr(found.seed_seq, "entropy", None)
            if isinstance(entropy, int) and entropy >= SMALLEST_FROM_THE_SYSTEM:
                _of_numpy[found] = None


def seed_all(seed: int) -> None:
    for k, own in enumerate(list(_of_python), 1):
        own.seed(f"{seed} {k}")
    for k, bits in enumerate(_of_numpy, 1):
        bits.state = type(bits)([seed, k]).state
    random.seed(seed)
    np.random.seed(seed % 2**32)  # noqa: NPY002
    if "numba" in sys.modules:
        from numba import _helperlib  # the public way is to compile a function, which would take each child a second

        for state in (_helperlib.rnd_get_np_state_ptr(), _helperlib.rnd_get_py_state_ptr()):
            _helperlib.rnd_seed(state, seed % 2**32)
