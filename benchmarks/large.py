"""`auto` for 10 s as n grows, at budget ratio 0.6. Or `milp`, `bounds` or `keep`: see those below."""

import resource
import sys
import tempfile
import time
from contextlib import suppress
from itertools import chain, product
from pathlib import Path
from statistics import median

import frp
from benchmarks.plain_milp import seconds_to_keep
from benchmarks.suites import FRESH_SEED
from frp.problem.generator import FAMILIES
from frp.report.text import amount, gap_at_most, table

SOLVERS = ("auto", "fast", "cbc", "highs")


def instance(family: str, n: int) -> frp.Instance:
    return frp.generate(family, n, budget_ratio=0.6, seed=FRESH_SEED)


def outcome(result: frp.Result) -> str:
    if result.status == "optimal":
        return f"optimal in {result.seconds:.2g} s"
    if result.plan and result.cost_bound:
        return f"cost gap {gap_at_most(result.cost_bound, result.plan.cost)}"
    return f"gap {gap_at_most(result.plan.ofv, result.bound)}" if result.plan and result.bound else "no plan"


def growth() -> None:
    sizes = (20, 28, 40, 60, 100, 300, 1000, 2000)
    rows = [[str(n), *(outcome(frp.solve(instance(f, n), time_limit=10)) for f in FAMILIES)] for n in sizes]
    print(table(["n", *FAMILIES], rows, as_markdown=True))
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB (on Linux).")


def best_plan(case: frp.Instance, solver: str) -> str:
    plan = frp.solve(case, solver, time_limit=10).plan
    return f"{amount(plan.ofv)} for {amount(plan.cost)}" if plan else "no plan"


def against_the_others() -> None:
    """Beside `fast` and both MILPs."""
    rows = [
        [f"{family}, n = {n}", *(best_plan(instance(family, n), solver) for solver in SOLVERS)]
        for n, family in product((100, 300), FAMILIES)
    ]
    print(table(["OFV for cost", *SOLVERS], rows, as_markdown=True))


def bounds() -> None:
    """What is left of the bound once it is proven, and what that takes."""
    rows = []
    for n, family in product((300, 1000, 2000), FAMILIES):
        result = frp.solve(case := instance(family, n), time_limit=10)
        with tempfile.TemporaryDirectory() as folder:
            start, proof = time.perf_counter(), Path(folder, "proof")
            proven, written = frp.prove(result, proof, time_limit=10, or_bound=True), time.perf_counter()
            if not (check := frp.check(case, proven, proof=proof, within=1)):
                sys.exit(f"{case.name}: {check.verdict}")
            figures = (written - start, proof.stat().st_size / 1000, time.perf_counter() - written)
        rows.append([f"{family}, n = {n}", outcome(result), outcome(proven), *(f"{value:,.1f}" for value in figures)])
    print(table(["", "the solver's", "proven", "writing s", "kB", "checking s"], rows, as_markdown=True))


def keep() -> None:
    """The cheapest plan that keeps a share, beside the plain MILP."""
    rows = []
    for n in (20, 28, 60):
        ours, plain, proofs = [], [], 0
        for family, share in product(FAMILIES, (0.98, 0.9, 0.8)):
            result = frp.cheapest(case := instance(family, n), share, time_limit=10)
            ours.append(result.seconds if result.status == "optimal" else 10)
            plain.append(seconds_to_keep(case, share, 10))
            with tempfile.TemporaryDirectory() as folder, suppress(frp.SolverError):
                frp.prove(result, proof := Path(folder, "proof"), time_limit=10)
                proofs += frp.check(case, result, proof=proof, keep_output=share).proven
        figures = ((f"{sum(time < 10 for time in times)}", f"{median(times):.2g}") for times in (ours, plain))
        rows.append([str(n), str(len(ours)), *chain(*figures), str(proofs)])
    print(
        table(["n", "cases", "auto proves", "median s", "plain MILP", "median s", "certified"], rows, as_markdown=True)
    )


if __name__ == "__main__":
    {"": growth, "milp": against_the_others, "bounds": bounds, "keep": keep}["".join(sys.argv[1:])]()
