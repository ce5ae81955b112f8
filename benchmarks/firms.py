"""Kinds of firm beyond `frp.generate`'s. In most, many plants are nearly as good value as each other."""

from collections.abc import Callable
from typing import Any

import numpy as np

import frp

Data = dict[str, Any]


def _plants(rng: np.random.Generator, n: int, load: tuple[float, float] = (0.45, 0.8)) -> Data:
    capacity = rng.integers(120, 600, n, endpoint=True)
    return {"capacity": capacity, "output": np.rint(capacity * rng.uniform(*load, n))}


def _standard(rng: np.random.Generator, n: int) -> Data:
    """Standard costing: one unit cost, and a fixed cost in step with capacity."""
    data = _plants(rng, n)
    return data | {"fixed_cost": 5 * data["capacity"], "variable_cost": np.full(n, 10), "transfer": 0.9}


def _hubs(rng: np.random.Generator, n: int) -> Data:
    """Three large, half-empty sites take anything well, and the small ones take little."""
    output, transfer = rng.integers(80, 260, n, endpoint=True), rng.integers(60, 90, (n, n), endpoint=True) / 100
    capacity, fixed, unit = np.rint(1.4 * output), rng.integers(600, 1500, n), rng.integers(95, 126, n) / 10
    output[:3], capacity[:3], fixed[:3], unit[:3] = (900, 950, 1000), (2200, 2300, 2400), 9000, 8
    transfer[:, :3] = rng.integers(88, 98, (n, 3), endpoint=True) / 100
    return {"output": output, "capacity": capacity, "fixed_cost": fixed, "variable_cost": unit, "transfer": transfer}


def _automated(rng: np.random.Generator, n: int) -> Data:
    """The more a plant costs to keep, the less a unit costs there."""
    capacity, upkeep = rng.integers(150, 500, n, endpoint=True), rng.uniform(1.8, 8.4, n)
    costs = {"fixed_cost": np.rint(upkeep * capacity), "variable_cost": np.round(12 - upkeep, 1)}
    return costs | {"capacity": capacity, "output": np.rint(capacity * rng.uniform(0.4, 0.8, n)), "transfer": 0.95}


def _scale(rng: np.random.Generator, n: int) -> Data:
    """Economies of scale by the six-tenths rule, one unit cost, and losses by distance."""
    data, place = _plants(rng, n), rng.random((n, 2))
    transfer = np.round(1 - 0.2 * np.linalg.norm(place[:, None] - place, axis=2), 2)
    fixed = np.rint(50 * data["capacity"] ** 0.6)
    return data | {"fixed_cost": fixed, "variable_cost": np.full(n, 10), "transfer": transfer}


def _abroad(rng: np.random.Generator, n: int) -> Data:
    """Two countries, one with lower costs. More is lost across the border."""
    data, is_abroad = _plants(rng, n), rng.random(n) < 0.4
    fixed = np.rint(data["capacity"] * np.where(is_abroad, 3, 5) * rng.uniform(0.95, 1.05, n))
    transfer = np.where(is_abroad[:, None] == is_abroad, 0.95, 0.75)
    return data | {"fixed_cost": fixed, "variable_cost": np.where(is_abroad, 8, 10.5), "transfer": transfer}


def _estimated(rng: np.random.Generator, n: int) -> Data:
    """Every figure is a planner's round guess."""
    capacity = 50 * rng.integers(3, 12, n, endpoint=True)
    return {
        "capacity": capacity,
        "output": 10 * np.rint(capacity * rng.uniform(0.05, 0.08, n)),
        "fixed_cost": 500 * np.ceil(capacity * rng.uniform(3, 6, n) / 500),
        "variable_cost": rng.integers(9, 11, n, endpoint=True),
        "transfer": rng.choice([0.8, 0.9, 1], (n, n)),
    }


KINDS: dict[str, Callable[[np.random.Generator, int], Data]] = {
    "standard": _standard,
    "hubs": _hubs,
    "automated": _automated,
    "scale": _scale,
    "abroad": _abroad,
    "estimated": _estimated,
}


def firm(kind: str, n: int, budget_ratio: float, seed: int) -> frp.Instance:
    data = KINDS[kind](np.random.default_rng([seed, n, *kind.encode()]), n)
    return frp.Instance(name=f"{kind}-{n}-seed{seed}", budget_ratio=budget_ratio, **data)
