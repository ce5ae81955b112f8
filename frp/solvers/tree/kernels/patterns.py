"""Every set of sources that an open facility could take in without using up the node's surplus.

Such a set is a *pattern*. It leaves the facility with room, or it fills it and has no source to spare. A source that
is in no pattern of a plan is *dumped*: it goes where it adds nothing. Sources are bits, so there are at most 64.

A *kind* is an open facility, or a group of undecided twins of which a known number will open. Twins share one list of
patterns, each with its owner in it, so that it never matters which of them is "the first".
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.node import BRIM, FREE, FULL, ROUNDING, WITH_ROOM, Node, allows, gain_of, is_undecided
from frp.solvers.tree.kernels.relaxation import Relaxation, unit_worth, value_alone

Masks = NDArray[np.uint64]
BITS, MOST_PATTERNS, MOST_STEPS, STACK = 64, 20_000, 300_000, 200_000
SOURCES, KINDS, PATTERNS, STEPS = range(4)
NOBODY, ONE = np.uint64(0), np.uint64(1)


class Patterns(NamedTuple):
    counts: IntArray
    source: IntArray
    """[b]: the facility that bit b stands for."""
    site: IntArray
    """[s]: a facility of kind s. The cheapest to run come first."""
    needed: IntArray
    """[s]: how many of the kind are open."""
    room: FloatArray
    admits: Masks
    """[s]: who may move there. The last entry has those who add nothing at some target."""
    first: IntArray
    """[s]: where its patterns begin. The search stacks its shorter lists behind them all."""
    takes: Masks
    """[p]: the sources of pattern p."""
    adds: FloatArray
    """[p]: what they add to the facility's output."""
    loss: FloatArray
    """How much less it adds to the surplus than the kind's best pattern."""
    # The sources of the facility in hand, the largest first, and the path of their enumeration:
    bit: IntArray
    gain: FloatArray
    potential: FloatArray
    """[k]: the most that the sources from k on can add to the surplus."""
    path: IntArray
    path_gain: FloatArray
    path_price: FloatArray


def new_patterns() -> Patterns:
    size = BITS + 1
    return Patterns(
        counts=np.zeros(4, np.int64),
        source=np.zeros(size, np.int64),
        site=np.zeros(size, np.int64),
        needed=np.zeros(size, np.int64),
        room=np.zeros(size),
        admits=np.zeros(size, np.uint64),
        first=np.zeros(size, np.int64),
        takes=np.empty(STACK, np.uint64),
        adds=np.empty(STACK),
        loss=np.empty(STACK),
        bit=np.zeros(size, np.int64),
        gain=np.zeros(size),
        potential=np.zeros(size),
        path=np.zeros(size, np.int64),
        path_gain=np.zeros(size),
        path_price=np.zeros(size),
    )


@called
def has(mask: np.uint64, bit: int) -> bool:
    return bool(mask >> np.uint64(bit) & ONE)


@called
def list_patterns(sites: Sites, node: Node, relaxed: Relaxation, found: Patterns, surplus: float) -> float:
    """No price may be negative. Returns the surplus when each twin is worth as much as the best, or -1 if too many."""
    counts, opening = found.counts, relaxed.opening
    counts[SOURCES] = counts[KINDS] = counts[PATTERNS] = counts[STEPS] = 0
    found.admits[BITS] = NOBODY
    for i in range(len(node.size)):
        if node.target[i] == FREE:
            found.source[counts[SOURCES]] = i
            counts[SOURCES] += 1
        if is_undecided(node, i) and opening.is_open[i]:
            surplus += opening.value[_best_twin(node, relaxed, i)] - opening.value[i]
    slots = 0
    for j in node.by_unit_cost:
        is_twin = is_undecided(node, j)
        if node.size[j] and (not is_twin or j == _best_twin(node, relaxed, j)):
            s = counts[KINDS]
            found.site[s], found.first[s], found.admits[s], found.needed[s] = j, counts[PATTERNS], NOBODY, 0
            found.room[s] = sites.capacity[j] - (0.0 if is_twin else node.base[j])
            for owner in range(len(node.size)):
                if owner == j or (is_twin and is_undecided(node, owner) and node.group[owner] == node.group[j]):
                    found.needed[s] += opening.is_open[owner] > 0
                    if not _enumerate(sites, node, relaxed, found, owner, opening.value[j], surplus):
                        return -1.0
            slots += found.needed[s]
            if found.needed[s]:
                counts[KINDS] += 1
            else:  # none of them opens, so their patterns are dropped
                counts[PATTERNS] = found.first[s]
            if slots >= BITS:
                return -1.0
    found.first[counts[KINDS]] = counts[PATTERNS]
    return surplus


@called
def _best_twin(node: Node, relaxed: Relaxation, j: int) -> int:
    """The most valuable undecided facility of j's group."""
    best, value = -1, relaxed.opening.value
    for other in range(len(node.size)):
        is_twin = is_undecided(node, other) and node.group[other] == node.group[j]
        if is_twin and (best < 0 or value[other] > value[best]):
            best = other
    return best


@called
def _sort_sources(sites: Sites, node: Node, found: Patterns, j: int) -> tuple[int, np.uint64]:
    """Returns how many would add something at j, and j's own bit if it has one."""
    count, own = 0, NOBODY
    for b in range(found.counts[SOURCES]):
        i, bit = found.source[b], ONE << np.uint64(b)
        gain = gain_of(sites, node, i, j)
        if i == j:
            own = bit
        elif allows(node, i, j):
            found.admits[found.counts[KINDS] if gain > 0 else BITS] |= bit
            if gain > 0:
                k = count
                while k and found.gain[k - 1] < gain:
                    found.bit[k], found.gain[k] = found.bit[k - 1], found.gain[k - 1]
                    k -= 1
                found.bit[k], found.gain[k] = b, gain
                count += 1
    return count, own


@called
def _enumerate(
    sites: Sites, node: Node, relaxed: Relaxation, found: Patterns, j: int, best: float, surplus: float
) -> bool:
    """List j's patterns, depth first. False if they are too many.

    The sources come by falling size, so the one that fills the facility is never to spare.
    """
    count, takes = _sort_sources(sites, node, found, j)
    room, price = found.room[found.counts[KINDS]], relaxed.multipliers
    worth, _ = unit_worth(sites, node, relaxed, j)
    own = node.base[j] if takes else 0.0  # a twin's own output is part of its pattern
    brim = sites.capacity[j] * (BRIM - ROUNDING) - node.base[j]
    found.potential[count] = 0
    for last in range(count - 1, -1, -1):
        profit = worth * found.gain[last] - price[found.source[found.bit[last]]]
        found.potential[last] = found.potential[last + 1] + max(profit, 0.0)
    found.path_gain[0], found.path_price[0] = own, best - value_alone(sites, node, relaxed, j) + worth * own
    depth = k = 0
    is_new = True
    while found.counts[STEPS] < MOST_STEPS:
        found.counts[STEPS] += 1
        adds = found.path_gain[depth]
        loss = found.path_price[depth] - worth * adds
        is_too_little = node.fullness[j] == FULL and adds < brim
        is_too_much = node.fullness[j] == WITH_ROOM and adds >= room
        if is_new and loss <= surplus and not (is_too_little or is_too_much):
            p = found.counts[PATTERNS]
            if p == MOST_PATTERNS:
                return False
            found.takes[p], found.adds[p], found.loss[p] = takes, adds, loss
            found.counts[PATTERNS] += 1
        hope = min(found.potential[k], max(worth, 0.0) * (room - adds))
        is_new = k < count and adds < room and loss - hope <= surplus
        if is_new:
            takes |= ONE << np.uint64(found.bit[k])
            found.path[depth], found.path_gain[depth + 1] = k, min(adds + found.gain[k], room)
            found.path_price[depth + 1] = found.path_price[depth] + price[found.source[found.bit[k]]]
            depth, k = depth + 1, k + 1
        elif depth == 0:
            return True
        else:
            depth -= 1
            takes ^= ONE << np.uint64(found.bit[found.path[depth]])
            k = found.path[depth] + 1
    return False
