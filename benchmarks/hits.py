"""How often and how soon `fast` hits the optimum. Arguments: seconds a run, seeds, suites."""

import sys
from statistics import median

from benchmarks.suites import cases
from frp.bench.cases import Case
from frp.bench.optimum import Optimum, solve_for_optimum
from frp.contract.run import Run, appoint_referee
from frp.problem.numbers import same
from frp.running.lookup.catalogue import find
from frp.running.observation import observe


def seconds_to_hit(case: Case, optimum: Optimum, seconds: float, seed: int) -> float:
    """Infinite for a miss. The run is cut off once it has hit, which changes nothing before then."""

    def has_hit(run: Run) -> bool:
        plan = run.best
        return bool(
            plan and same(plan.ofv, optimum.ofv or 0) and (optimum.cost is None or same(plan.cost, optimum.cost))
        )

    class UntilHit(Run):
        def keep_going(self, evaluations: int = 1) -> bool:
            return not has_hit(self) and super().keep_going(evaluations)

    fast, run = find("fast"), UntilHit(case.instance, time_limit=seconds, seed=seed)
    appoint_referee(run, grace=0.0, counts=False)
    seen = observe(fast, run)
    if seen.mishap:
        sys.exit(str(seen.mishap))
    return run.seconds_to_best or 0.0 if has_hit(run) else float("inf")


def measure(suite: str, seconds: float, seeds: int) -> None:
    optima = {case: case.known or solve_for_optimum(case.instance, find("auto"), 60) for case in cases(suite)}
    proven = {case: optimum for case, optimum in optima.items() if optimum.status == "optimal"}
    runs = [(case, seconds_to_hit(case, optimum, seconds, k)) for case, optimum in proven.items() for k in range(seeds)]
    times = [time for _, time in runs]
    hits = [time for time in times if time < float("inf")]
    print(f"{suite}: {len(proven)} of {len(optima)} cases have a proven optimum. {seconds:g} s a run.")
    print(f"  Hits: {len(hits)} of {len(times)} ({len(hits) / len(times):.1%}).")
    print(f"  Time to the optimum: median {1000 * median(times):.1f} ms, longest {max(hits, default=0):.2f} s.")
    missed = [f"{case.instance.name} at {case.instance.budget_ratio:.2g}" for case, time in runs if time not in hits]
    print(f"  Missed: {', '.join(missed) or 'none'}.", flush=True)


if __name__ == "__main__":
    limit, count, *suites = sys.argv[1:] or ["1", "10", "full-size", "fresh", "shapes"]
    for name in suites:
        measure(name, float(limit), int(count))
