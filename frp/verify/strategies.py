"""Hypothesis strategies for instances that are made to find faults."""

from typing import Any

import numpy as np
from hypothesis import strategies as st

from frp.problem.generator import FAMILIES
from frp.problem.instance import COLUMNS, Instance
from frp.problem.numbers import BoolArray
from frp.problem.plan import Plan, cost_ceiling, evaluate
from frp.running.solve import solve

KINDS = ("ties", *FAMILIES, "saturated", "unrounded", "near ties", "mixed sizes")
UNITS = (1.0, 1.0, 1.0, 1e-7, 1e9)
RATIOS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)
BUDGETS = (
    ("dearest plan", 1.01),
    ("good plan", 1.0),
    ("all open", 1 - 1e-8),
    ("today", 0.7),
    ("good plan", 1 - 1e-8),
    ("today", 0.0),
    ("all open", 1.0),
    ("good plan", 1 - 1e-6),
    ("today", 0.5),
    ("dearest plan", 1e6),
    ("today", 0.85),
    ("good plan", 1 - 5e-4),
    ("today", 0.3),
)
SMALL = 6
"""Up to this size the optimum costs next to nothing, and each number can be drawn on its own."""


@st.composite
def instances(draw: st.DrawFn, min_n: int = 1, max_n: int = 28) -> Instance:
    """Zeros, ties, full sites, very large and small numbers, and budgets on or a hair under a good plan's cost."""
    return budgeted(draw(firms(min_n, max_n, draw(st.sampled_from(KINDS)))), *draw(st.sampled_from(BUDGETS)))


@st.composite
def firms(draw: st.DrawFn, min_n: int, max_n: int, kind: str) -> Instance:
    n, rng = draw(st.integers(min_n, max_n)), np.random.default_rng(draw(st.integers(0, 2**32)))
    data = draw(_drawn(n)) if kind == "ties" and n <= SMALL else _random(kind, n, rng)
    money, goods = draw(st.sampled_from(UNITS)), draw(st.sampled_from(UNITS))
    for column, unit in zip(COLUMNS, (money, money / goods, goods, goods), strict=True):
        data[column] = unit * np.asarray(data[column])
    return Instance(**data, budget_ratio=draw(st.sampled_from(RATIOS)))


def budgeted(instance: Instance, anchor: str, share: float) -> Instance:
    """With a budget that is this share of the anchor's cost."""
    if anchor == "today":
        return instance.with_budget_ratio(share)
    if anchor == "dearest plan":
        return instance.with_budget(share * cost_ceiling(instance))
    plan = evaluate(instance, range(instance.n)) if anchor == "all open" else _good_plan(instance)
    return instance.with_budget(share * plan.cost)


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
    transfer, shape = rng.choice([0.0, 0.5, 1.0], (n, n)).astype(float), (len(COLUMNS), n)
    columns: Any
    columns = rng.integers(0, 4, shape).astype(float)
    if kind == "near ties":
        columns = columns * (1 + 3.7e-7 * rng.random(shape))
    elif kind == "unrounded":
        columns, transfer = rng.random(shape) * [[1500], [10], [150], [400]], rng.random((n, n))
    elif kind == "mixed sizes":
        columns, transfer = 10 ** rng.uniform(-4, 4, shape), rng.random((n, n))
    return dict(zip(COLUMNS, columns, strict=True)) | {"transfer": transfer}


def _good_plan(instance: Instance) -> Plan:
    optimum = solve(instance, "brute-force").plan if instance.n <= SMALL else None
    return optimum or _least_loss(instance, instance.capacity >= np.median(instance.capacity))


def _least_loss(instance: Instance, is_open: BoolArray) -> Plan:
    return evaluate(
        instance, np.where(is_open, np.arange(instance.n), (instance.transfer + 2 * is_open).argmax(axis=1))
    )
