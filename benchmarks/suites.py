"""The cases that the benchmarks share."""

from itertools import product

import frp
from benchmarks.firms import KINDS, firm
from frp.bench.cases import Case, load
from frp.problem.generator import FAMILIES, SHAPES

FRESH_SEED = 900
"""No solver was tuned on it, or on the next two."""
GRIDS = {
    "fresh": ((20, 24, 28), (0.9, 0.7, 0.6, 0.5), (FRESH_SEED,)),
}


def firms(n: int, seeds: range) -> list[Case]:
    return [Case(firm(kind, n, ratio, seed)) for kind, ratio, seed in product(KINDS, (0.85, 0.7, 0.55), seeds)]


def cases(name: str) -> list[Case]:
    """One of the grids, `firms-N`, or any suite that `frp gap` takes."""
    if name == "fresh-shapes":
        grid = product([shape for shape in SHAPES if shape != "like-plants"], (22, 28), (0.85, 0.7, 0.5))
        twins = frp.generate("like-plants", 42, budget_ratio=0.73, seed=FRESH_SEED)
        return [*(Case(frp.generate(s, n, budget_ratio=r, seed=FRESH_SEED)) for s, n, r in grid), Case(twins)]
    if name.startswith("firms-"):
        return firms(int(name.removeprefix("firms-")), range(FRESH_SEED, FRESH_SEED + (3 if name == "firms-28" else 1)))
    if name not in GRIDS:
        return load(name)
    return [Case(frp.generate(f, n, budget_ratio=r, seed=k)) for f, n, r, k in product(FAMILIES, *GRIDS[name])]
