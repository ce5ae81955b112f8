"""From a search's journal to the lines of a proof. Importing this imports Numba."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from frp.problem.numbers import FloatArray
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.branching import FULLNESS, OPEN_COUNT
from frp.solvers.tree.kernels.journal import BAR, CLOSE, DONE, PRICES, SPLIT, Journal
from frp.solvers.tree.kernels.node import BRIM, groups_of
from frp.solvers.tree.steps import Step

LARGEST = 1e300


def header(version: int, sites: Sites, steps: Sequence[Step]) -> bytes:
    sizes = (repr(step.size) for step in steps)
    return f"frp-proof {version}\ngroups {_whole(groups_of(sites).tolist())}\nsteps {' '.join(sizes)}\n".encode()


def lines_of(sites: Sites, journal: Journal) -> bytes:
    """The journal's entries as lines of a proof. This empties the journal."""
    numbers = iter(journal.entries[: journal.length[0]].tolist())
    journal.length[0] = 0

    def take(count: int) -> list[float]:
        return list(islice(numbers, count))

    lines = []
    for kind in numbers:
        if kind == PRICES:
            lines.append(_prices(np.array(take(3 + 2 * len(sites.capacity)))))
        elif kind == SPLIT:
            lines.append(_split(sites, *map(int, take(3))))
        elif kind == BAR:
            target, count = take(2)
            lines.append(f"bar {_whole([target, *take(int(count))])}")
        elif kind == DONE:
            lines.append("done")
        else:
            lines.append(f"{'close' if kind == CLOSE else 'open'} {_whole(take(1))}")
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
    if source == FULLNESS:
        return f"split makes {target} {float(sites.capacity[target] * BRIM)!r}"
    return f"split move {source} {target}"


def _whole(numbers: Sequence[float]) -> str:
    return " ".join(map(str, map(int, numbers)))
