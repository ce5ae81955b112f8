"""From a search's journal to the lines of a proof, format 1. Importing this imports Numba."""

from collections.abc import Sequence

import numpy as np

from frp.problem.numbers import FloatArray
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.branching import OPEN_COUNT, WAY
from frp.solvers.tree.kernels.journal import BAR, CLOSE, DONE, PRICES, SPLIT, Journal
from frp.solvers.tree.kernels.node import BRIM, groups_of
from frp.solvers.tree.steps import Step

LARGEST = 1e300


def header(sites: Sites, steps: Sequence[Step]) -> bytes:
    sizes = (repr(step.size) for step in steps)
    return f"frp-proof 1\ngroups {_whole(groups_of(sites).tolist())}\nsteps {' '.join(sizes)}\n".encode()


def lines_of(sites: Sites, journal: Journal) -> bytes:
    """And the journal is emptied."""
    n, entries, lines, k = len(sites.capacity), journal.entries, [], 0
    end, journal.length[0] = int(journal.length[0]), 0
    while k < end:
        kind = int(entries[k])
        count = {PRICES: 2 * n + 3, SPLIT: 3, DONE: 0}.get(kind, 2 + int(entries[k + 2]) if kind == BAR else 1)
        numbers, k = entries[k + 1 : k + 1 + count], k + 1 + count
        if kind == PRICES:
            lines.append(_prices(numbers))
        elif kind == SPLIT:
            lines.append(_split(sites, *numbers.astype(np.int64).tolist()))
        elif kind == BAR:
            target, _, *sources = numbers.tolist()
            lines.append(f"bar {_whole([target, *sources])}")
        else:
            lines.append("done" if kind == DONE else f"{'close' if kind == CLOSE else 'open'} {int(numbers[0])}")
    return "\n".join([*lines, ""]).encode()


def _prices(numbers: FloatArray) -> str:
    """In a unit that is just small enough. Prices and values are rounded up, so that the values still hold."""
    unit = max(numbers[0] / (len(numbers) - 3), 1 / LARGEST)
    with np.errstate(all="ignore"):
        alpha, lam, *rest = (numbers[1:] / unit).clip(-LARGEST, LARGEST).tolist()
    return f"prices {alpha!r} {lam!r} {_whole(np.ceil(rest).tolist())}"


def _split(sites: Sites, source: int, target: int, count: int) -> str:
    if source == OPEN_COUNT:
        return f"split count {target} {count + 1}"
    return (
        f"split makes {target} {float(sites.capacity[target] * BRIM)!r}"
        if source == WAY
        else f"split move {source} {target}"
    )


def _whole(numbers: Sequence[float]) -> str:
    return " ".join(map(str, map(int, numbers)))
