"""Large inputs and campaigns: reading n = 1,000, drawing 100,000 runs, and two jobs against one. Needs idle cores."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import frp
from frp.bench.campaign import settings, store
from frp.bench.campaign.worker import this_machine
from frp.bench.record import recorded
from frp.running.lookup.catalogue import find
from frp.running.observation import Job
from frp.running.solve import perform


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command(*arguments: object) -> float:
    words = [sys.executable, "-m", "frp", *map(str, arguments)]
    return seconds(partial(subprocess.run, words, check=True, capture_output=True))


def start_up(folder: Path) -> None:
    frp.write(frp.generate("regional", 28), file := folder / "typical.json")
    for arguments in (["--help"], ["solve", str(file)]):
        print(f"frp {arguments[0]}, the median of five: {np.median([command(*arguments) for _ in range(5)]):.2f} s")


def one_run(folder: Path) -> None:
    """What a campaign spends on a run that does next to nothing."""
    (folder / "mine.py").write_text("def search(instance, run):\n    run.offer([0] * instance.n)\n")
    for kind, solver in (("a built-in solver", "sequential"), ("a user's function", f"{folder}/mine.py:search")):
        campaign = ("gap", "full-size", "--solver", solver, "--max-evals=1")
        few, many = (command(*campaign, "--seeds", k, "--out", folder / f"{kind}{k}") for k in (1, 21))
        print(f"One more run of {kind}: {1000 * (many - few) / (20 * 90):.1f} ms")


def reading(folder: Path) -> None:
    made = frp.generate("regional", 1000)
    unrounded = made.replace(transfer=np.random.default_rng(0).random((1000, 1000)))
    for name, instance in (
        ("round.json", made),
        ("round.csv", made),
        ("17-digits.json", unrounded),
        ("17-digits.csv", unrounded),
    ):
        frp.write(instance, folder / name)
        print(f"Reading n = 1,000 from {name}: {seconds(partial(frp.read, folder / name)):.2f} s")


def drawing(folder: Path) -> None:
    """One real run of each case stands for those of all ten solvers and all seeds, so that the store is soon full."""
    solvers = [f"ga-ts,tabu_length={length}" for length in range(1, 11)]
    campaign = settings.campaign(settings.gather(["full-size"], solvers, {"seeds": 112}), {}, "benchmark")
    jobs = {key: Job(case, max_evals=10**4) for key, case in campaign.instances.items()}
    runs = {key: recorded(job, perform(find("ga-ts"), job)) for key, job in jobs.items()}
    with store.opened(folder) as stored:
        stored.add_outline(campaign.outline)
        for key in campaign.outline.run_keys():
            stored.add_run(key, campaign.outline.solvers[0], runs[key.case], this_machine())
    print(f"Drawing {campaign.outline.run_count:,} runs: {command('gap', '--redraw', '--out', folder):.1f} s")


def two_jobs(folder: Path) -> None:
    for limit in (("--time-limit", 0.5), ("--max-evals", 10**7)):
        campaign = ("gap", "full-size", "--solver=ga-ts", "--seeds=2", *limit)
        one, two = (command(*campaign, "--jobs", jobs, "--out", folder / f"{limit[0]}{jobs}") for jobs in (1, 2))
        print(f"180 runs with {limit[0]} {limit[1]}: {one:.1f} s with one job, {two:.1f} s with two, {one / two:.2f}x")


if __name__ == "__main__":
    for measure in (start_up, one_run, reading, drawing, two_jobs):
        if measure.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                measure(Path(scratch))
