"""Plans for the fuller model that need no search: close one facility after another, while the counts allow it."""

from collections.abc import Iterator

import numpy as np

from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, IntArray
from frp.problem.plan import usable


def one_by_one(instance: Instance) -> Iterator[IntArray]:
    """First those in a group that has too many open, and else the one whose capacity costs most to keep.

    They may be over the budget, and with groups that overlap they may all break a count.
    """
    moves, is_open = usable(instance) & ~np.eye(instance.n, dtype=bool), instance.allowed.diagonal().copy()
    members = np.zeros((len(instance.open_counts), instance.n), bool)
    for row, count in zip(members, instance.open_counts, strict=True):
        row[[*count.members]] = True
    least, most = np.array([count[2:] for count in instance.open_counts], int).reshape(-1, 2).T
    saving = instance.fixed_cost - instance.closing_charge
    worth = saving / np.maximum(instance.capacity, 1e-9 * instance.capacity.max() or 1)
    while True:
        targets, kept = moves & is_open, (members & is_open).sum(axis=1)
        if (kept <= most).all():
            yield _assigned(instance, is_open, targets)
        is_needed = targets[~is_open & (targets.sum(axis=1) == 1)].any(axis=0) | members[kept <= least].any(axis=0)
        crowding = members[kept > most].sum(axis=0)
        if not len(
            free := np.flatnonzero(is_open & targets.any(axis=1) & ~is_needed & ((saving > 0) | (crowding > 0)))
        ):
            return
        is_open[free[np.lexsort((worth[free], crowding[free]))[-1]]] = False


def _assigned(instance: Instance, is_open: BoolArray, targets: BoolArray) -> IntArray:
    """The largest goes first, to where most of it is made."""
    assignment, room = np.arange(instance.n), instance.capacity + instance.extra_capacity - instance.output
    for i in sorted(np.flatnonzero(~is_open), key=lambda i: -instance.output[i]):
        made = np.minimum(instance.output[i] * instance.transfer[i], np.maximum(room, 0))
        assignment[i] = j = np.lexsort((-instance.freight[i], made, targets[i]))[-1]
        room[j] -= made[j]
    return assignment
