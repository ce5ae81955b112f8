"""Time to a proof: `auto` beside both MILP back ends, 60 s a case. Arguments: suites."""

import sys
from statistics import geometric_mean, median

from benchmarks.suites import cases
from frp.bench.comparison import Comparison
from frp.report.gap.findings.answer import failures
from frp.report.text import table
from frp.running.lookup.catalogue import find

SOLVERS = ("auto", "cbc", "highs")


def compare(suite: str) -> None:
    comparison = Comparison(cases=cases(suite), seeds=1, time_limit=60, reference=find("auto"))
    records = [run for solver in SOLVERS for run in comparison.run(find(solver))]
    if failed := failures(records):
        sys.exit("\n".join(failed))
    results = {solver: [run for run in records if run.solver == solver] for solver in SOLVERS}
    seconds = {solver: [result.seconds for result in runs] for solver, runs in results.items()}
    rows = [
        [
            solver,
            f"{sum(result.status in ('optimal', 'infeasible') for result in results[solver])} of {len(times)}",
            *(f"{average(times):.3g}" for average in (median, geometric_mean, max)),
        ]
        for solver, times in seconds.items()
    ]
    print(table([suite, "proven", "median s", "geometric mean s", "longest s"], rows, as_markdown=True))
    speedups = [min(cbc, highs) / auto for auto, cbc, highs in zip(*seconds.values(), strict=True)]
    print(f"auto against the better MILP of each case: {geometric_mean(speedups):.0f}x in the geometric mean.")
    print(f"Its three worst: {', '.join(f'{speedup:.2f}x' for speedup in sorted(speedups)[:3])}.\n", flush=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or ["full-size"]:
        compare(name)
