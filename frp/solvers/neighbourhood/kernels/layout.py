"""A plan that is taken apart and put together again, with its totals kept up in O(1) a change."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called, inlined
from frp.solvers.compiled.sites import Numbers, Sites

OFV, COST = range(2)
OPEN, CHANGED, LOOSE = range(3)


class Layout(NamedTuple):
    sites: Sites
    gain_from: FloatArray
    """`sites.gain`, by source, and minus infinity for a choice that is not allowed."""
    favourites: Numbers
    """[i]: the targets where i can add the most, the best first."""
    target: Numbers
    """n for a facility that has no target just now."""
    adds: FloatArray
    """[i]: its gain at its target."""
    sources: Numbers
    """[j, :source_count[j]]: whose target j is."""
    source_count: IntArray
    source_place: Numbers
    """[i]: where i stands among the sources of its target."""
    supply: FloatArray
    totals: FloatArray
    counts: IntArray
    order: Numbers
    """The OPEN facilities come first."""
    place: Numbers
    """[j]: where j stands in `order`."""
    changed: Numbers
    """The CHANGED facilities of the move in hand, with the targets that they had."""
    had: Numbers
    loose: Numbers
    """Those of them that are still LOOSE."""
    shortlist: Numbers


def layout_of(sites: Sites, assignment: IntArray, rng: np.random.Generator) -> Layout:
    """For a plan that keeps the rules. Its totals are not counted yet."""
    n, gain_from = len(assignment), np.where(sites.allowed, sites.gain, -np.inf).T.copy()
    everyone, by_target = np.arange(n, dtype=np.uint32), assignment.argsort(kind="stable")
    source_place = np.zeros(n, np.uint32)
    source_place[by_target] = everyone - np.searchsorted(assignment[by_target], assignment[by_target])
    sources = np.zeros((n, n), np.uint32)
    sources[assignment, source_place] = everyone
    order = (assignment != everyone).argsort(kind="stable")
    noise = 1 + 1e-9 * rng.random((n, n), np.float32).astype(float)  # or ties would make everyone favour the same few
    return Layout(
        sites=sites,
        gain_from=gain_from,
        favourites=(-gain_from * noise).argsort().astype(np.uint32),
        target=assignment.astype(np.uint32),
        adds=gain_from[everyone, assignment],
        sources=sources,
        source_count=np.bincount(assignment, minlength=n),
        source_place=source_place,
        supply=np.zeros(n),
        totals=np.zeros(2),
        counts=np.array([np.sum(assignment == everyone), 0, 0], np.int64),
        order=order.astype(np.uint32),
        place=order.argsort().astype(np.uint32),
        changed=np.zeros(2 * n, np.uint32),
        had=np.zeros(2 * n, np.uint32),
        loose=everyone.copy(),
        shortlist=np.zeros(4 * n, np.uint32),
    )


@called
def recount(layout: Layout) -> None:
    """Add everything up afresh, since running sums drift."""
    sites, n = layout.sites, len(layout.target)
    for j in range(n):
        layout.supply[j] = 0
    for i in range(n):
        layout.supply[layout.target[i]] += layout.adds[i]
    ofv = cost = 0.0
    for j in layout.order[: layout.counts[OPEN]]:
        made = min(layout.supply[j], sites.capacity[j])
        ofv, cost = ofv + made, cost + sites.fixed_cost[j] + sites.unit_cost[j] * made
    layout.totals[OFV], layout.totals[COST] = ofv, cost


@inlined
def best_move(layout: Layout, i: int) -> float:
    """The most that i can add to another facility. Negative if it must stay open."""
    place = np.int64(layout.favourites[i, 0] == i)  # the second favourite, if the first is i itself
    return float(layout.gain_from[i, layout.favourites[i, place]])


@inlined
def loosen(layout: Layout, i: int) -> None:
    """Take i's target away, which closes it if it is open."""
    if layout.target[i] < len(layout.target):
        counts = layout.counts
        layout.changed[counts[CHANGED]], layout.had[counts[CHANGED]] = i, layout.target[i]
        counts[CHANGED] += 1
        layout.loose[counts[LOOSE]] = i
        counts[LOOSE] += 1
        _leave(layout, i)


@inlined
def join(layout: Layout, i: int, j: int) -> None:
    layout.target[i], layout.adds[i] = j, layout.gain_from[i, j]
    layout.sources[j, layout.source_count[j]], layout.source_place[i] = i, layout.source_count[j]
    layout.source_count[j] += 1
    _supply(layout, j, layout.adds[i])
    if i == j:
        layout.totals[COST] += layout.sites.fixed_cost[j]
        _swap_into(layout, j, layout.counts[OPEN])
        layout.counts[OPEN] += 1


@inlined
def take_back(layout: Layout) -> None:
    """Undo the move in hand."""
    for k in range(layout.counts[CHANGED] - 1, -1, -1):
        i = layout.changed[k]
        if layout.target[i] != layout.had[k]:
            if layout.target[i] < len(layout.target):
                _leave(layout, i)
            join(layout, i, layout.had[k])


@inlined
def _leave(layout: Layout, i: int) -> None:
    j = layout.target[i]
    layout.target[i] = len(layout.target)
    layout.source_count[j] -= 1
    last = layout.sources[j, layout.source_count[j]]
    layout.sources[j, layout.source_place[i]], layout.source_place[last] = last, layout.source_place[i]
    _supply(layout, j, -layout.adds[i])
    if i == j:
        layout.totals[COST] -= layout.sites.fixed_cost[j]
        layout.counts[OPEN] -= 1
        _swap_into(layout, j, layout.counts[OPEN])


@inlined
def _supply(layout: Layout, j: int, extra: float) -> None:
    supply, capacity = layout.supply[j], layout.sites.capacity[j]
    made = min(supply + extra, capacity) - min(supply, capacity)
    layout.supply[j] = supply + extra
    layout.totals[OFV] += made
    layout.totals[COST] += made * layout.sites.unit_cost[j]


@inlined
def _swap_into(layout: Layout, j: int, place: int) -> None:
    """Put j at this place of `order`."""
    other, here = layout.order[place], layout.place[j]
    layout.order[here], layout.place[other] = other, here
    layout.order[place], layout.place[j] = j, place
