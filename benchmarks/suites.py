"""The cases that the benchmarks share."""

from itertools import product

import frp
from frp.bench.cases import Case, load
from frp.problem.generator import FAMILIES

FRESH_SEED = 900
"""No solver was tuned on it, or on the next two."""
GRIDS = {
    "fresh": ((20, 24, 28), (0.9, 0.7, 0.6, 0.5), (FRESH_SEED,)),
    "fresh-grid": ((20, 22, 24, 26, 28), (0.95, 0.9, 0.8, 0.7, 0.6, 0.5), (FRESH_SEED + 1, FRESH_SEED + 2)),
}


def cases(name: str) -> list[Case]:
    """One of the grids, or any suite that `frp gap` takes."""
    if name not in GRIDS:
        return load(name)
    return [Case(frp.generate(f, n, budget_ratio=r, seed=k)) for f, n, r, k in product(FAMILIES, *GRIDS[name])]
