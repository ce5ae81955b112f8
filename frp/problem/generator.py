"""Seeded random instances in three families."""

from collections.abc import Callable
from typing import Any

import numpy as np

from frp.problem.errors import unknown
from frp.problem.instance import MAX_FACILITIES, Instance
from frp.problem.numbers import whole_number


def _paper(rng: np.random.Generator, n: int) -> dict[str, Any]:
    """Calibrated on the paper's result tables: ample capacity, one unit cost, many lossless moves."""
    shares = np.array([12, 12, 22, 22, 17, 15]) / 100
    return {
        "output": rng.integers(50, 160, n, endpoint=True),
        "capacity": 10 * rng.integers(30, 110, n, endpoint=True),
        "fixed_cost": 10 * rng.integers(70, 180, n, endpoint=True),
        "variable_cost": np.full(n, 10),
        "transfer": rng.choice([1, 0.95, 0.9, 0.8, 0.7, 0.6], (n, n), p=shares),
    }


def _tight(rng: np.random.Generator, n: int) -> dict[str, Any]:
    """Little spare capacity, so sites fill up."""
    output = rng.integers(60, 160, n, endpoint=True)
    return {
        "output": output,
        "capacity": _whole_between(rng, 1.2 * output, 2.6 * output),
        "fixed_cost": 10 * rng.integers(75, 225, n, endpoint=True),
        "variable_cost": rng.integers(70, 130, n, endpoint=True) / 10,
        "transfer": rng.integers(12, 20, (n, n), endpoint=True) / 20,
    }


def _regional(rng: np.random.Generator, n: int) -> dict[str, Any]:
    """Sites on a map: loss grows with distance, and large sites are dearer to keep but cheaper to run."""
    capacity = rng.integers(200, 800, n, endpoint=True)
    upkeep, unit_cost = 500 + 1.7 * capacity, 13 - capacity / 150
    place = rng.random((n, 2))
    return {
        "capacity": capacity,
        "output": _whole_between(rng, 0.15 * capacity, 0.35 * capacity),
        "fixed_cost": 10 * _whole_between(rng, 0.08 * upkeep, 0.12 * upkeep),
        "variable_cost": _whole_between(rng, 10 * (unit_cost - 1), 10 * (unit_cost + 1)) / 10,
        "transfer": np.round(1 - 0.45 * np.linalg.norm(place[:, None] - place, axis=2), 2),
    }


def _whole_between(rng: np.random.Generator, low: Any, high: Any) -> Any:
    return rng.integers(np.ceil(low).astype(int), np.floor(high).astype(int), endpoint=True)


FAMILIES: dict[str, Callable[[np.random.Generator, int], dict[str, Any]]] = {
    "paper": _paper,
    "tight": _tight,
    "regional": _regional,
}


def generate(family: str, n: int, *, budget_ratio: float = 0.7, seed: int = 0) -> Instance:
    """A random instance of the family `paper`, `tight` or `regional`. The same arguments give the same instance."""
    if family not in FAMILIES:
        raise unknown("family", family, FAMILIES)
    n = whole_number(n, "n", least=1, most=MAX_FACILITIES)
    seed = whole_number(seed, "seed")
    rng = np.random.default_rng([seed, n, *family.encode()])
    return Instance(name=f"{family}-{n}-seed{seed}", budget_ratio=budget_ratio, **FAMILIES[family](rng, n))
