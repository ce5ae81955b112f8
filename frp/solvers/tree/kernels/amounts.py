"""Whether any amounts that the facilities can make meet both limits, if they never compete for a source.

Where many facilities are equally good value and sources are plenty, no bound can tell one plan from the next. What
decides is whether the sums come out. So each facility gets a *menu*: to close, to be full, or to make an amount that
some set of its sources adds up to. Dynamic programming then takes one entry from each menu. An entry's *loss* is how
much of the node's surplus it uses up.
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called, kernel
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.node import (
    ALL,
    BRIM,
    BUDGET,
    FEWEST,
    FLOOR,
    FREE,
    FULL,
    MOST,
    ROUNDING,
    WITH_ROOM,
    Node,
    is_undecided,
    least_made,
)
from frp.solvers.tree.kernels.relaxation import COST_WEIGHT, OFV_WEIGHT, Relaxation, unit_worth, value_alone
from frp.solvers.tree.kernels.states import (
    COST,
    LOSS,
    MENU,
    MERGED,
    OFV,
    OPENED,
    PARTS,
    STATES,
    Lists,
    begin,
    merge,
    trade,
)

AS_RELAXED, LEAST, UTMOST = range(3)
MOST_SUMS, SHORTEST_MENU, WORK_A_MENU = 2000, 4, 30_000


class Amounts(NamedTuple):
    lists: Lists
    order: IntArray
    to_come: FloatArray
    """[AS_RELAXED, at the LEAST or at the UTMOST]: what the facilities that have had no turn yet add to a state."""
    give: FloatArray
    """[j]: of a menu that is too long just the largest amount is listed, and up to this much may be given up."""


def new_amounts(lists: Lists, n: int) -> Amounts:
    return Amounts(lists, np.arange(n), np.zeros((3, PARTS)), np.zeros(n))


@kernel
def may_add_up(
    sites: Sites, node: Node, relaxed: Relaxation, found: Amounts, surplus: float, is_counted: bool, effort: int
) -> bool:
    """False only if the node holds no plan. No price may be negative. Counting the open ones takes more states."""
    lists, to_come, fewest, most = found.lists, found.to_come, node.open_range[ALL, FEWEST], node.open_range[ALL, MOST]
    if not is_counted:
        fewest, most = -len(node.size), len(node.size)
    rent = _rent(node, relaxed)
    turns = found.order[: _line_up(sites, node, relaxed, found, rent)]
    lists.work[0], saving, surplus = 0, 0.0, _with_rent(node, relaxed, surplus, rent)
    floor = node.limits[FLOOR] - ROUNDING * to_come[UTMOST, OFV]
    budget = node.limits[BUDGET] + ROUNDING * to_come[UTMOST, COST]
    begin(lists, STATES)
    for j in turns:
        _add_to_come(sites, node, relaxed, found, j, -1.0)
        _list_menu(sites, node, relaxed, found, j, rent, surplus)
        saving += found.give[j] * sites.unit_cost[j]
        lists.low[OPENED], lists.high[OPENED] = fewest - to_come[UTMOST, OPENED], most - to_come[LEAST, OPENED]
        lists.low[OFV], lists.high[COST] = floor - to_come[UTMOST, OFV], budget + saving - to_come[LEAST, COST]
        lists.high[LOSS], lists.length[MERGED] = surplus, 0
        for k in range(lists.length[MENU]):
            for part in range(PARTS):
                lists.step[part] = lists.shelves[lists.shelf[MENU], k, part] * (is_counted or part != OPENED)
            if lists.work[0] > effort or not merge(lists, MERGED, STATES):
                return True
        trade(lists, MERGED, STATES)
        for state in lists.shelves[lists.shelf[STATES], : lists.length[STATES]]:  # if the others do as relaxed
            spare = state[OFV] + to_come[AS_RELAXED, OFV] - floor
            excess = state[COST] + to_come[AS_RELAXED, COST] - budget
            is_near = spare >= 0 and excess <= saving and fewest <= state[OPENED] + to_come[AS_RELAXED, OPENED] <= most
            if is_near and excess <= _most_saved(sites, node, found, spare):
                return True
        if not lists.length[STATES]:
            break
    return False


@called
def _rent(node: Node, relaxed: Relaxation) -> float:
    """A multiplier for the number that are open: what a facility must be worth to be one of them."""
    last_in, first_out = np.inf, -np.inf
    for j in range(len(node.size)):
        if is_undecided(node, j) and relaxed.opening.is_open[j]:
            last_in = min(last_in, relaxed.opening.value[j])
        elif is_undecided(node, j):
            first_out = max(first_out, relaxed.opening.value[j])
    return min(max(0.0, first_out), last_in)


@called
def _best(node: Node, relaxed: Relaxation, j: int, rent: float) -> float:
    """The most that j adds to the surplus, if it pays that rent to be open."""
    when_open = relaxed.opening.value[j] - rent
    return float(max(when_open, 0.0) if is_undecided(node, j) else when_open)


@called
def _with_rent(node: Node, relaxed: Relaxation, surplus: float, rent: float) -> float:
    """The largest surplus with the rent in place of the counts, rounded up."""
    weights, limits, value = relaxed.multipliers, node.limits, relaxed.opening.value
    surplus += rent * node.open_range[ALL, MOST if rent > 0 else FEWEST]
    magnitude = weights[OFV_WEIGHT] * limits[FLOOR] + weights[COST_WEIGHT] * limits[BUDGET]
    for j in range(len(node.size)):
        if node.size[j]:
            surplus += _best(node, relaxed, j, rent) - relaxed.opening.is_open[j] * value[j]
            magnitude += abs(value[j]) + abs(rent)
    return float(surplus + 8 * ROUNDING * magnitude)


@called
def _line_up(sites: Sites, node: Node, relaxed: Relaxation, found: Amounts, rent: float) -> int:
    """Those that may be open: first those that are, and then those that the relaxation is least sure of."""
    count, key = 0, found.give
    for row in range(len(found.to_come)):
        for part in range(PARTS):
            found.to_come[row, part] = 0.0
    for j in range(len(node.size)):
        if node.size[j]:
            _add_to_come(sites, node, relaxed, found, j, 1.0)
            key[j], place = abs(relaxed.opening.value[j] - rent) * is_undecided(node, j), count
            while place and key[found.order[place - 1]] > key[j]:
                found.order[place] = found.order[place - 1]
                place -= 1
            found.order[place], count = j, count + 1
    for j in range(len(node.size)):
        found.give[j] = 0.0
    return count


@called
def _add_to_come(sites: Sites, node: Node, relaxed: Relaxation, found: Amounts, j: int, sign: float) -> None:
    opened = sign * relaxed.opening.is_open[j], sign * (node.target[j] == j), sign
    made = node.base[j] + relaxed.sacks.made[j], least_made(sites, node, j), node.most[j]
    for row in range(len(found.to_come)):
        found.to_come[row, OPENED] += opened[row]
        found.to_come[row, COST] += opened[row] * (sites.fixed_cost[j] + sites.unit_cost[j] * made[row])
        found.to_come[row, OFV] += opened[row] * made[row]


@called
def _list_menu(
    sites: Sites, node: Node, relaxed: Relaxation, found: Amounts, j: int, rent: float, surplus: float
) -> None:
    lists, best, worth = found.lists, _best(node, relaxed, j, rent), unit_worth(sites, node, relaxed, j)[0]
    least_loss, loss_alone = best + rent - relaxed.opening.value[j], best + rent - value_alone(sites, node, relaxed, j)
    base, low, high, spare = node.base[j], least_made(sites, node, j), node.most[j], surplus - loss_alone
    is_listed = node.fullness[j] != FULL and _list_sums(sites, node, relaxed, lists, j, worth, spare)
    menu, count = lists.shelves[lists.shelf[MENU]], 0
    for k in range(lists.length[MENU] * is_listed):  # in place, from sums to entries
        loss = max(loss_alone + menu[k, LOSS] - worth * menu[k, OFV], least_loss)
        if loss <= surplus:
            count = _enter(sites, menu, count, j, 1.0, base + menu[k, OFV], loss)
    if not is_listed or count > max(WORK_A_MENU // lists.length[STATES], SHORTEST_MENU):
        if worth > 0 and node.fullness[j] != FULL:
            low = min(max(low, base - spare / worth), high)
        elif worth < 0:
            high = max(min(high, base - spare / worth), low)
        count, found.give[j] = _enter(sites, menu, 0, j, 1.0, high, least_loss), high - low
    elif high >= sites.capacity[j] * BRIM and node.fullness[j] != WITH_ROOM:
        count = _enter(sites, menu, count, j, 1.0, high, max(loss_alone - worth * (high - base), least_loss))
    lists.length[MENU] = _enter(sites, menu, count, j, 0.0, 0.0, best) if is_undecided(node, j) else count


@called
def _enter(sites: Sites, menu: FloatArray, count: int, j: int, opened: float, made: float, loss: float) -> int:
    menu[count, OPENED], menu[count, OFV], menu[count, LOSS] = opened, made, loss
    menu[count, COST] = opened * sites.fixed_cost[j] + made * sites.unit_cost[j]
    return count + 1


@called
def _list_sums(sites: Sites, node: Node, relaxed: Relaxation, lists: Lists, j: int, worth: float, spare: float) -> bool:
    """Each sum of free sources that fits into j, as OFV and as cost, with its least price. False if they are many."""
    room = sites.capacity[j] * (1 + ROUNDING) - node.base[j]
    begin(lists, MENU)
    lists.low[OPENED] = lists.high[OPENED] = lists.low[OFV] = lists.step[OPENED] = 0.0
    lists.high[COST] = min(room, -spare / worth) if worth < 0 else room
    lists.high[LOSS] = spare + max(worth, 0.0) * room
    for i in node.sources[j, : node.size[j]]:
        if node.target[i] == FREE and i != j and 0 < sites.gain[j, i] <= lists.high[COST]:
            lists.step[COST] = lists.step[OFV] = sites.gain[j, i]
            lists.step[LOSS] = relaxed.multipliers[i]
            merge(lists, MENU, MENU)
            if lists.length[MENU] > MOST_SUMS:
                return False
    return True


@called
def _most_saved(sites: Sites, node: Node, found: Amounts, spare: float) -> float:
    """By giving up so much output, where it is dearest."""
    saved = 0.0
    for place in range(len(node.size) - 1, -1, -1):
        j = node.by_unit_cost[place]
        given = min(found.give[j], spare)
        spare, saved = spare - given, saved + given * sites.unit_cost[j]
    return saved
