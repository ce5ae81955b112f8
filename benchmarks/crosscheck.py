"""The branch and bound against HiGHS, n = 8–28. Arguments: how many instances, seconds a solve, processes."""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import frp
from frp.bench.gaps import contradiction
from frp.bench.optimum import optimum_of
from frp.problem.generator import GENERATORS
from frp.verify.pool import random_rules, with_twins


def instance(seed: int) -> frp.Instance:
    """Each family and shape in turn. A third have noise on each number, a third twins, and a third of all rules."""
    rng = np.random.default_rng(seed)
    ratio, n = rng.uniform(0.45, 1), int(rng.integers(8, 28, endpoint=True))
    data = list(GENERATORS.values())[seed % len(GENERATORS)](rng, n)
    noisy = {key: values * rng.uniform(0.9, 1, values.shape) for key, values in data.items()}
    data = [data, noisy, with_twins(data, rng)][rng.integers(3)]
    return frp.Instance(**data, budget_ratio=ratio, allowed=random_rules(n, rng) if rng.random() < 1 / 3 else None)


def check(seconds: float, seed: int) -> str:
    """Half of the searches get no help from `fast`, whose plans could hide a branch that was wrongly cut."""
    ours = frp.solve(instance(seed), "branch-and-bound", time_limit=seconds, heuristic=seed // len(GENERATORS) % 2)
    theirs = frp.solve(ours.instance, "highs", time_limit=seconds)
    if cause := contradiction(ours, optimum_of(theirs)) or contradiction(theirs, optimum_of(ours)):
        return f"DISAGREEMENT at seed {seed}: {cause}"
    provers = [result.solver.split(",")[0] for result in (ours, theirs) if optimum_of(result).proven]
    return f"agree, proven by {' and '.join(provers) or 'neither'}"


if __name__ == "__main__":
    count, limit, jobs = [*sys.argv[1:], *["2000", "1", "2"][len(sys.argv) - 1 :]]
    with ProcessPoolExecutor(int(jobs)) as processes:
        verdicts = Counter(processes.map(partial(check, float(limit)), range(int(count))))
    for verdict, times in verdicts.most_common():
        print(f"{times:5} {verdict}")
    sys.exit(any(verdict.startswith("DISAGREEMENT") for verdict in verdicts))
