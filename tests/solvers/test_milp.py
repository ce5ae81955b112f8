import os
import signal
import subprocess
import sys
import tempfile
import time

import psutil
import pytest

import frp
from frp.bench.cases import load

MILP = ["cbc", "highs"]


@pytest.mark.parametrize("solver", MILP)
@pytest.mark.parametrize("hair", [1e-8, 1e-7, 2e-7, 1e-6])
def test_a_budget_a_hair_under_the_optimum_gives_the_next_best(solver, hair):
    instance = frp.generate("regional", 6)
    instance = instance.with_budget(frp.solve(instance, "brute-force").plan.cost * (1 - hair))
    result = frp.solve(instance, solver)
    assert result.status == "optimal"
    assert result.plan.ofv == pytest.approx(frp.solve(instance, "brute-force").plan.ofv, rel=1e-9)


@pytest.mark.parametrize("solver", MILP)
def test_a_solve_cut_short_is_honest(solver):
    case = next(c for c in load("full-size") if (c.instance.name, c.instance.budget_ratio) == ("tight-28", 0.5))
    result = frp.solve(case.instance, solver, time_limit=0.3)
    assert result.status == "feasible"
    assert result.bound >= case.known.ofv
    assert not psutil.Process().children(recursive=True)


@pytest.mark.parametrize("solver", MILP)
def test_a_large_model_is_solved_in_a_process_that_is_then_gone(solver):
    n = 41
    chain = frp.Instance(
        fixed_cost=range(1, n + 1), variable_cost=[0] * n, output=[1] * n, capacity=[n] * n, transfer=1, budget=9
    )
    result = frp.solve(chain, solver)
    assert (result.status, result.plan.ofv, result.plan.cost) == ("optimal", n, 1)
    assert frp.solve(frp.generate("tight", 300), solver, time_limit=0.2).status in ("feasible", "unknown")
    assert not psutil.Process().children(recursive=True)


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize("n", [28, 50])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_the_command_stops_cbc(n, stop, tmp_path):
    frp.write(frp.generate("tight", n, budget_ratio=0.5), tmp_path / "a.json")
    command = [sys.executable, "-m", "frp", "solve", tmp_path / "a.json", "--solver", "cbc", "--json"]
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while not (children := process.children(recursive=True)) or not solving(children):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(stop)
        assert '"status": "optimal"' not in process.stdout.read()
        assert process.wait() == 130
    assert not solving(children)


def solving(processes):
    try:
        return any("-solve" in process.cmdline() for process in processes)
    except psutil.NoSuchProcess:
        return False


def test_cbc_works_in_a_temporary_folder_with_a_space(plants, tmp_path, monkeypatch):
    (tmp_path / "a b é").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "a b é"))
    assert frp.solve(plants, "cbc").status == "optimal"
    assert not list((tmp_path / "a b é").iterdir())


def test_a_large_model_that_is_ended_leaves_no_files(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    result = frp.solve(frp.generate("tight", 400), "cbc", time_limit=0.1)
    assert result.status == "feasible"
    assert not list(tmp_path.iterdir())
