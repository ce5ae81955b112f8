"""Choose the suite `hard`: generated cases that `auto` proves, and on which `fast` misses. Argument: the folder."""

import sys
from collections.abc import Iterator
from itertools import count, islice, product
from pathlib import Path

import frp
from benchmarks.hits import seconds_to_hit
from frp.bench.cases import Case
from frp.bench.optimum import optimum_of

KINDS = ("tight", "regional", "flat", "lossless", "chain", "groups", "skewed", "materials")
EACH, FIRST_SEED, TRIES, SECONDS = 2, 1000, 5, 0.1


def hard_ones(kind: str) -> Iterator[frp.Result]:
    for seed in count(FIRST_SEED):
        n, ratio = list(product((32, 40), (0.7, 0.5, 0.6)))[seed % 6]
        result = frp.solve(frp.generate(kind, n, budget_ratio=ratio, seed=seed), "branch-and-bound", time_limit=0.5)
        times = (seconds_to_hit(Case(result.instance), optimum_of(result), SECONDS, k) for k in range(TRIES))
        if result.status == "optimal" and all(time == float("inf") for time in times):
            yield result


if __name__ == "__main__":
    folder, rows = Path(sys.argv[1]), ["file,budget_ratio,status,ofv,cost,assignment"]
    folder.mkdir(exist_ok=True)
    for found in (result for kind in KINDS for result in islice(hard_ones(kind), EACH)):
        assert found.plan
        frp.write(found.instance, folder / (name := f"{found.instance.name}.json"))
        rows.append(
            f"{name},,optimal,{found.plan.ofv:.12g},{found.plan.cost:.12g},{' '.join(map(str, found.plan.assignment))}"
        )
    (folder / "optima.csv").write_text("\n".join([*rows, ""]))
