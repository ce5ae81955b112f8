"""A pattern for each open facility, with no source in two, and with output and cost within the limits.

First each facility gets a pattern with room, or is *promised* to be full. That settles output and cost. Only then are
the promises kept, so the many ways of filling a facility are not tried once for each amount that the others make.
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.draws import scrambled
from frp.solvers.compiled.jit import called, kernel
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.node import BUDGET, FLOOR, FREE, ROUNDING, Node, is_undecided
from frp.solvers.tree.kernels.patterns import (
    BITS,
    KINDS,
    NOBODY,
    ONE,
    PATTERNS,
    SOURCES,
    STACK,
    STEPS,
    Masks,
    Patterns,
    has,
    list_patterns,
)
from frp.solvers.tree.kernels.relaxation import COST_WEIGHT, OFV_WEIGHT, Relaxation

GAVE_UP, EXHAUSTED, FOUND = range(3)
WAITING, PROMISED, AVAILABLE, DUMPABLE, STAMP = range(5)
"""A level's masks: a bit for each facility that has no pattern yet, the kinds that must be full, two sets of sources,
and which search it belongs to."""
OFV, COST, LOSS = range(3)
"""Its sums, with the promises in OFV and cost."""
KIND, NEXT, TAKEN = range(3)
LEAST, LOW, HIGH = range(3)
LEVELS, REMEMBERED, LOOKED_AT = 2 * BITS + 2, 2**13, 200
ROOT = PROMISE = -1
EFFORT = 300_000
"""About a millisecond. A node that needs more is split, and its parts get sharper multipliers."""


class Filling(NamedTuple):
    masks: Masks
    sums: FloatArray
    steps: IntArray
    """[level]: the KIND that is branched on, its NEXT pattern, and the one TAKEN or else the PROMISE."""
    left: IntArray
    """[level, s]: how many of kind s have no pattern yet."""
    first: IntArray
    """[level, s]: where the patterns that are still possible for them begin."""
    span: FloatArray
    """[level, s]: the LEAST loss of those, and what they add beyond a promise, from LOW to HIGH."""
    limits: FloatArray
    seen: Masks
    seen_sums: FloatArray
    """Levels that have been searched. One with the same masks, no more output and no less cost, is no use."""
    work: IntArray
    """Of the last search, in patterns looked at."""
    plan: IntArray


def new_filling(n: int) -> Filling:
    return Filling(
        masks=np.zeros((LEVELS, 5), np.uint64),
        sums=np.empty((LEVELS, 3)),
        steps=np.empty((LEVELS, 3), np.int64),
        left=np.empty((LEVELS, BITS), np.int64),
        first=np.empty((LEVELS, BITS + 1), np.int64),
        span=np.empty((LEVELS, BITS, 3)),
        limits=np.empty(2),
        seen=np.zeros((REMEMBERED, 5), np.uint64),
        seen_sums=np.empty((REMEMBERED, 2)),
        work=np.zeros(1, np.int64),
        plan=np.zeros(n, np.int64),
    )


@kernel
def fill_all(
    sites: Sites, node: Node, relaxed: Relaxation, found: Patterns, search: Filling, surplus: float, rise: FloatArray
) -> int:
    """Each plan that is FOUND makes the limits `rise`, and the last one is left in `plan`."""
    price, limits = relaxed.multipliers, node.limits
    rounding = 8 * ROUNDING * (price[OFV_WEIGHT] * limits[FLOOR] + price[COST_WEIGHT] * limits[BUDGET])
    surplus = list_patterns(sites, node, relaxed, found, surplus + rounding)
    search.work[0] = 3 * found.counts[STEPS]
    if surplus < 0:
        return GAVE_UP
    _begin(sites, node, found, search)
    level, outcome, last = 0, EXHAUSTED, search.work[0] + EFFORT
    while level >= 0:
        begin, end = search.first[level, 0], search.first[level, found.counts[KINDS]]
        may_overflow = end + (end - begin) > STACK  # the next level's lists can be as long as this one's
        if search.work[0] > last or may_overflow:
            return FOUND if outcome == FOUND else GAVE_UP
        if not _next(sites, found, search, level):
            level -= 1
        elif not (_is_new(found, search, level + 1) and _narrow(sites, node, price, found, search, level + 1, surplus)):
            continue
        elif search.masks[level + 1, WAITING]:
            level += 1
        else:
            outcome = FOUND
            _write(sites, node, found, search, level + 1)
            if rise[FLOOR]:
                search.limits[FLOOR] = search.sums[level + 1, OFV] + rise[FLOOR]
            else:
                search.limits[BUDGET] = search.sums[level + 1, COST] + rise[BUDGET]
    return outcome


@called
def _every(count: int) -> np.uint64:
    """A mask with the lowest `count` bits set."""
    return ~NOBODY >> np.uint64(BITS - count) if count else NOBODY


@called
def _begin(sites: Sites, node: Node, found: Patterns, search: Filling) -> None:
    """Level 0 has every pattern, and one step, which changes nothing."""
    masks, sums, slots = search.masks[0], search.sums[0], 0
    sums[OFV] = sums[COST] = sums[LOSS] = 0
    for s in range(found.counts[KINDS]):
        j, slots = found.site[s], slots + found.needed[s]
        base = 0.0 if is_undecided(node, j) else node.base[j]
        sums[OFV] += base
        sums[COST] += found.needed[s] * sites.fixed_cost[j] + sites.unit_cost[j] * base
        search.left[0, s], search.first[0, s] = found.needed[s], found.first[s]
        search.span[0, s, LEAST], search.span[0, s, LOW], search.span[0, s, HIGH] = 0, 0, found.room[s]
    search.first[0, found.counts[KINDS]] = found.counts[PATTERNS]
    masks[WAITING], masks[PROMISED] = _every(slots), NOBODY
    masks[AVAILABLE], masks[DUMPABLE] = _every(found.counts[SOURCES]), found.admits[BITS]
    masks[STAMP] += ONE
    search.steps[0, KIND], search.steps[0, NEXT] = ROOT, 0
    search.limits[FLOOR] = node.limits[FLOOR] * (1 - ROUNDING)
    search.limits[BUDGET] = node.limits[BUDGET] * (1 + ROUNDING)


@called
def _next(sites: Sites, found: Patterns, search: Filling, level: int) -> bool:
    """Make the next level from the best pattern left. The first full one stands for the promise, for all the kind."""
    step = search.steps[level]
    masks, sums, left = search.masks[level + 1], search.sums[level + 1], search.left[level + 1]
    s, p = step[KIND], step[NEXT]
    slot = 0  # the first of this kind's bits in WAITING
    for k in range(len(masks)):
        masks[k] = search.masks[level, k]
    for k in range(len(sums)):
        sums[k] = search.sums[level, k]
    for other in range(found.counts[KINDS]):
        left[other] = search.left[level, other]
        slot += found.needed[other] if other < s else 0
    step[NEXT], step[TAKEN] = p + 1, PROMISE
    if s == ROOT:
        return bool(p == 0)  # its one step
    best, end = p, search.first[level, s + 1]
    if p == end:
        return False
    for other in range(p + 1, min(p + LOOKED_AT, end)):
        best = other if found.loss[other] < found.loss[best] else best
    search.work[0] += 30 + min(end - p, LOOKED_AT)
    _swap(found, p, best)
    is_promised, makes_a_promise = has(masks[PROMISED], s), found.adds[p] == found.room[s]
    adds = 0.0 if is_promised else found.adds[p] * (left[s] if makes_a_promise else 1)
    sums[OFV], sums[COST] = sums[OFV] + adds, sums[COST] + adds * sites.unit_cost[found.site[s]]
    if makes_a_promise and not is_promised:
        masks[PROMISED] |= ONE << np.uint64(s)
        masks[DUMPABLE] |= found.admits[s]
        for other in range(p + 1, end):  # the promise stands for the other full patterns too, so they are passed over
            if found.adds[other] == found.room[s]:
                _swap(found, step[NEXT], other)
                step[NEXT] += 1
    else:
        step[TAKEN] = p
        left[s] -= 1
        sums[LOSS] += found.loss[p]
        masks[WAITING] ^= ONE << np.uint64(slot + left[s])
        if not left[s]:
            masks[PROMISED] &= ~(ONE << np.uint64(s))
        masks[AVAILABLE] &= ~found.takes[p]
    masks[DUMPABLE] &= masks[AVAILABLE]
    return True


@called
def _swap(found: Patterns, p: int, q: int) -> None:
    found.takes[p], found.takes[q] = found.takes[q], found.takes[p]
    found.adds[p], found.adds[q] = found.adds[q], found.adds[p]
    found.loss[p], found.loss[q] = found.loss[q], found.loss[p]


@called
def _unsettled(search: Filling, level: int, s: int) -> int:
    """How many of the kind may still make any of several amounts."""
    return 0 if has(search.masks[level, PROMISED], s) else int(search.left[level, s])


@called
def _is_new(found: Patterns, search: Filling, level: int) -> bool:
    """False if a level with the same masks, as much output and no more cost has been searched. Else it is noted."""
    masks, ofv, cost = search.masks[level], search.sums[level, OFV], search.sums[level, COST]
    unsettled = 0
    for s in range(found.counts[KINDS]):
        unsettled += _unsettled(search, level, s)
    if not unsettled and ofv >= search.limits[FLOOR] and cost <= search.limits[BUDGET]:
        ofv, cost = np.inf, -np.inf  # only the promises are left, and no sum matters to them
    slot = scrambled(masks[AVAILABLE] ^ scrambled(masks[WAITING] ^ scrambled(masks[PROMISED]))) % np.uint64(REMEMBERED)
    is_same = search.seen_sums[slot, OFV] >= ofv * (1 - 1e-15) and search.seen_sums[slot, COST] <= cost * (1 + 1e-15)
    for k in range(len(masks)):
        is_same &= search.seen[slot, k] == masks[k]
        search.seen[slot, k] = masks[k]
    if not is_same:
        search.seen_sums[slot, OFV], search.seen_sums[slot, COST] = ofv, cost
    return not is_same


@called
def _narrow(
    sites: Sites, node: Node, price: FloatArray, found: Patterns, search: Filling, level: int, surplus: float
) -> bool:
    """Keep the patterns that are still possible, and choose the kind to branch on. False if no plan is left."""
    masks, sums, step, kinds = search.masks[level], search.sums[level], search.steps[level], found.counts[KINDS]
    above, here, limits = search.span[level - 1], search.span[level], search.limits
    more_ofv, less_cost = limits[FLOOR] - node.limits[FLOOR], node.limits[BUDGET] - limits[BUDGET]
    risen = price[OFV_WEIGHT] * more_ofv + price[COST_WEIGHT] * less_cost  # since the surplus was reckoned
    # What is left to give away, if each kind does its best: of the surplus, of output and of money.
    spare, spare_ofv, money = surplus - sums[LOSS] - risen, sums[OFV] - limits[FLOOR], limits[BUDGET] - sums[COST]
    cap = limits[FLOOR]  # more is of no use, and a huge capacity would swallow the other terms of a sum
    for s in range(kinds):  # until its own turn, each kind counts as at the level above
        spare -= search.left[level, s] * above[s, LEAST]
        spare_ofv += _unsettled(search, level, s) * min(above[s, HIGH], cap)
        money -= _unsettled(search, level, s) * above[s, LOW] * sites.unit_cost[found.site[s]]
    top = search.first[level - 1, kinds]  # where the next pattern is stacked
    used, dumpable = ~masks[AVAILABLE], masks[DUMPABLE]
    wanted = NOBODY  # the sources that some pattern still takes
    fewest = 3 * STACK  # branches, of any kind so far
    for s in range(kinds):
        search.first[level, s], here[s, LEAST], here[s, LOW], here[s, HIGH] = top, 0, 0, 0
        if not search.left[level, s]:
            continue
        room, unit_cost, unsettled = found.room[s], sites.unit_cost[found.site[s]], _unsettled(search, level, s)
        # A pattern must add enough, and may cost and lose only so much. One that keeps a promise must be full.
        enough = min(above[s, HIGH], cap) - spare_ofv if unsettled else room
        dearest = money + unit_cost * above[s, LOW] if unsettled else np.inf
        most_loss = spare + above[s, LEAST]
        least, low, high, with_room = np.inf, np.inf, 0.0, 0
        for p in range(np.uint64(search.first[level - 1, s]), np.uint64(search.first[level - 1, s + 1])):
            takes, adds, loss = found.takes[p], found.adds[p], found.loss[p]
            if not takes & used and loss <= most_loss and adds >= enough and unit_cost * adds <= dearest:
                found.takes[top], found.adds[top], found.loss[top] = takes, adds, loss
                top, wanted, with_room = top + 1, wanted | takes, with_room + (adds < room)
                least, low, high = min(least, loss), min(low, adds), max(high, adds)
        search.work[0] += 5 + search.first[level - 1, s + 1] - search.first[level - 1, s]
        length = top - search.first[level, s]
        if not length:
            return False
        here[s, LEAST], here[s, LOW], here[s, HIGH] = least, low, high
        spare -= search.left[level, s] * (least - above[s, LEAST])
        spare_ofv += unsettled * (min(high, cap) - min(above[s, HIGH], cap))
        money -= unsettled * unit_cost * (low - above[s, LOW])
        dumpable |= found.admits[s] if high == room else NOBODY
        # The full patterns are one branch, the promise. A promise is kept last, unless there is just one way to.
        branches = with_room + (high == room) if unsettled else length + STACK * (length > 1)
        if branches < fewest:
            fewest, step[KIND], step[NEXT] = branches, s, search.first[level, s]
    search.first[level, kinds] = top
    dumped = masks[AVAILABLE] & ~wanted
    for b in range(found.counts[SOURCES]):
        spare -= price[found.source[b]] if has(dumped, b) else 0.0
    if dumped & ~dumpable:
        return False
    return spare >= 0 and _can_meet_the_limits(sites, price, found, search, level, spare)


@called
def _can_meet_the_limits(
    sites: Sites, price: FloatArray, found: Patterns, search: Filling, level: int, spare: float
) -> bool:
    """Even if each facility could make any amount between its least and its most, the cheapest to run first."""
    ofv, cost, here = search.sums[level, OFV], search.sums[level, COST], search.span[level]
    dearest = cost
    for s in range(found.counts[KINDS]):
        count, unit_cost = _unsettled(search, level, s), sites.unit_cost[found.site[s]]
        ofv, cost = ofv + count * here[s, LOW], cost + count * unit_cost * here[s, LOW]
        dearest += count * unit_cost * here[s, HIGH]
    missing = search.limits[FLOOR] - ofv
    unused = price[OFV_WEIGHT] * max(-missing, 0.0) + price[COST_WEIGHT] * max(search.limits[BUDGET] - dearest, 0.0)
    for s in range(found.counts[KINDS]):
        more = min(_unsettled(search, level, s) * (here[s, HIGH] - here[s, LOW]), max(missing, 0.0))
        missing, cost = missing - more, cost + sites.unit_cost[found.site[s]] * more
    return bool(missing <= 0 and cost <= search.limits[BUDGET] and unused <= spare)


@called
def _write(sites: Sites, node: Node, found: Patterns, search: Filling, last: int) -> None:
    """Make `plan` from the patterns that the levels before `last` have taken."""
    plan = search.plan
    for i in range(len(plan)):
        plan[i] = node.target[i]
    for level in range(1, last):
        s, p = search.steps[level, KIND], search.steps[level, TAKEN]
        if p != PROMISE:
            owner = _owner(sites, node, found, s, p)
            for b in range(found.counts[SOURCES]):
                if has(found.takes[p], b):
                    plan[found.source[b]] = owner
    for i in found.source[: found.counts[SOURCES]]:
        if plan[i] == FREE:
            plan[i] = _dump_for(sites, plan, i)


@called
def _dump_for(sites: Sites, plan: IntArray, i: int) -> int:
    """The open facility where i adds the least. Where rules tell twins apart there may be none, and i stays open."""
    least, target = np.inf, i
    for j in range(len(plan)):
        if plan[j] == j and sites.allowed[j, i]:
            room = sites.capacity[j]
            for other in range(len(plan)):
                room -= sites.gain[j, other] if plan[other] == j else 0.0
            adds = min(room, sites.gain[j, i])
            if adds < least:
                least, target = adds, j
    return target


@called
def _owner(sites: Sites, node: Node, found: Patterns, s: int, p: int) -> int:
    """The facility that stays open in pattern p. Among twins, it is the one who would make the pattern's amount."""
    owner, least = found.site[s], np.inf
    if not is_undecided(node, owner):
        return int(owner)
    for b in range(found.counts[SOURCES]):
        j, made = found.source[b], 0.0
        if has(found.takes[p], b) and is_undecided(node, j) and node.group[j] == node.group[found.site[s]]:
            for other in range(found.counts[SOURCES]):
                if has(found.takes[p], other):
                    made += sites.gain[j, found.source[other]] if sites.allowed[j, found.source[other]] else -np.inf
            mismatch = abs(min(made, found.room[s]) - found.adds[p])
            if mismatch < least:
                owner, least = j, mismatch
    return int(owner)
