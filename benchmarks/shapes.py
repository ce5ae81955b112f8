"""`auto` beside the plain MILP under CBC and HiGHS, each cut off at 10 s. Arguments: processes, suites."""

import sys
from concurrent.futures import ProcessPoolExecutor
from statistics import geometric_mean, median

import frp
from benchmarks.plain_milp import seconds_to_a_proof
from benchmarks.suites import cases
from frp.bench.cases import Case
from frp.bench.gaps import contradiction
from frp.report.text import table

LIMIT = 10.0
SOLVERS = ("auto", "plain MILP, CBC", "plain MILP, HiGHS")


def times(case: Case) -> list[float]:
    result = frp.solve(case.instance, time_limit=LIMIT)
    if case.known and (cause := contradiction(result, case.known)):
        sys.exit(f"{case.instance.name}: {cause}")
    ours = result.seconds if result.status in ("optimal", "infeasible") else LIMIT
    return [ours, *(seconds_to_a_proof(case.instance, backend, LIMIT) for backend in ("cbc", "highs"))]


def compare(suite: str, jobs: int) -> None:
    with ProcessPoolExecutor(jobs) as processes:
        measured = list(processes.map(times, cases(suite)))
    rows = [
        [
            solver,
            *(f"{sum(time < limit for time in seconds)} of {len(seconds)}" for limit in (2, LIMIT)),
            *(f"{average(seconds):.3g}" for average in (median, geometric_mean, max)),
        ]
        for solver, *seconds in zip(SOLVERS, *measured, strict=True)
    ]
    print(
        table([suite, "proven in 2 s", "in 10 s", "median s", "geometric mean s", "longest s"], rows, as_markdown=True)
    )
    speedups = sorted(min(theirs) / ours for ours, *theirs in measured)
    print(f"auto against the better MILP of each case: {geometric_mean(speedups):.0f}x in the geometric mean.")
    print(f"Its three worst: {', '.join(f'{speedup:.1f}x' for speedup in speedups[:3])}.\n", flush=True)


if __name__ == "__main__":
    count, *suites = sys.argv[1:] or ["1", "fresh-shapes", "firms-28", "firms-60"]
    for name in suites:
        compare(name, int(count))
