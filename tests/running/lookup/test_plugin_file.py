"""A user's file is loaded under its own name."""

import os
import subprocess
import sys

import pytest

import frp

SOUND = """
import multiprocessing
import numba
import numpy as np

def everything_to(site):
    return [site] * 3

def in_workers(instance, run):
    with run.untimed(), multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply_async(everything_to, [SITE]).get(120)

@numba.njit(cache=True)
def filled(site):
    return np.full(3, site)

def compiled(instance, run):
    return filled(SITE)
"""


@pytest.fixture
def files(tmp_path):
    for site in "12":
        (tmp_path / site).mkdir()
        (tmp_path / site / "twin.py").write_text(SOUND.replace("SITE", site))
    return tmp_path


def python(code, cwd):
    return subprocess.run([sys.executable, "-c", code], cwd=cwd, capture_output=True, text=True, check=True).stdout


def test_worker_processes_import_the_right_one_of_two_files_of_one_name(files, plants_file):
    code = f"import frp; plants = frp.read({str(plants_file)!r})\n"
    code += "print([frp.solve(plants, k + '/twin.py:in_workers').plan.ofv for k in '121'])"
    assert python(code, files) == "[150.0, 296.0, 150.0]\n"


def test_a_campaign_runs_both_and_leaves_their_numba_caches_fit_for_a_plain_import(cli, files, plants_file):
    solvers = [f"--solver={site}/twin.py:{function}" for site in "12" for function in ("in_workers", "compiled")]
    cli("gap", plants_file, *solvers, "--seeds=2", "--max-evals=9")
    rows = (files / "gap-report" / "runs.csv").read_text().splitlines()[1:]
    assert [row.split(",")[5] for row in rows] == ["150.0"] * 4 + ["296.0"] * 4
    cli("solve", plants_file, "--solver=2/twin.py:compiled")
    assert (
        python("import twin; print(twin.filled(2), twin.filled.stats.cache_hits.total())", files / "2") == "[2 2 2] 1\n"
    )


def test_each_of_two_files_gets_its_own_helper(tmp_path, plants):
    for site in "12":
        (tmp_path / site).mkdir()
        (tmp_path / site / "its_helper.py").write_text(f"SITE = {site}")
        (tmp_path / site / f"user{site}.py").write_text(
            "from its_helper import SITE\ndef go(instance, run): return [SITE] * 3"
        )
    assert [frp.solve(plants, f"{tmp_path}/{site}/user{site}.py:go").plan.ofv for site in "12"] == [150, 296]


@pytest.mark.parametrize("name", ["random", "numpy", "tabulate", "a.b"])
def test_a_file_named_like_a_library_runs_and_the_library_keeps_its_name(cli, tmp_path, plants_file, name):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / f"{name}.py").write_text(
        "import random, numpy\ndef go(i, run): return [random.choice([2])] * 3"
    )
    assert "Output kept: 296" in cli("solve", plants_file, f"--solver=mine/{name}.py:go").stdout


def test_a_module_that_the_caller_has_imported_stays_the_same_one(tmp_path, plants_file):
    (tmp_path / "mine.py").write_text("def go(instance, run): return [2] * 3")
    os.utime(tmp_path / "mine.py", (1e9, 1e9))
    code = f"import frp, mine, pickle; frp.solve(frp.read({str(plants_file)!r}), 'mine.py:go')\n"
    code += "print(bool(pickle.dumps(mine.go)))"
    assert python(code, tmp_path) == "True\n"


def test_a_class_is_refused_with_what_to_pass(plants):
    class Search:
        def __init__(self, instance=None, run=None): ...

        def __call__(self, instance, run):
            return [2] * 3

    with pytest.raises(frp.InputError, match=r"Search is a class.*Pass a function.*__call__"):
        frp.solve(plants, Search)
    assert frp.solve(plants, Search()).plan.ofv == 296


@pytest.mark.parametrize(
    ("file", "imports", "has_init"),
    [
        ("pack/search.py", "from .moves import SITE", True),
        ("pack/search.py", "from .moves import SITE", False),
        ("pack/search.py", "from pack.moves import SITE", True),
        ("pack/inner/search.py", "from ..moves import SITE", False),
        ("pack/__init__.py", "from .moves import SITE", False),
    ],
)
def test_a_file_may_import_from_its_package(cli, tmp_path, plants_file, file, imports, has_init):
    (tmp_path / "src/pack/inner").mkdir(parents=True)
    (tmp_path / "src/pack/moves.py").write_text("SITE = 2")
    if has_init:
        (tmp_path / "src/pack/__init__.py").touch()
    (tmp_path / "src" / file).write_text(f"{imports}\ndef go(instance, run): return [SITE] * 3")
    assert "Output kept: 296" in cli("solve", plants_file, f"--solver=src/{file}:go").stdout


def test_a_package_that_cannot_have_its_name_says_what_to_do(cli, tmp_path, plants_file):
    (tmp_path / "json").mkdir()
    (tmp_path / "json/search.py").write_text("from . import moves")
    assert "Rename" in cli("solve", plants_file, "--solver=json/search.py:go", status=2).stderr
