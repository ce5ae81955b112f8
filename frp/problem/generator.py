"""Seeded random instances in three families, and in shapes that are harder on an exact solver."""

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


def _plants(rng: np.random.Generator, capacity: Any, load: tuple[float, float] = (0.45, 0.85)) -> dict[str, Any]:
    """What most shapes share: well-loaded sites, whose fixed cost grows with their size."""
    upkeep = 600 + 4 * capacity
    return {
        "capacity": capacity,
        "output": _whole_between(rng, load[0] * capacity, load[1] * capacity),
        "fixed_cost": _whole_between(rng, 0.8 * upkeep, 1.2 * upkeep),
        "variable_cost": rng.integers(800, 1200, len(capacity), endpoint=True) / 100,
    }


def _sizes(rng: np.random.Generator, n: int) -> Any:
    return rng.integers(120, 600, n, endpoint=True)


def _flat(rng: np.random.Generator, n: int) -> dict[str, Any]:
    return _plants(rng, _sizes(rng, n)) | {"transfer": np.full((n, n), 0.9)}


def _lossless(rng: np.random.Generator, n: int) -> dict[str, Any]:
    """Only packing counts."""
    return _plants(rng, _sizes(rng, n), (0.3, 0.7)) | {"transfer": np.ones((n, n))}


def _chain(rng: np.random.Generator, n: int) -> dict[str, Any]:
    """Three standard designs, which differ only in their load."""
    capacity, fixed, unit = np.array([(200, 1200, 11), (350, 1900, 10), (550, 2700, 9)])[rng.integers(3, size=n)].T
    data = {"fixed_cost": fixed, "variable_cost": unit, "transfer": np.full((n, n), 0.95)}
    return _plants(rng, capacity, (0.35, 0.8)) | data


def _groups(rng: np.random.Generator, n: int) -> dict[str, Any]:
    """Three product lines. Work moves well within one, and badly or not at all between them."""
    line, rates = rng.integers(3, size=n), rng.choice([0, 0.4, 0.5, 0.6], (3, 3), p=[0.4, 0.2, 0.2, 0.2])
    np.fill_diagonal(rates, rng.choice([0.9, 0.95], 3))
    return _plants(rng, _sizes(rng, n)) | {"transfer": rates[line][:, line]}


def _skewed(rng: np.random.Generator, n: int) -> dict[str, Any]:
    """A few giants and many small sites, on a map."""
    capacity, place = np.maximum(rng.lognormal(np.log(280), 0.9, n).astype(int), 20), rng.random((n, 2))
    return _plants(rng, capacity) | {"transfer": np.round(1 - 0.3 * np.linalg.norm(place[:, None] - place, axis=2), 2)}


def _materials(rng: np.random.Generator, n: int) -> dict[str, Any]:
    """Nine tenths of all cost is variable."""
    data = _plants(rng, _sizes(rng, n))
    return data | {
        "fixed_cost": data["fixed_cost"] // 6,
        "transfer": rng.integers(70, 100, (n, n), endpoint=True) / 100,
    }


def _like_plants(rng: np.random.Generator, n: int) -> dict[str, Any]:
    """Full sites of three kinds, and every move loses all: a knapsack full of twins."""
    size = 10 * rng.choice(np.arange(1, 7), 3, replace=False)[rng.integers(3, size=n)]
    data = {"fixed_cost": 10 * size, "variable_cost": np.zeros(n), "transfer": np.zeros((n, n))}
    return data | {"output": size, "capacity": size}


def _whole_between(rng: np.random.Generator, low: Any, high: Any) -> Any:
    return rng.integers(np.ceil(low).astype(int), np.floor(high).astype(int), endpoint=True)


FAMILIES: dict[str, Callable[[np.random.Generator, int], dict[str, Any]]] = {
    "paper": _paper,
    "tight": _tight,
    "regional": _regional,
}
SHAPES: dict[str, Callable[[np.random.Generator, int], dict[str, Any]]] = {
    "flat": _flat,
    "lossless": _lossless,
    "chain": _chain,
    "groups": _groups,
    "skewed": _skewed,
    "materials": _materials,
    "like-plants": _like_plants,
}
GENERATORS = FAMILIES | SHAPES


def generate(family: str, n: int, *, budget_ratio: float = 0.7, seed: int = 0) -> Instance:
    """A random instance of a family such as `paper`, or a shape such as `flat`. The arguments fix it."""
    if family not in GENERATORS:
        raise unknown("family", family, GENERATORS)
    n = whole_number(n, "n", least=1, most=MAX_FACILITIES)
    seed = whole_number(seed, "seed")
    rng = np.random.default_rng([seed, n, *family.encode()])
    return Instance(name=f"{family}-{n}-seed{seed}", budget_ratio=budget_ratio, **GENERATORS[family](rng, n))
