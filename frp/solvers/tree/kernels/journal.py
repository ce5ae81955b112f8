"""What a search did, noted as it goes, for `frp/proof` to write as a proof."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.branching import COUNT, SOURCE, TARGET
from frp.solvers.tree.kernels.node import BUDGET, FLOOR, FREE, REMOVED, ROUNDING, Node, allows
from frp.solvers.tree.kernels.relaxation import COST_WEIGHT, OFV_WEIGHT, Relaxation, keep_open, rule_out

PRICES, BAR, CLOSE, OPEN, SPLIT, DONE = range(6)
"""An entry is one of these, and then its numbers. Those of PRICES are what rounding them may add to the surplus, the
two weights, n prices and n values. Those of BAR are a target, a count, and so many sources."""
FOR_ROUNDING = 1e-3
"""The share of a surplus that is given away, so that a proof needs only a few digits of each price."""


class Journal(NamedTuple):
    entries: FloatArray
    length: IntArray
    before: IntArray


def new_journal(n: int) -> Journal:
    room = 2 * (n + 14) ** 2 + 50_000  # one phase of a node never fills half of it
    return Journal(np.empty(room), np.zeros(1, np.int64), np.zeros(n, np.int64))


@called
def is_full(journal: Journal) -> bool:
    return bool(journal.length[0] > len(journal.entries) // 2)


@called
def note(journal: Journal, number: float) -> None:
    journal.entries[journal.length[0]] = number
    journal.length[0] += 1


@called
def note_split(journal: Journal, branch: IntArray) -> None:
    note(journal, SPLIT)
    for part in (SOURCE, TARGET, COUNT):
        note(journal, branch[part])


@called
def note_prices(journal: Journal, node: Node, relaxed: Relaxation, allowance: float) -> None:
    """Half of what `relax` added for rounding is spare too."""
    size = relaxed.multipliers[OFV_WEIGHT] * node.limits[FLOOR] + relaxed.multipliers[COST_WEIGHT] * node.limits[BUDGET]
    note(journal, PRICES)
    for number in (allowance + ROUNDING / 2 * size, relaxed.multipliers[OFV_WEIGHT], relaxed.multipliers[COST_WEIGHT]):
        note(journal, number)
    for i in range(len(node.size)):
        note(journal, relaxed.multipliers[i] if node.target[i] == FREE else 0.0)
    for j in range(len(node.size)):
        note(journal, relaxed.opening.value[j] if node.size[j] else 0.0)


@called
def fix_and_note(journal: Journal, sites: Sites, node: Node, relaxed: Relaxation, surplus: float) -> None:
    """Reduced-cost fixing, with an entry for each choice that goes."""
    start, removed, before = journal.length[0], node.counts[REMOVED], journal.before
    note_prices(journal, node, relaxed, FOR_ROUNDING * surplus)
    for j in range(len(before)):
        before[j] = node.size[j]
    rule_out(sites, node, relaxed, (1 + FOR_ROUNDING) * surplus)
    for j in range(len(before)):
        if node.size[j] < before[j]:
            note(journal, BAR if allows(node, j, j) else CLOSE)
            note(journal, j)
            if allows(node, j, j):
                note(journal, before[j] - node.size[j])
                for i in node.sources[j, node.size[j] : before[j]]:
                    note(journal, i)
        before[j] = node.options[j]
    keep_open(node, relaxed, (1 + FOR_ROUNDING) * surplus)
    for j in range(len(before)):
        if node.options[j] < before[j]:
            note(journal, OPEN)
            note(journal, j)
    if node.counts[REMOVED] == removed:
        journal.length[0] = start
