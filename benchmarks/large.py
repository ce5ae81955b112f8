"""`auto` for 10 s as n grows, at budget ratio 0.6. With the argument `milp`: beside both MILP back ends for 60 s."""

import resource
import sys
from itertools import product

import frp
from benchmarks.suites import FRESH_SEED
from frp.problem.generator import FAMILIES
from frp.report.text import amount, percent, table


def instance(family: str, n: int) -> frp.Instance:
    return frp.generate(family, n, budget_ratio=0.6, seed=FRESH_SEED)


def outcome(result: frp.Result) -> str:
    if result.status == "optimal":
        return f"optimal in {result.seconds:.2g} s"
    gap = percent(1 - result.plan.ofv / result.bound) if result.plan and result.bound else "unknown"
    return f"gap {gap}, {result.seconds:.2f} s"


def growth() -> None:
    sizes = (20, 28, 40, 60, 100, 300, 1000)
    rows = [[str(n), *(outcome(frp.solve(instance(f, n), time_limit=10)) for f in FAMILIES)] for n in sizes]
    print(table(["n", *FAMILIES], rows, as_markdown=True))
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB (on Linux).")


def against_the_milp() -> None:
    limits = {"auto": 10, "cbc": 60, "highs": 60}
    rows = []
    for n, family in product((100, 300, 1000), FAMILIES):
        results = [frp.solve(instance(family, n), solver, time_limit=seconds) for solver, seconds in limits.items()]
        plans = [f"{amount(r.plan.ofv)} for {amount(r.plan.cost)}" if r.plan else "no plan" for r in results]
        rows.append(
            [f"{family}, n = {n}", *(f"{plan} ({r.seconds:.1f} s)" for plan, r in zip(plans, results, strict=True))]
        )
    print(table(["OFV for cost", *limits], rows, as_markdown=True))


if __name__ == "__main__":
    against_the_milp() if sys.argv[1:] == ["milp"] else growth()
