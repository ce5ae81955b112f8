"""How a node is split in two: on the number of open facilities, then on x, then on y."""

from frp.problem.numbers import IntArray
from frp.solvers.kernels.jit import inlined
from frp.solvers.kernels.tree.descent import TOTAL_WEIGHT, Descent
from frp.solvers.kernels.tree.node import FEWEST_OPEN, FREE, MOST_OPEN, Node, force, remove

SOURCE, TARGET, YES = range(3)
OPEN_COUNT = -1
"""A branch asks "does SOURCE choose TARGET?" or, with this as its source, "are more than TARGET open?"."""


@inlined
def choose(node: Node, descent: Descent, branch: IntArray) -> None:
    """The question that the relaxation is least sure of, and the answer that it leans to."""
    total, n = descent.state[TOTAL_WEIGHT], len(node.size)
    opened, doubt = 0.0, -1.0
    for j in range(n):
        share = descent.chosen[j, j] / total if node.size[j] else 0.0
        opened += share
        if node.size[j] and node.target[j] == FREE and min(share, 1 - share) > doubt:
            doubt = min(share, 1 - share)
            branch[SOURCE], branch[TARGET], branch[YES] = j, j, share >= 0.5
    if node.counts[FEWEST_OPEN] < node.counts[MOST_OPEN]:
        count = min(max(int(opened), node.counts[FEWEST_OPEN]), node.counts[MOST_OPEN] - 1)
        branch[SOURCE], branch[TARGET], branch[YES] = OPEN_COUNT, count, opened - count > 0.5
    elif doubt < 0:
        _choose_move(node, descent, branch)


@inlined
def _choose_move(node: Node, descent: Descent, branch: IntArray) -> None:
    """Where capacities bind, a full facility has many equal ways to fill up. What counts is one whose output wavers."""
    total, most = descent.state[TOTAL_WEIGHT], -1.0
    for j in range(len(node.size)):
        wavering = max(descent.made[j, 1] / total - (descent.made[j, 0] / total) ** 2, 0.0) ** 0.5
        for i in node.sources[j, : node.size[j]]:
            if node.target[i] == FREE:
                share = descent.chosen[j, i] / total
                doubt = (share + 0.01) * (1.1 - share)
                at_stake = doubt * node.best_gain[i] * (wavering + 0.02 * node.best_gain[i])
                if not at_stake <= most:  # true of a NaN too, so that some branch is always chosen
                    most = at_stake
                    branch[SOURCE], branch[TARGET], branch[YES] = i, j, True


@inlined
def follow(node: Node, branch: IntArray) -> None:
    i, j = branch[SOURCE], branch[TARGET]
    if i == OPEN_COUNT:
        node.counts[FEWEST_OPEN if branch[YES] else MOST_OPEN] = j + branch[YES]
    elif branch[YES]:
        force(node, i, j)
    else:
        remove(node, i, j)
