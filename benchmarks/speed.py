"""Plans scored a second by GA/SA and GA/TS, beside a whole-plan NumPy evaluation in the same run."""

import time
from statistics import median

import numpy as np

import frp
from frp.problem.generator import FAMILIES
from frp.report.text import table

SIZES = range(20, 29, 2)
SECONDS = 1.0
NO_T0 = ",enumerate_closed=0,enumerate_open=0"
SOLVERS = {"ga-sa": "ga-sa", "ga-ts": "ga-ts", "ga-sa, no T0": "ga-sa" + NO_T0, "ga-ts, no T0": "ga-ts" + NO_T0}


def numpy_rate(instance: frp.Instance) -> float:
    """OFV and cost of ready-made plans, with none of the checks that `frp.evaluate` makes."""
    rng, source = np.random.default_rng(0), np.arange(instance.n)
    opened = [rng.permutation(instance.n) < instance.n // 2 for _ in range(1000)]
    plans = [np.where(is_open, source, rng.choice(source[is_open], instance.n)) for is_open in opened]
    start, count = time.perf_counter(), 0
    while (seconds := time.perf_counter() - start) < SECONDS / 2:
        for target in plans:
            supply = np.bincount(target, instance.output * instance.transfer[source, target], instance.n)
            made = np.minimum(supply, instance.capacity)
            _ = made.sum(), instance.fixed_cost @ (target == source) + instance.variable_cost @ made
        count += len(plans)
    return count / seconds


def solver_rate(instance: frp.Instance, solver: str) -> float:
    result = frp.solve(instance, solver, time_limit=SECONDS)
    return result.evaluations / result.seconds


def main() -> None:
    rows = []
    for n in SIZES:
        instances = [frp.generate(family, n, seed=2) for family in FAMILIES]
        plain = median(map(numpy_rate, instances))
        rates = [median(solver_rate(instance, solver) for instance in instances) for solver in SOLVERS.values()]
        rows.append([str(n), f"{plain / 1e6:.3f}", *(f"{rate / 1e6:.1f} ({rate / plain:.0f}x)" for rate in rates)])
    print("Millions of plans a second: the median of the three families, at budget ratio 0.7.\n")
    print(table(["n", "NumPy", *SOLVERS], rows, as_markdown=True))


if __name__ == "__main__":
    main()
