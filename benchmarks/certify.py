"""Write a proof for each case of some suites, and give it to the checker as a sceptic would. Arguments: suites."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import psutil

import frp
from benchmarks.suites import cases
from frp.bench.cases import BUILT_IN, Case
from frp.bench.gaps import contradiction
from frp.proof import checker
from frp.proof.search import NoProof, write_proof
from frp.report.text import table
from frp.running.lookup.catalogue import EXACT_SECONDS


class Measured(NamedTuple):
    slowdown: float
    """Solving and writing the proof, over solving alone."""
    size: int
    seconds: float
    memory: int
    """Both of the checker's whole process."""


def certify(case: Case, folder: Path) -> Measured | None:
    """None if a limit was reached. A wrong optimum or a rejected proof ends the benchmark."""
    instance, result = case.instance, frp.solve(case.instance)
    place = f"{instance.name}, budget {instance.budget:g}"
    if case.known and (cause := contradiction(result, case.known)):
        sys.exit(f"{place}: {cause}")
    if result.status not in ("optimal", "infeasible"):
        return None
    files = [folder / name for name in ("instance.json", "plan.json", "proof")]
    frp.write(instance, files[0])
    files[1].write_text(json.dumps(result.to_dict()))
    run = frp.Run(instance, time_limit=EXACT_SECONDS)
    try:
        with files[2].open("wb") as file:
            write_proof(instance, result.plan, run, file.write)
    except NoProof as error:
        if error.better:
            sys.exit(f"{place}: {error}")
        return None
    return Measured(1 + run.seconds / result.seconds, files[2].stat().st_size, *_check(files, place))


def _check(files: list[Path], place: str) -> tuple[float, int]:
    start, memory = time.perf_counter(), 0
    with psutil.Popen([sys.executable, "-I", "-S", checker.__file__, *files], stdout=subprocess.PIPE) as process:
        while process.poll() is None:
            memory = max(memory, process.memory_info().rss)
            time.sleep(0.002)
        if process.returncode:
            sys.exit(f"{place}: {process.stdout.read().decode()}")
    return time.perf_counter() - start, memory


def row(suite: str, folder: Path) -> list[str]:
    tried = [certify(case, folder) for case in cases(suite)]
    if not (done := [measured for measured in tried if measured]):
        return [suite, f"0 of {len(tried)}", *["-"] * 7]
    slowdowns, sizes, seconds, memory = zip(*done, strict=True)
    return [
        suite,
        f"{len(done)} of {len(tried)}",
        f"{geometric_mean(slowdowns):.1f}x",
        *(f"{average(sizes) / 1e3:,.1f}" for average in (median, max)),
        *(f"{average(seconds):.2f}" for average in (median, max, sum)),
        f"{max(memory) / 1e6:.0f}",
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        rows = [row(suite, Path(scratch)) for suite in sys.argv[1:] or BUILT_IN]
    headers = ["certified", "writing", "median kB", "largest kB", "median check s", "longest s", "all s", "most MB"]
    print(table(["suite", *headers], rows, as_markdown=True))
