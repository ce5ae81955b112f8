"""The fuller model: `auto` beside the plain two-stage MILP under HiGHS. Arguments: processes, seed."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

import frp
from benchmarks.plain_milp import seconds_to_a_proof
from frp.report.text import percent, table

SIZES = [*product(["whole", "make_less", "split"], [20, 28]), ("split", 60)]
RATIOS = (0.7, 0.8, 0.9, 0.95)
LIMIT, LARGE, LARGE_LIMIT = 30.0, 100, 10.0


def firm(kind: str, n: int, budget_ratio: float, seed: int) -> frp.Instance:
    """Plants in the unit square, with closing costs, and losses and freight by distance. Half can add a quarter."""
    rng = np.random.default_rng([seed, n, round(100 * budget_ratio)])
    places, capacity = rng.random((n, 2)), rng.integers(120, 600, n)
    distance = np.linalg.norm(places[:, None] - places, axis=2)
    fixed_cost = np.round((600 + 4 * capacity) * rng.uniform(0.8, 1.2, n))
    return frp.Instance(
        fixed_cost=fixed_cost,
        variable_cost=np.round(rng.uniform(8, 12, n), 1),
        output=np.round(capacity * rng.uniform(0.45, 0.85, n)),
        capacity=capacity,
        transfer=np.round(1 - 0.25 * distance, 2),
        freight=np.round(2 * distance, 2),
        closing_cost=np.round(fixed_cost * rng.uniform(0, 0.45, n)),
        extra_capacity=capacity // 4 * (rng.random(n) < 0.5) * (kind != "whole"),
        extra_cost=np.round(rng.uniform(1.5, 4, n), 1),
        make_less=kind == "make_less",
        split=kind == "split",
        budget_ratio=budget_ratio,
    )


def twenty_plants(budget_ratio: float) -> frp.Instance:
    """Its rates and freight come from distances, and so have many digits."""
    options: dict[str, Any] = {
        "loss_per_100km": 0.005,
        "freight_per_km": 0.06,
        "years": 5,
        "columns": {"J+K": "ignore"},
    }
    return frp.read(Path(__file__).parents[1] / "examples/twenty-plants.csv", budget_ratio=budget_ratio, **options)


def times(instance: frp.Instance) -> tuple[float, float]:
    result = frp.solve(instance, time_limit=LIMIT)
    return result.seconds if result.status == "optimal" else LIMIT, seconds_to_a_proof(instance, "highs", LIMIT)


def gap(instance: frp.Instance) -> float:
    result = frp.solve(instance, time_limit=LARGE_LIMIT)
    return 1 - result.plan.ofv / result.bound if result.plan and result.bound else 1.0


def compare(jobs: int, seed: int) -> None:
    def firms(kind: str, n: int) -> list[frp.Instance]:
        return [firm(kind, n, ratio, seed + k) for ratio in RATIOS for k in range(2)]

    rows, speedups = [], list[float]()
    with ProcessPoolExecutor(jobs) as processes:
        for kind, n in SIZES:
            ours, theirs = zip(*processes.map(times, firms(kind, n)), strict=True)
            speedups += [plain / own for own, plain in zip(ours, theirs, strict=True)]
            figures = [f"{of(seconds):.2f}" for seconds in (ours, theirs) for of in (geometric_mean, max)]
            rows.append([kind, str(n), *figures, f"{geometric_mean(speedups[-len(ours) :]):.1f}x"])
        ours, theirs = zip(*processes.map(times, [twenty_plants(ratio) for ratio in RATIOS[1:]]), strict=True)
        unrounded = [geometric_mean(seconds) for seconds in (ours, theirs)]
        gaps = list(processes.map(gap, firms("split", LARGE)))
    print(table(["model", "n", "auto s", "longest", "plain s", "longest", "faster"], rows, as_markdown=True))
    print(f"In the geometric mean of all {len(speedups)} cases, auto is {geometric_mean(speedups):.1f}x as fast.")
    print("On twenty-plants.csv with whole moves, auto takes {:.1f} s, and the plain MILP {:.1f} s.".format(*unrounded))
    print(f"With split at n = {LARGE}, {gaps.count(0)} of {len(gaps)} have no gap after {LARGE_LIMIT:g} s.", end=" ")
    print(f"The largest is {percent(max(gaps), 3)}.")


if __name__ == "__main__":
    compare(*map(int, [*sys.argv[1:], *["1", "100"][len(sys.argv) - 1 :]]))
