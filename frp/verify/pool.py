"""Instances that are made to find faults. They depend on the seed alone, so everyone's verdict is on the same ones."""

from functools import cache
from itertools import cycle
from typing import Any

import numpy as np

from frp.problem.generator import FAMILIES, GENERATORS
from frp.problem.instance import COLUMNS, Instance
from frp.problem.numbers import BoolArray, FloatArray
from frp.problem.plan import Plan, cost_ceiling, evaluate, widest
from frp.running.solve import solve

COUNTS = {(1, 3): 5, (4, 7): 7, (8, 19): 3, (20, 27): 3, (28, 28): 2}
"""How many of each kind, for each range of n."""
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
MODELS = ("whole", "make_less", "split")
SMALL = 6
"""Up to this size the optimum costs next to nothing, and each number can be drawn on its own."""


@cache
def pool(seed: int, *, with_rules: bool = False) -> list[Instance]:
    """Every kind and every budget at every size, which chance alone would not ensure.

    Shuffled, so that a slow solver, which doesn't get through them all, still meets every size. `with_rules`
    gives rules to two in three.
    """
    rng, instances = np.random.default_rng(seed), list[Instance]()
    wanted = [(sizes, kind) for sizes, count in COUNTS.items() for kind in KINDS for _ in range(count)]
    for (sizes, kind), budget in zip(wanted, cycle(BUDGETS)):
        data = random_data(kind, int(rng.integers(*sizes, endpoint=True)), rng)
        if with_rules and len(instances) % 3:
            data["allowed"] = random_rules(len(data["output"]), rng)
        instances.append(budgeted(firm(data, rng.choice(UNITS), rng.choice(UNITS), rng.choice(RATIOS)), *budget))
    return [instances[i] for i in rng.permutation(len(instances))]


def firm(data: dict[str, Any], money: float, goods: float, budget_ratio: float) -> Instance:
    """In these units of money and of goods."""
    units = zip(COLUMNS, (money, money / goods, goods, goods), strict=True)
    return Instance(**data | {key: unit * np.asarray(data[key]) for key, unit in units}, budget_ratio=budget_ratio)


def budgeted(instance: Instance, anchor: str, share: float) -> Instance:
    """With a budget that is this share of the anchor's cost."""
    if anchor == "today":
        return instance.with_budget_ratio(share)
    if anchor == "dearest plan":
        return instance.with_budget(share * cost_ceiling(instance))
    plan = evaluate(instance, widest(instance)) if anchor == "all open" else _good_plan(instance)
    return instance.with_budget(share * plan.cost)


def random_data(kind: str, n: int, rng: np.random.Generator) -> dict[str, Any]:
    if kind in GENERATORS:
        return GENERATORS[kind](rng, n)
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


def with_twins(data: dict[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    """Most facilities become copies of a few: in everything, or only in capacity and costs."""
    n = len(data["output"])
    model = np.where(rng.random(n) < 0.85, rng.integers(min(int(rng.integers(1, 4)), n), size=n), np.arange(n))
    copied = {key: np.asarray(data[key])[model] for key in COLUMNS}
    if rng.random() < 0.5:
        return copied | {"transfer": np.asarray(data["transfer"])[np.ix_(model, model)]}
    return data | copied | {"output": copied["output"] * rng.choice([0.5, 0.6, 0.75, 1], n)}


def random_rules(n: int, rng: np.random.Generator) -> BoolArray:
    """Each kind of rule is absent, rare or common. Now and then they leave no plan."""
    allowed: BoolArray = rng.random((n, n)) >= rng.choice([0, 0.2, 0.7])
    must_stay_open, must_close = rng.random((2, n)) < rng.choice([0, 0.15, 0.35], (2, 1))
    allowed[must_stay_open] = False
    np.fill_diagonal(allowed, must_stay_open | ~must_close)
    return allowed


def with_features(instance: Instance, rng: np.random.Generator, kind: str) -> Instance:
    """`kind` is whole, make_less or split. Each other feature is absent, or a round or a random share of the data."""
    n = instance.n

    def some(sizes: FloatArray) -> FloatArray:
        shares = rng.choice([0, 0.25, 0.5, 2], sizes.shape), rng.random(sizes.shape), np.zeros(sizes.shape)
        return np.asarray(sizes * shares[rng.integers(len(shares))])

    counts = []
    for _ in range(rng.integers(3)):
        members = [name for name in instance.names if rng.random() < 0.7] or instance.names
        least, most = sorted(rng.integers(len(members) + 1, size=2).tolist())
        counts.append({"facilities": members, "at_least": least * (rng.random() < 0.7), "at_most": max(most, 1)})
    more = {"closing_cost": some(instance.fixed_cost), "freight": some(np.tile(instance.variable_cost, (n, 1)) / 2)}
    if kind != "whole":
        more |= {"extra_capacity": some(instance.capacity), "extra_cost": some(instance.variable_cost[::-1])}
    return instance.replace(**more, open_counts=counts, make_less=kind != "whole", split=kind == "split")


def _good_plan(instance: Instance) -> Plan:
    """The optimum or, failing that, the larger half open and each other facility sent where it loses least."""
    if instance.n <= SMALL and (optimum := solve(instance, "brute-force").plan):
        return optimum
    is_open = instance.capacity >= np.median(instance.capacity)
    targets = (instance.transfer + 2 * is_open).argmax(axis=1)
    return evaluate(instance, np.where(is_open, np.arange(instance.n), targets))
