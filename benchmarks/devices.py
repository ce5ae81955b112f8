"""What each device of the branch and bound earns: `auto` with one at a time cut out of a copy of the source.

Arguments: processes, then any devices. The cases have tuning seeds, since the figures decide what stays.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from statistics import geometric_mean

import frp
from benchmarks import classics, edge
from benchmarks.suites import firms
from frp.problem.generator import GENERATORS
from frp.report.text import table

LIMIT, SEED, ROOT = 1.5, 200, Path(__file__).parent.parent
NEVER = "10**9"
DEVICES = {
    "nothing": ("stages.py", "STEP = 1e-11", "STEP = 1e-11"),
    "steps": ("steps.py", "return output, Step(", "return Step(0, 0), Step(0 * "),
    "column generation": ("kernels/master.py", "if needed > len(program.basis):", "if needed > 0:"),
    "reduced-cost fixing": ("kernels/relaxation.py", "if drop > surplus:", "if i == j and drop > surplus:"),
    "counting capacity": ("kernels/node.py", "return narrow(node, ALL, FEWEST, opened)", "return True"),
    "counting money": ("kernels/node.py", "return narrow(node, ALL, MOST, opened) and", "return"),
    "branching on counts": ("kernels/branching.py", "if g != OTHERS and fewest < most:", "if fewest > most:"),
    "twins": ("kernels/node.py", "if count >= 3]", f"if count >= {NEVER}]"),
    "branching on fullness": ("kernels/branching.py", "if descent.is_money_scarce else", "if n < 0 else"),
    "aiming high": ("stages.py", "self._patience -= 1", "pass"),
    "patterns": ("kernels/search.py", "[UNDECIDED] <= BITS)", "[UNDECIDED] < 0)"),
    "amounts": ("finishing.py", "return self._credit > 0", "return False"),
}
"""A file in frp/solvers/tree, a text in it, and what takes that text's place."""


def instances() -> list[frp.Instance]:
    grid = product(GENERATORS, (28, 42), (0.7, 0.5))
    return [
        *(frp.generate(shape, n, budget_ratio=ratio, seed=SEED) for shape, n, ratio in grid),
        *(case.instance for case in [*firms(28, range(SEED, SEED + 2)), *firms(60, range(SEED, SEED + 1))]),
        *(case for case, _ in edge.cases(SEED, sizes=(28,))),
        *(classics.bin_packing(120, SEED + k) for k in range(3)),
        *(classics.capacitated_median(50, SEED + k) for k in range(2)),
        classics.p_median(200, 20, SEED),
    ]


def seconds_without(device: str, cases: Path) -> list[float]:
    name, text, replacement = DEVICES[device]
    with tempfile.TemporaryDirectory() as copy:
        for package in ("frp", "milp", "benchmarks"):
            shutil.copytree(ROOT / package, Path(copy, package))
        file = Path(copy, "frp/solvers/tree", name)
        file.write_text(file.read_text().replace(text, replacement))
        command, env = [sys.executable, "-m", "benchmarks.devices", str(cases)], os.environ | {"NUMBA_CACHE_DIR": copy}
        return list(json.loads(subprocess.run(command, cwd=copy, env=env, stdout=subprocess.PIPE, check=True).stdout))


def compare(jobs: int, devices: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(jobs) as threads:
        for number, instance in enumerate(instances()):
            frp.write(instance, Path(folder, f"{number:03}.json"))
        whole, *others = threads.map(lambda device: seconds_without(device, Path(folder)), ["nothing", *devices])
    rows = []
    for device, seconds in zip(["nothing", *devices], [whole, *others], strict=True):
        ratios = [(without + 0.01) / (time + 0.01) for without, time in zip(seconds, whole, strict=True)]
        figures = (f"{average(ratios):.2f}x" for average in (geometric_mean, max, min))
        rows.append([device, f"{sum(time < LIMIT for time in seconds)} of {len(seconds)}", *figures])
    print(table(["without", f"proven in {LIMIT} s", "time", "at worst", "at best"], rows, as_markdown=True))


if __name__ == "__main__":
    first, *chosen = sys.argv[1:] or ["1"]
    if first.isdigit():
        compare(int(first), chosen or list(DEVICES))  # "nothing" a second time shows the noise
    else:  # in the copy
        results = (frp.solve(frp.read(file), time_limit=LIMIT) for file in sorted(Path(first).iterdir()))
        print(json.dumps([result.seconds if result.status == "optimal" else LIMIT for result in results]))
