"""`auto` for 10 s on classic benchmarks. Arguments: processes, then folders of them. Else ones drawn like them."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import groupby
from typing import NamedTuple

import frp
from benchmarks import classics
from benchmarks.suites import FRESH_SEED
from frp.bench.cases import Case, load
from frp.bench.gaps import contradiction
from frp.problem.numbers import at_most, same
from frp.report.text import table

MEDIANS = [
    (100, 10),
    (200, 40),
    (300, 5),
    (300, 100),
    (400, 10),
    (500, 50),
    (600, 5),
    (600, 120),
    (700, 70),
    (800, 10),
    (900, 5),
    (900, 90),
]


class Measurement(NamedTuple):
    problem: str
    is_reached: bool
    is_near: bool
    """The bound is within 1% of the objective. For a median that is the output which is lost."""
    is_proven: bool
    seconds: float


def drawn() -> list[Case]:
    seeds = range(FRESH_SEED, FRESH_SEED + 10)
    instances = [
        *(classics.knapsack(n, kind, FRESH_SEED) for n in (200, 1000, 2000) for kind in (1, 2, 3)),
        *(classics.bin_packing(120, seed) for seed in seeds),
        *(classics.capacitated_median(n, seed) for n in (50, 100) for seed in seeds[:5]),
        *(classics.p_median(n, p, FRESH_SEED) for n, p in MEDIANS),
    ]
    return list(map(Case, instances))


def measure(case: Case) -> Measurement:
    """Where no optimum is published, only a proof shows that it was reached, and the bound is held against the plan."""
    instance, result = case.instance, frp.solve(case.instance, time_limit=10)
    if case.known and (cause := contradiction(result, case.known)):
        sys.exit(f"{instance.name}: {cause}")
    assert result.plan
    assert result.bound
    best, is_proven = (case.known and case.known.ofv) or result.plan.ofv, result.status == "optimal"
    is_reached = is_proven
    if case.known:
        is_reached = same(result.plan.ofv, best) and at_most(result.plan.cost, case.known.cost or instance.budget)
    is_median = instance.transfer.min() > 0 and not same(instance.transfer.min(), 1)
    if is_median:
        problem = "p-median" if instance.capacity.min() >= instance.output.sum() else "capacitated median"
    else:
        problem = "bin packing" if instance.transfer.min() else "knapsack"
    objective = float(instance.output.sum()) - best if is_median else best
    return Measurement(problem, is_reached, result.bound - best <= 0.01 * objective, is_proven, result.seconds)


if __name__ == "__main__":
    jobs, *folders = sys.argv[1:] or ["1"]
    with ProcessPoolExecutor(int(jobs)) as processes:
        measurements = sorted(processes.map(measure, [case for folder in folders for case in load(folder)] or drawn()))
    rows = []
    for problem, group in groupby(measurements, lambda one: one.problem):
        _, *counts, seconds = zip(*group, strict=True)
        rows.append([problem, str(len(seconds)), *(str(sum(count)) for count in counts), f"{max(seconds):.2f}"])
    print(table(["", "cases", "optimum reached", "bound within 1%", "proven", "longest s"], rows, as_markdown=True))
