import os
import signal
import subprocess
import sys
import tempfile
import time

import highspy
import psutil
import pytest

import frp
from frp.bench.cases import load
from frp.solvers.milp import model_text

MILP = ["cbc", "highs"]
EXACT = [*MILP, "brute-force", "auto", "branch-and-bound", "branch-and-bound,heuristic=0"]


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("case", load("edge"), ids=lambda case: case.instance.name)
def test_each_trap_of_the_edge_suite(solver, case):
    result = frp.solve(case.instance, solver)
    assert result.status == case.known.status
    if result.plan:
        assert (result.plan.ofv, result.plan.cost) == pytest.approx((case.known.ofv, case.known.cost), rel=1e-9, abs=0)


@pytest.mark.parametrize("solver", EXACT)
def test_a_facility_cannot_make_less_to_meet_the_budget(solver):
    alone = frp.Instance(fixed_cost=[1], variable_cost=[1], output=[10], capacity=[10], transfer=1, budget=10)
    assert frp.solve(alone, solver).status == "infeasible"


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("lead", [6e-6, 3e-7, 1e-8])
def test_a_lead_below_the_solvers_tolerances_still_wins(solver, lead):
    data = {"fixed_cost": [3, 2, 1], "variable_cost": [2, 3, 3], "output": [1, 1, 3], "transfer": 1, "budget": 6.6}
    result = frp.solve(frp.Instance(capacity=[2, 1.5 * (1 + lead), 1.5], **data), solver)
    assert (result.status, result.plan.assignment.tolist()) == ("optimal", [1, 1, 1])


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


@pytest.mark.parametrize("solver", EXACT)
def test_an_optimum_that_one_search_of_cbcs_development_build_drops(solver):
    rows = ["0 7 2 3 1 6 3 6", "7 0 3 8 8 0 2 8", "2 0 0 1 8 0 2 3", "6 6 5 0 6 2 7 6"]
    rows += ["4 1 2 6 0 7 0 0", "2 3 8 3 8 0 7 6", "6 3 6 0 0 4 0 7", "7 0 0 5 3 5 2 0"]
    instance = frp.Instance(
        fixed_cost=[750, 840, 1130, 1000, 1340, 1120, 1220, 1440],
        variable_cost=[7.5, 8.3, 7.2, 9.8, 7.9, 12.4, 7, 9],
        output=[125, 72, 152, 65, 66, 130, 133, 134],
        capacity=[210, 167, 395, 148, 95, 233, 278, 286],
        transfer=[[(20 - int(loss)) / 20 for loss in row.split()] for row in rows],
        budget_ratio=0.5,
    )
    result = frp.solve(instance, solver)
    assert (result.status, result.plan.ofv) == ("optimal", pytest.approx(723.9))


def test_brute_force_refuses_more_than_ten():
    with pytest.raises(frp.InputError, match="up to 10"):
        frp.solve(frp.generate("paper", 11), "brute-force")


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_an_exported_model_has_the_optimum_of_each_stage(kind, tmp_path):
    def optimum(**options):
        (tmp_path / f"a.{kind}").write_text(model_text(instance, mps=kind == "mps", **options))
        solver = highspy.Highs()
        solver.setOptionValue("mip_rel_gap", 0)
        solver.readModel(str(tmp_path / f"a.{kind}"))
        solver.run()
        return solver.getObjectiveValue()

    instance = frp.generate("tight", 7)
    best = frp.solve(instance, "brute-force").plan
    assert optimum() == pytest.approx(best.ofv if kind == "lp" else -best.ofv)
    assert optimum(min_ofv=best.ofv) == pytest.approx(best.cost)
