"""Instances drawn as the authors of four classic benchmarks drew theirs, and stated as special cases of ours."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

import frp
from frp.problem.numbers import FloatArray


def p_median(n: int, p: int, seed: int) -> frp.Instance:
    """After Beasley: shortest paths in a random graph of n²/50 edges."""
    rng, lengths = np.random.default_rng([seed, n, p]), np.zeros((n, n))
    ends = np.hstack([rng.integers(n, size=(2, n * n // 50 - n)), [np.arange(n), np.arange(1, n + 1) % n]])
    lengths[tuple(ends)] = rng.integers(1, 100, ends.shape[1], endpoint=True)
    transfer = 1 - shortest_path(lengths, directed=False) / 1000
    return _sites(f"p-median-{n}-{p}-{seed}", np.ones(n), n, transfer, p)


def capacitated_median(n: int, seed: int) -> frp.Instance:
    """After Osman and Christofides. A move loses its distance, and any overflow loses more than the optimum does."""
    rng = np.random.default_rng([seed, n])
    place, demand = rng.integers(1, 100, (n, 2), endpoint=True), rng.integers(1, 20, n, endpoint=True)
    while not 0.82 <= demand.sum() / (12 * n) <= 0.96:
        demand = rng.integers(1, 20, n, endpoint=True)
    distance, output = np.linalg.norm(place[:, None] - place, axis=2).astype(int), 1e4 * demand
    return _sites(f"capacitated-median-{n}-{seed}", output, 1.2e6, 1 - distance / output[:, None], n // 10)


def bin_packing(n: int, seed: int) -> frp.Instance:
    """After Falkenauer: sizes from 20 to 100, in bins of 150."""
    size = np.random.default_rng([seed, n]).integers(20, 100, n, endpoint=True).astype(float)
    return _sites(f"bin-packing-{n}-{seed}", size, 150, 1, n - 1)


def knapsack(n: int, kind: int, seed: int) -> frp.Instance:
    """After Pisinger: profits that are unrelated to the weights (kind 1), near them (2), or 100 more (3)."""
    rng = np.random.default_rng([seed, n, kind])
    weight, unrelated = rng.integers(1, 1000, (2, n), endpoint=True)
    profit = [unrelated, np.maximum(weight + rng.integers(-100, 100, n, endpoint=True), 1), weight + 100][kind - 1]
    data: dict[str, Any] = {"fixed_cost": weight, "variable_cost": np.zeros(n), "output": profit, "capacity": profit}
    return frp.Instance(name=f"knapsack-{n}-{kind}-{seed}", **data, transfer=0, budget=max(weight.sum() // 101, 1000))


def _sites(name: str, output: NDArray[Any], capacity: float, transfer: FloatArray | float, most: int) -> frp.Instance:
    """Each costs 1 to keep, and nothing to run."""
    ones = np.ones(len(output))
    data: dict[str, Any] = {
        "fixed_cost": ones,
        "variable_cost": 0 * ones,
        "output": output,
        "capacity": capacity * ones,
    }
    return frp.Instance(name=name, **data, transfer=transfer, budget=most)
