"""How often the gate fails an equal solver, and a worse one: `python -m benchmarks.gate [TRIALS]`.

Each solver is run on the suite `small` with many seeds. A trial then draws the runs of a campaign from those.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from statistics import fmean

import numpy as np
from tabulate import tabulate

from frp.bench.campaign import settings, store
from frp.bench.campaign.baseline import Baseline
from frp.bench.campaign.definition import Outline
from frp.bench.campaign.work import remaining, runner
from frp.bench.cases import CaseId
from frp.bench.record import MISS, Record
from frp.bench.statistics.summary import grouped

SEEDS, EVALUATIONS = 80, 20_000
SOLVERS = {
    "GA/SA": "ga-sa",
    "GA/SA, longer searches": "ga-sa,time_share=0.03",
    "GA/TS": "ga-ts,time_share=0.01",
    "GA/TS, longer searches": "ga-ts,time_share=0.017",
}
Change = Callable[[Record, np.random.Generator], Record]


def same(run: Record, _: np.random.Generator) -> Record:
    return run


def flaky(run: Record, rng: np.random.Generator) -> Record:
    return run._replace(plan=None, gap=MISS) if rng.random() < 0.1 else run


def no_plan_on_one(run: Record, _: np.random.Generator) -> Record:
    return run._replace(plan=None, gap=MISS) if run.case.name.startswith("tight-14") else run


def losing(loss: float, name: str = "") -> Change:
    def change(run: Record, _: np.random.Generator) -> Record:
        return run._replace(gap=run.gap._replace(ofv=run.gap.ofv + loss)) if run.case.name.startswith(name) else run

    return change


SCENARIOS: list[tuple[str, str, Change, str, Change]] = [
    *((f"{name}, unchanged", name, same, name, same) for name in ("GA/SA", "GA/TS")),
    ("both lose a plan in one run of ten", "GA/SA", flaky, "GA/SA", flaky),
    *((f"{name}, 0.37% less output", name, losing(0.0037), name, same) for name in ("GA/SA", "GA/TS")),
    *((f"{name}, longer searches", f"{name}, longer searches", same, name, same) for name in ("GA/SA", "GA/TS")),
    ("no plan on one instance", "GA/SA", no_plan_on_one, "GA/SA", same),
    ("5% less output on one instance", "GA/SA", losing(0.05, "tight-14"), "GA/SA", same),
]


@cache
def real_runs() -> tuple[Outline, dict[str, list[Record]]]:
    solvers = [f"{text},label={k}" for k, text in enumerate(SOLVERS.values())]
    chosen = settings.gather(["small"], solvers, {"seeds": SEEDS, "max_evals": EVALUATIONS})
    campaign = settings.campaign(chosen, {}, "benchmark")
    with store.opened(None) as stored, runner(stored, 2, None) as workers:
        workers.carry_out(campaign, remaining(campaign, stored, retry_failed=False))
        runs = grouped(stored.results(campaign.outline).records, lambda run: run.solver)
    return campaign.outline, {name: runs[str(k)] for k, name in enumerate(SOLVERS)}


def fails(sides: dict[str, tuple[str, Change]], stored_seeds: int, rng: np.random.Generator) -> bool:
    """With 3 seeds. The two sides get other random numbers, and a seed is the same on every case."""
    outline, runs = real_runs()
    pools = {label: {(run.case, run.seed): run for run in runs[name]} for label, (name, _) in sides.items()}
    seeds = dict(zip(sides, rng.permutation(SEEDS).reshape(2, -1).tolist(), strict=True))

    @cache
    def drawn(label: str, case: CaseId, seed: int) -> Record:
        return sides[label][1](pools[label][case, seeds[label][seed]]._replace(solver=label, seed=seed), rng)

    def run(part: Outline) -> list[Record]:
        return [drawn(s.label, case, seed) for s in part.solvers for case in part.cases for seed in part.seeds]

    ours, theirs = (replace(outline.solvers[0], label=label) for label in sides)
    stored = {"ours": run(replace(outline, solvers=[theirs], seeds=range(stored_seeds)))} if stored_seeds else {}
    outline = replace(outline, solvers=[ours] if stored else [ours, theirs], seeds=range(3))
    return Baseline("theirs", ["ours"], stored).tests(outline, run(outline), run)["ours"].has_failed


def main(trials: int = 300) -> None:
    rows, runs = [], real_runs()[1]
    for what, our_name, our_change, their_name, their_change in SCENARIOS:
        sides, rng = {"ours": (our_name, our_change), "theirs": (their_name, their_change)}, np.random.default_rng(0)
        ours, theirs = (
            fmean(change(run, np.random.default_rng(k)).gap.ofv for k, run in enumerate(runs[name]))
            for name, change in sides.values()
        )
        rates = (fmean(fails(sides, stored_seeds, rng) for _ in range(trials)) for stored_seeds in (0, 12, 3))
        rows.append([what, f"{ours - theirs:.2%}", *(f"{rate:.1%}" for rate in rates)])
    print(tabulate(rows, ["change", "mean loss", "a solver", "a file of 12 seeds", "a file of 3"], "pipe"))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
