"""The cases that the benchmarks share."""

import frp
from frp.bench.cases import Case, load
from frp.problem.generator import FAMILIES

FRESH_SEED = 900
"""No solver was tuned on it."""


def cases(name: str) -> list[Case]:
    """`fresh`, or any suite that `frp gap` takes."""
    if name != "fresh":
        return load(name)
    grid = [(family, n, ratio) for family in FAMILIES for n in (20, 24, 28) for ratio in (0.9, 0.7, 0.6, 0.5)]
    return [Case(frp.generate(family, n, budget_ratio=ratio, seed=FRESH_SEED)) for family, n, ratio in grid]
