import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import nullcontext, suppress
from pathlib import Path

import psutil
import pytest

import frp
from frp.running import first_run
from frp.solvers.loading import compile_everything


@pytest.fixture
def nothing_compiled(monkeypatch):
    """Gives a list, which gets an entry when the compiler is started."""
    started = []
    monkeypatch.setattr(first_run, "are_searches_ready", lambda: False)
    monkeypatch.setattr(first_run, "compile_in_the_background", lambda: started.append(True))
    return started


def test_the_first_answer_needs_no_compiler_and_names_the_process_that_it_leaves(cli, tmp_path):
    frp.write(instance := frp.generate("regional", 12), tmp_path / "a.json")
    done = cli("solve", "a.json", "--json", env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")})
    with suppress(psutil.NoSuchProcess):
        psutil.Process(int(re.search(r"in the background: process (\d+)", done.stderr)[1])).kill()
    first, later = json.loads(done.stdout), frp.solve(instance).plan
    assert (first["status"], first["ofv"], first["cost"]) == ("optimal", *map(pytest.approx, (later.ofv, later.cost)))


@pytest.mark.parametrize(
    ("limits", "is_in_a_hurry", "stands_in"),
    [({}, True, True), ({}, False, False), ({"max_evals": 10**6}, True, False), ({"solver": "cbc"}, True, False)],
)
def test_highs_stands_in_only_for_auto_and_only_where_no_one_compares(
    nothing_compiled, limits, is_in_a_hurry, stands_in
):
    with first_run.in_a_hurry() if is_in_a_hurry else nullcontext():
        assert frp.solve(frp.generate("tight", 8), **limits).status == "optimal"
    assert bool(nothing_compiled) == stands_in


def test_auto_takes_over_from_a_stand_in_that_has_no_proof(nothing_compiled, monkeypatch):
    monkeypatch.setattr(first_run, "highs", lambda instance, run: None)
    with first_run.in_a_hurry():
        assert frp.solve(frp.generate("tight", 8)).status == "optimal"
    assert nothing_compiled


def test_what_is_compiled_ahead_serves_an_install_at_another_path(tmp_path):
    shutil.copytree(folder := compile_everything(), tmp_path / "cache" / folder.name)
    for package in ("frp", "milp"):
        shutil.copytree(Path(frp.__file__).parents[1] / package, tmp_path / package, copy_function=shutil.copy)
    files, env = set((tmp_path / "cache").rglob("*")), os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    code = "import frp.cli; print(frp.__file__); frp.cli.main()"
    done = subprocess.run(
        [sys.executable, "-c", code, "compile"], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert done.stdout.startswith(str(tmp_path / "frp"))
    assert (done.returncode, done.stderr, set((tmp_path / "cache").rglob("*"))) == (0, "", files)


def test_compiling_ahead_needs_a_folder(cli, tmp_path):
    (tmp_path / "file").touch()
    done = cli("compile", env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}, status=2)
    assert "Set NUMBA_CACHE_DIR to a writable folder" in done.stderr


def test_a_numba_that_is_not_known_compiles_without_the_shortcuts(tmp_path):
    code = """import sys, numba, frp
numba.version_info = numba.version_info._replace(short=(9, 9))
print(frp.solve(frp.generate("tight", 8), "ga-ts", max_evals=2000).plan.ofv)
print("frp.solvers.compiled.records" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)})
    assert printed.decode().split() == [
        str(frp.solve(frp.generate("tight", 8), "ga-ts", max_evals=2000).plan.ofv),
        "False",
    ]
