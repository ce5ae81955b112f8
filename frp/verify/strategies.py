"""Hypothesis strategies for instances that are made to find faults."""

from typing import Any

import numpy as np
from hypothesis import strategies as st

from frp.problem.generator import FAMILIES
from frp.problem.instance import COLUMNS, Instance
from frp.problem.numbers import BoolArray
from frp.problem.plan import Plan, cost_ceiling, evaluate
from frp.solvers.door import solve

KINDS = ("ties", *FAMILIES, "saturated", "unrounded", "near ties", "mixed sizes")
UNITS = (1.0, 1.0, 1.0, 1e-7, 1e9)
RATIOS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.3, 0.0, 2.0)
HAIRS = (0.0, 1e-8, 1e-6, 5e-4)
"""How far under a plan's cost a budget is put, as a share."""
SMALL = 6
"""Up to this size the optimum costs next to nothing, and each number can be drawn on its own."""


@st.composite
def instances(draw: st.DrawFn, min_n: int = 1, max_n: int = 28) -> Instance:
    """Zeros, ties, full sites, very large and small numbers, and budgets on or a hair under a good plan's cost."""
    n, kind = draw(st.integers(min_n, max_n)), draw(st.sampled_from(KINDS))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    data = draw(_drawn(n)) if kind == "ties" and n <= SMALL else _random(kind, n, rng)
    money, goods = draw(st.sampled_from(UNITS)), draw(st.sampled_from(UNITS))
    for column, unit in zip(COLUMNS, (money, money / goods, goods, goods), strict=True):
        data[column] = unit * np.asarray(data[column])
    instance = Instance(**data, budget_ratio=draw(st.sampled_from(RATIOS)))
    anchor = draw(st.sampled_from(("ratio", "good plan", "all open", "good plan", "every plan")))
    if anchor == "ratio":
        return instance
    if anchor == "every plan":
        return instance.with_budget(cost_ceiling(instance) * 1.01)
    plan = evaluate(instance, range(n)) if anchor == "all open" else _good_plan(instance, rng)
    return instance.with_budget(plan.cost * (1 - draw(st.sampled_from(HAIRS))))


def _drawn(n: int) -> st.SearchStrategy[dict[str, Any]]:
    def row(of: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
        return st.lists(of, min_size=n, max_size=n)

    columns = {column: row(st.integers(0, 5)) for column in COLUMNS}
    return st.fixed_dictionaries(columns | {"transfer": row(row(st.sampled_from((1.0, 0.0, 0.5))))})


def _random(kind: str, n: int, rng: np.random.Generator) -> dict[str, Any]:
    if kind in FAMILIES:
        return FAMILIES[kind](rng, n)
    if kind == "saturated":
        data = FAMILIES["tight"](rng, n)
        return data | {"capacity": data["output"] * rng.choice([0.5, 1, 1.25, 1.5], n)}
    transfer, shape = rng.choice([0, 0.5, 1], (n, n)), (len(COLUMNS), n)
    columns: Any = rng.integers(0, 4, shape)
    if kind == "near ties":
        columns = columns * (1 + 3.7e-7 * rng.random(shape))
    elif kind == "unrounded":
        columns, transfer = rng.random(shape) * [[1500], [10], [150], [400]], rng.random((n, n))
    elif kind == "mixed sizes":
        columns, transfer = 10 ** rng.uniform(-4, 4, shape), rng.random((n, n))
    return dict(zip(COLUMNS, columns, strict=True)) | {"transfer": transfer}


def _good_plan(instance: Instance, rng: np.random.Generator) -> Plan:
    optimum = solve(instance, "brute-force").plan if instance.n <= SMALL else None
    return optimum or _least_loss(instance, rng.permutation(instance.n) <= rng.integers(instance.n))


def _least_loss(instance: Instance, is_open: BoolArray) -> Plan:
    return evaluate(
        instance, np.where(is_open, np.arange(instance.n), (instance.transfer + 2 * is_open).argmax(axis=1))
    )
