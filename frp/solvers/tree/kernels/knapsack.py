"""One facility's part of the relaxation: whom to take in, when each has a price and a unit made has a worth."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import Numbers, Sites
from frp.solvers.tree.kernels.node import FREE, Node


class Knapsacks(NamedTuple):
    most_items: int
    most_tries: int
    """A knapsack that needs more of either is bounded by its continuous relaxation."""
    picks: Numbers
    """[j, :picked[j]]: whom j takes in."""
    picked: IntArray
    made: FloatArray
    """[j]: what that adds to j's output."""
    margin: FloatArray
    """[j]: what a unit of supply is worth in the continuous relaxation."""
    looseness: FloatArray
    """[j]: how much more that relaxation promises than the value given."""
    # The items of the knapsack in hand, the cheapest for their size first, and the path of its search:
    item: Numbers
    size: FloatArray
    rate: FloatArray
    least_price: FloatArray
    """[k]: of the items from k on."""
    path: IntArray
    path_room: FloatArray
    path_value: FloatArray


def new_knapsacks(n: int) -> Knapsacks:
    """A small search does better by branching, and in a huge one whole items matter little."""
    most_items, most_tries = (100, 3000) if 40 < n <= 200 else (20, 100)
    return Knapsacks(
        most_items=most_items,
        most_tries=most_tries,
        picks=np.zeros((n, n), np.uint32),
        picked=np.zeros(n, np.int64),
        made=np.zeros(n),
        margin=np.zeros(n),
        looseness=np.zeros(n),
        item=np.zeros(n, np.uint32),
        size=np.zeros(n),
        rate=np.zeros(n),
        least_price=np.zeros(n + 1),
        path=np.zeros(n, np.int64),
        path_room=np.zeros(n + 1),
        path_value=np.zeros(n + 1),
    )


@called
def fill(sites: Sites, node: Node, sacks: Knapsacks, j: int, worth: float, price: FloatArray) -> float:
    """The most, or a bound on the most, of worth × min(room, Σ gain) − Σ price over j's free sources."""
    sacks.picked[j], sacks.margin[j], sacks.looseness[j] = 0, max(worth, 0.0), 0.0
    room = sites.capacity[j] - node.base[j]
    if worth <= 0:
        return _fill_at_a_loss(sites, node, sacks, j, worth, price, room)
    wanted, value, supply, on_offer = 0, 0.0, 0.0, 0.0
    for i in node.sources[j, : node.size[j]]:
        gain = min(sites.gain[j, i], room)
        if price[i] < worth * gain and i != j and node.target[i] == FREE:
            if price[i] <= 0:
                _pick(sacks, j, i)
                value, supply = value - price[i], supply + gain
            else:
                sacks.item[wanted], sacks.size[wanted] = i, gain
                wanted, on_offer = wanted + 1, on_offer + gain
    supply = sacks.made[j] = min(supply, room)
    value += worth * supply
    if supply + on_offer <= room:  # all that are worth their price fit
        for k in range(wanted):
            _pick(sacks, j, sacks.item[k])
            value += worth * sacks.size[k] - price[sacks.item[k]]
        sacks.made[j] += on_offer
        return value
    count, on_offer, is_cut = 0, 0.0, False  # sort the items in place, by their price for each unit
    for k in range(wanted):
        i, gain = sacks.item[k], sacks.size[k]
        if count >= sacks.most_items and on_offer - sacks.size[count - 1] > room:  # the dearest one can go
            is_cut = True
            if price[i] >= sacks.rate[count - 1] * gain:
                continue
            count, on_offer = count - 1, on_offer - sacks.size[count - 1]
        _insert(sacks, count, i, gain, price[i] / gain)
        count, on_offer = count + 1, on_offer + gain
    loose = _continuous(sacks, j, count, worth, room - supply)
    whole = min(_whole(sacks, j, count, worth, room - supply), loose)
    whole = loose if is_cut else whole
    sacks.looseness[j] = loose - whole
    return value + whole


@called
def _fill_at_a_loss(
    sites: Sites, node: Node, sacks: Knapsacks, j: int, worth: float, price: FloatArray, room: float
) -> float:
    """A negative worth turns eq. 3's minimum into a maximum: the better of paying for each arrival, or a full site."""
    each, full = 0.0, worth * room
    for i in node.sources[j, : node.size[j]]:
        if price[i] < 0 and i != j and node.target[i] == FREE:
            each += max(worth * sites.gain[j, i] - price[i], 0.0)
            full -= price[i]
    supply = 0.0
    for i in node.sources[j, : node.size[j]]:
        if price[i] < (0.0 if full > each else worth * sites.gain[j, i]) and i != j and node.target[i] == FREE:
            _pick(sacks, j, i)
            supply += sites.gain[j, i]
    sacks.made[j] = min(supply, room)
    return max(each, full)


@called
def _continuous(sacks: Knapsacks, j: int, count: int, worth: float, room: float) -> float:
    """The most, if an item could be cut to fit. Sets `margin`."""
    value = 0.0
    for k in range(count):
        value += (worth - sacks.rate[k]) * min(sacks.size[k], room)
        if sacks.size[k] >= room:
            sacks.margin[j] = sacks.rate[k] if room > 0 else 0.0
            break
        room -= sacks.size[k]
    return value


@called
def _whole(sacks: Knapsacks, j: int, count: int, worth: float, room: float) -> float:
    """Depth first, each item taken before it is left out. Infinite if it takes too long."""
    first_pick, made, best, depth, k = sacks.picked[j], sacks.made[j], 0.0, 0, 0
    sacks.path_room[0], sacks.path_value[0], sacks.least_price[count] = room, 0.0, np.inf
    for last in range(count - 1, -1, -1):
        sacks.least_price[last] = min(sacks.rate[last] * sacks.size[last], sacks.least_price[last + 1])
    for _ in range(sacks.most_tries):
        left, value = sacks.path_room[depth], sacks.path_value[depth]
        # At best the room is filled, for the next item's price a unit, and for no less than one whole item's price.
        if k < count and value + worth * left - max(sacks.rate[k] * left, sacks.least_price[k]) > best:
            used = min(sacks.size[k], left)
            value += worth * used - sacks.rate[k] * sacks.size[k]
            sacks.path[depth] = k
            depth += 1
            sacks.path_room[depth], sacks.path_value[depth] = left - used, value
            if value > best:
                best, sacks.picked[j] = value, first_pick
                sacks.made[j] = made + room - (left - used)
                for step in range(depth):
                    _pick(sacks, j, sacks.item[sacks.path[step]])
            k += 1
        elif depth == 0:
            return best
        else:
            depth -= 1
            k = sacks.path[depth] + 1
    return np.inf


@called
def _pick(sacks: Knapsacks, j: int, i: int) -> None:
    sacks.picks[j, sacks.picked[j]] = i
    sacks.picked[j] += 1


@called
def _insert(sacks: Knapsacks, k: int, i: int, size: float, rate: float) -> None:
    """Among the first k items, which are sorted by their rate."""
    while k and sacks.rate[k - 1] > rate:
        sacks.item[k], sacks.size[k], sacks.rate[k] = sacks.item[k - 1], sacks.size[k - 1], sacks.rate[k - 1]
        k -= 1
    sacks.item[k], sacks.size[k], sacks.rate[k] = i, size, rate
