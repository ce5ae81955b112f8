"""How a node is split in two: on how many are open, in all and of each group, then on x, then on being full or on y."""

from frp.problem.numbers import IntArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.descent import SUM, SUM_OF_SQUARES, TOTAL_WEIGHT, Descent
from frp.solvers.tree.kernels.node import (
    ALL,
    EITHER,
    FEWEST,
    FREE,
    FULL,
    MOST,
    OTHERS,
    WITH_ROOM,
    Node,
    force,
    is_undecided,
    narrow,
    remove,
    set_fullness,
)

SOURCE, TARGET, YES, COUNT = range(4)
OPEN_COUNT, FULLNESS = -1, -2
"""A branch asks "does SOURCE choose TARGET?" or, with one of these as its source, "are more than COUNT of the group
TARGET open?" or "is TARGET full?"."""


@called
def choose(sites: Sites, node: Node, descent: Descent, branch: IntArray) -> None:
    """The question that the relaxation is least sure of, and the answer that it leans to."""
    total, n, doubt = descent.state[TOTAL_WEIGHT], len(node.size), -1.0
    for j in range(n):
        if is_undecided(node, j):
            share = descent.chosen[j, j] / total
            own_doubt = min(share, 1 - share) + (node.group[j] == OTHERS)  # twins are last: patterns may spare them
            if not own_doubt <= doubt:  # true of a NaN too, so that some branch is always chosen
                doubt = own_doubt
                branch[SOURCE], branch[TARGET], branch[YES] = j, j, share >= 0.5
    is_x_undecided = doubt != -1
    if is_x_undecided:
        _choose_count(node, descent, branch)
    else:
        j = _unsettled(node, descent) if descent.is_money_scarce else -1
        if j < 0:
            _choose_move(node, descent, branch, 0, n)
        elif node.fullness[j] == EITHER and node.most[j] == sites.capacity[j]:
            branch[SOURCE], branch[TARGET], branch[YES] = FULLNESS, j, True
        else:
            _choose_move(node, descent, branch, j, j + 1)


@called
def _choose_count(node: Node, descent: Descent, branch: IntArray) -> None:
    """Where facilities are alike, closing one only makes the relaxation open the next. So their number comes first."""
    doubt = -1.0
    for g in range(len(node.open_range)):
        fewest, most, opened = node.open_range[g, FEWEST], node.open_range[g, MOST], 0.0
        if g != OTHERS and fewest < most:
            for j in range(len(node.size)):
                if node.size[j] and (g == ALL or node.group[j] == g):
                    opened += descent.chosen[j, j] / descent.state[TOTAL_WEIGHT]
            own_doubt = abs(opened - round(opened)) + (g == ALL)  # the total comes before any group
            if own_doubt > doubt:
                doubt, count = own_doubt, min(max(int(opened), fewest), most - 1)
                branch[SOURCE], branch[TARGET], branch[COUNT] = OPEN_COUNT, g, count
                branch[YES] = opened - count > 0.5


@called
def _unsettled(node: Node, descent: Descent) -> int:
    """A facility whose output is still open to choice, or -1. One that is said to have room is finished first.

    When money is scarce there is output to spare, and one branch stands for all the ways to fill a facility with it.
    """
    best, most = -1, -1.0
    for j in range(len(node.size)):
        if node.size[j] and node.fullness[j] != FULL and node.most[j] > node.base[j]:
            if node.fullness[j] == WITH_ROOM:
                return j
            if not _variation(descent, j) <= most:
                best, most = j, _variation(descent, j)
    return best


@called
def _variation(descent: Descent, j: int) -> float:
    """The standard deviation of what j made in this node's relaxations."""
    total = descent.state[TOTAL_WEIGHT]
    mean, mean_square = descent.made[j, SUM] / total, descent.made[j, SUM_OF_SQUARES] / total
    return float(max(mean_square - mean**2, 0.0) ** 0.5)


@called
def _choose_move(node: Node, descent: Descent, branch: IntArray, first: int, end: int) -> None:
    """A move into a facility from `first` up to `end`. What counts most is one whose production varies."""
    total, most = descent.state[TOTAL_WEIGHT], -1.0
    for j in range(first, end):
        variation = _variation(descent, j)
        for i in node.sources[j, : node.size[j]]:
            if node.target[i] == FREE:
                share = descent.chosen[j, i] / total
                doubt = (share + 0.01) * (1.1 - share)
                at_stake = doubt * node.best_gain[i] * (variation + 0.02 * node.best_gain[i])
                if not at_stake <= most:  # true of a NaN too
                    most = at_stake
                    branch[SOURCE], branch[TARGET], branch[YES] = i, j, True


@called
def follow(node: Node, branch: IntArray) -> None:
    """Narrow the node to the plans that give the branch's answer."""
    i, j = branch[SOURCE], branch[TARGET]
    if i == OPEN_COUNT:
        end, count = (FEWEST, branch[COUNT] + 1) if branch[YES] else (MOST, branch[COUNT])
        narrow(node, j, end, count)
    elif i == FULLNESS:
        set_fullness(node, j, FULL if branch[YES] else WITH_ROOM)
    elif branch[YES]:
        force(node, i, j)
    else:
        remove(node, i, j)
