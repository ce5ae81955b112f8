"""No run of a campaign sees an earlier one, and start-up work is still done only once."""

import sys
from pathlib import Path

import pytest

REMEMBERS = """
import functools, random
import numpy as np
{extra}
calls = []
generator = random.Random(1)

@functools.cache
def memo():
    return []

def search(instance, run):
    calls.append(1), memo().append(1)
    is_first = len(calls) == len(memo()) == 1 and generator.random() == random.Random(1).random()
    return [2 if is_first else 1] * 3

def global_generators(instance, run):
    run.keep_going(random.randrange(1000) + int(np.random.randint(1000)))
"""
THREAD = "import threading, time; threading.Thread(target=time.sleep, args=[600], daemon=True).start()"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs fork")


@pytest.mark.parametrize("extra", ["", THREAD], ids=["forked", "with a thread, in new processes"])
def test_a_solver_starts_afresh_in_each_run(conduct, extra):
    Path("remembers.py").write_text(REMEMBERS.format(extra=extra))
    assert [run.gap.hit for run in conduct("remembers.py:search", seeds=4, max_evals=9, jobs=2)[1]] == [True] * 4


def test_the_global_generators_follow_the_seed_whatever_the_order_and_the_jobs(conduct):
    def draws(**options):
        Path("results.sqlite").unlink(missing_ok=True)
        return [run.evaluations for run in conduct("remembers.py:global_generators", max_evals=2000, **options)[1]]

    Path("remembers.py").write_text(REMEMBERS.format(extra=""))
    first = draws(seeds=4)
    assert len(set(first)) == 4
    assert draws(seeds=[3, 1, 2, 0], jobs=2) == first


DRAWS = {
    "NumPy's": ("import numpy as np; rng = np.random.default_rng()", "int(rng.integers(10**6))"),
    "Python's": ("import random; rng = random.Random()", "rng.randrange(10**6)"),
    "Numba's": ("from jitted import draw", "draw()"),
    "Numba's, imported late": ("", "__import__('jitted').draw()"),
}


@pytest.mark.parametrize("kind", DRAWS)
def test_a_generator_that_was_given_no_seed_follows_the_runs(conduct, kind):
    Path("jitted.py").write_text("import numba, numpy as np\n@numba.njit\ndef draw(): return np.random.randint(10**6)")
    Path("draws.py").write_text("{}\ndef go(instance, run): run.keep_going({})".format(*DRAWS[kind]))
    first, again = (
        [run.evaluations for run in conduct("draws.py:go", max_evals=10**6, seeds=seeds)[1]]
        for seeds in ([0, 1, 2], [2, 1, 0])
    )
    assert len(set(first)) == 3
    assert first == again


def test_each_run_finds_an_open_file_where_the_import_left_it(conduct):
    Path("sites").write_text("2")
    Path("reads.py").write_text("sites = open('sites')\ndef go(instance, run): return [int(sites.read())] * 3")
    assert [run.gap.hit for run in conduct("reads.py:go", seeds=3, max_evals=9)[1]] == [True] * 3


BUSY = """
import subprocess, sys, time

def go(instance, run):
    def work(seconds):
        subprocess.run([sys.executable, "-S", "-c", f"import time\\nwhile time.process_time() < {seconds}: pass"])

    with run.untimed():
        work(1)
    work(0.3)
    time.sleep(1)
"""


@on_linux
def test_cpu_time_is_that_of_all_its_processes_while_the_clock_runs(conduct):
    Path("busy.py").write_text(BUSY)
    assert 0.3 <= conduct("busy.py:go", max_evals=9)[1][0].cpu_seconds < 1


@on_linux
def test_imports_and_compiling_are_not_done_again_for_each_run(conduct):
    Path("heavy.py").write_text("open('log', 'a').write('i')")
    Path("lazy.py").write_text(
        "import numba\n"
        "open('log', 'a').write('l')\n"
        "@numba.njit\n"
        "def two(n): return n - 1\n"
        "def search(instance, run):\n"
        "    import heavy\n"
        "    if not two.signatures: open('log', 'a').write('c')\n"
        "    return [two(3)] * 3\n"
    )
    assert all(run.gap.hit for run in conduct("lazy.py:search", seeds=6, max_evals=9)[1])
    assert (
        Path("log").read_text() == "llici"
    )  # the command and its child load it; the first run and then the child import


@on_linux
def test_the_first_run_does_not_lose_its_plan_to_an_import(conduct):
    Path("heavy.py").write_text("import time; time.sleep(1.5)")
    Path("lazy.py").write_text("def search(instance, run):\n    import heavy\n    return [2] * 3\n")
    assert [run.gap.hit for run in conduct("lazy.py:search", seeds=2, time_limit=1)[1]] == [True, True]


def test_a_log_that_a_solver_keeps_open_is_written(conduct):
    Path("logs.py").write_text("log = open('log', 'a')\ndef search(instance, run): log.write(str(run.seed))")
    conduct("logs.py:search", seeds=3, max_evals=9)
    assert Path("log").read_text() == "012"


@on_linux
def test_a_run_that_hangs_when_it_is_made_again_gets_the_usual_patience(conduct):
    Path("heavy.py").write_text("import time; time.sleep(0.3)")
    Path("lazy.py").write_text(
        "import sys, time\n"
        "def search(instance, run):\n"
        "    time.sleep(30 * ('heavy' in sys.modules))\n"
        "    import heavy\n"
    )
    assert "hung" in conduct("lazy.py:search", time_limit=0.1, patience=2)[1][0].failure
