"""`auto` for 10 s as n grows, at budget ratio 0.6. With the argument `milp`: beside `fast` and both MILPs."""

import resource
import sys
from itertools import product

import frp
from benchmarks.suites import FRESH_SEED
from frp.problem.generator import FAMILIES
from frp.report.text import amount, percent, table

SOLVERS = ("auto", "fast", "cbc", "highs")


def instance(family: str, n: int) -> frp.Instance:
    return frp.generate(family, n, budget_ratio=0.6, seed=FRESH_SEED)


def outcome(result: frp.Result) -> str:
    if result.status == "optimal":
        return f"optimal in {result.seconds:.2g} s"
    gap = percent(1 - result.plan.ofv / result.bound) if result.plan and result.bound else "unknown"
    return f"gap {gap}, {result.seconds:.2f} s"


def growth() -> None:
    sizes = (20, 28, 40, 60, 100, 300, 1000, 2000)
    rows = [[str(n), *(outcome(frp.solve(instance(f, n), time_limit=10)) for f in FAMILIES)] for n in sizes]
    print(table(["n", *FAMILIES], rows, as_markdown=True))
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB (on Linux).")


def best_plan(case: frp.Instance, solver: str) -> str:
    plan = frp.solve(case, solver, time_limit=10).plan
    return f"{amount(plan.ofv)} for {amount(plan.cost)}" if plan else "no plan"


def against_the_others() -> None:
    rows = [
        [f"{family}, n = {n}", *(best_plan(instance(family, n), solver) for solver in SOLVERS)]
        for n, family in product((100, 300), FAMILIES)
    ]
    print(table(["OFV for cost", *SOLVERS], rows, as_markdown=True))


if __name__ == "__main__":
    against_the_others() if sys.argv[1:] == ["milp"] else growth()
