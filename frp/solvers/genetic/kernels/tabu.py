"""The paper's tabu search, steps T1–T7."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import IntArray
from frp.solvers.compiled.draws import random_bits, scrambled
from frp.solvers.compiled.jit import inlined, kernel
from frp.solvers.compiled.ranking import improves
from frp.solvers.genetic.kernels.walk import (
    COST,
    OFV,
    Indices,
    Move,
    Walk,
    beats_best,
    keep_if_best,
    make,
    neighbour,
    randomise,
)

ADDED, MUST_RESTART = range(2)
DRAWS = 50
"""T3 would never end when every neighbour is tabu. After this many tabu draws in a row, the search restarts."""


class Memory(NamedTuple):
    """A plan is known by a 64-bit mark: the XOR of the changes that led to it since the last restart."""

    tabu: Indices
    """A ring: the oldest mark is overwritten."""
    current: Indices
    counts: IntArray


def new_memory(length: int) -> Memory:
    return Memory(np.zeros(length, np.uint64), np.zeros(1, np.uint64), np.zeros(2, np.int64))


@kernel
def search(walk: Walk, memory: Memory, steps: int) -> None:
    """Score `steps` plans: each is a neighbour, or a restart."""
    for _ in range(steps):
        if memory.counts[MUST_RESTART] or not _try_neighbour(walk, memory):  # T6–T7
            _restart(walk, memory)


@inlined
def _restart(walk: Walk, memory: Memory) -> None:
    """T1."""
    randomise(walk)
    keep_if_best(walk)
    memory.current[0] = memory.counts[ADDED] = memory.counts[MUST_RESTART] = 0


@inlined
def _try_neighbour(walk: Walk, memory: Memory) -> bool:
    """T2–T5. False when only tabu neighbours were drawn."""
    for _ in range(DRAWS):
        move = neighbour(walk, random_bits(walk.random))  # T2
        mark = mark_of(walk, memory, move)
        if is_tabu(memory, mark):  # T3
            continue
        better = improves(walk.tolerance, move.ofv, move.cost, walk.totals[OFV], walk.totals[COST])
        if better or beats_best(walk, move.ofv, move.cost):  # T4; in the second case a restart follows
            make(walk, move)
            keep_if_best(walk)
            memory.current[0] = mark
        remember(memory, mark)  # T5
        memory.counts[MUST_RESTART] = not better
        return True
    return False


@inlined
def mark_of(walk: Walk, memory: Memory, move: Move) -> np.uint64:
    row = (move.k + np.uint64(1)) << np.uint64(32)
    mark: np.uint64 = memory.current[0] ^ scrambled(row | walk.target[move.k]) ^ scrambled(row | move.m)
    return mark


@inlined
def is_tabu(memory: Memory, mark: np.uint64) -> bool:
    found = False
    for place in range(min(memory.counts[ADDED], len(memory.tabu))):
        found |= memory.tabu[place] == mark
    return found


@inlined
def remember(memory: Memory, mark: np.uint64) -> None:
    added, length = memory.counts[ADDED], len(memory.tabu)
    if length:
        memory.tabu[added if added < length else added % length] = mark
        memory.counts[ADDED] += 1
