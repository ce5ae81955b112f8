"""`frp solve` with nothing compiled, beside the same command later; and the compiling itself. With both cores idle."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from statistics import median

import psutil

import frp
from benchmarks.plain_milp import seconds_to_a_proof
from benchmarks.suites import FRESH_SEED
from frp.problem.generator import FAMILIES
from frp.problem.numbers import same
from frp.report.text import table

SEARCHES = "from frp.solvers.loading import load_searches; load_searches()"


def timed(cache: Path, *arguments: str | Path) -> tuple[float, float]:
    """Seconds on the clock and of CPU. Whatever it leaves compiling is ended, so as not to slow down the next."""
    env, start = os.environ | {"NUMBA_CACHE_DIR": str(cache)}, time.perf_counter()
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([sys.executable, *arguments], env=env, capture_output=True, text=True, check=True)
    seconds, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if (number := done.stderr.partition("background: process ")[2].partition(" ")[0]) and psutil.pid_exists(
        int(number)
    ):
        psutil.Process(int(number)).kill()
    return seconds, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def cold_and_warm(instance: frp.Instance, warm: Path) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        frp.write(instance, file := Path(scratch, "instance.json"))
        plans = [Path(scratch, name) for name in ("first.json", "later.json")]
        first, later = (
            timed(cache, "-m", "frp", "solve", file, "-o", plan)[0]
            for cache, plan in zip((Path(scratch), warm), plans, strict=True)
        )
        one, other = (json.loads(plan.read_text()) for plan in plans)
    if one["status"] != other["status"] or not all(same(one[key], other[key]) for key in ("ofv", "cost")):
        sys.exit(f"{instance.name}: the first answer differs from the later one.")
    return first, later, seconds_to_a_proof(instance, "highs", 10)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as searches, tempfile.TemporaryDirectory() as everything:
        for what, cache, command in (
            ("auto's kernels", searches, ("-c", SEARCHES)),
            ("frp compile", everything, ("-m", "frp", "compile")),
        ):
            print("{}: {:.1f} s, and {:.1f} s of CPU.".format(what, *timed(Path(cache), *command)), flush=True)
        groups = {"examples/twelve-plants.csv": [frp.read("examples/twelve-plants.csv", budget_ratio=0.8)]}
        for n in (12, 20, 28):
            grid = product(FAMILIES, (0.85, 0.7, 0.55))
            groups[f"n = {n}"] = [frp.generate(family, n, budget_ratio=r, seed=FRESH_SEED) for family, r in grid]
        rows = []
        for name, instances in groups.items():
            first, later, plain = zip(*(cold_and_warm(one, Path(everything)) for one in instances), strict=True)
            within = f"{sum(a <= 3 * b for a, b in zip(first, later, strict=True))} of {len(first)}"
            figures = (median(first), max(first), median(later), median(plain))
            rows.append([name, within, *(f"{seconds:.1f}" for seconds in figures)])
    headers = ["", "within 3 times", "first run s", "longest", "later s", "plain MILP s"]
    print(table(headers, rows, as_markdown=True))
