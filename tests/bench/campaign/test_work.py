"""What is run again, what is not, and what a faulty solver does to the rest."""

import shutil
import sys
from pathlib import Path

import pytest

import frp
from frp.bench.campaign.configuration import configuration


def test_only_what_is_new_is_run(conduct):
    work, first = conduct("mine.py:search", seeds=2)
    assert (len(work.optima), len(work.runs)) == (1, 2)
    work, second = conduct("sequential", "mine.py:search", seeds=3, reuse="all")
    assert (len(work.optima), len(work.runs)) == (0, 4)
    assert second[3:5] == first


def test_a_run_is_what_solve_gives_for_its_seed_however_many_jobs_there_are(conduct, plants):
    _, outcomes = conduct("ga-random", seeds=8, max_evals=2, jobs=2)
    results = [frp.solve(plants, "ga-random", max_evals=2, seed=seed) for seed in range(8)]
    assert [run.plan and run.plan.cost for run in outcomes] == [result.plan and result.plan.cost for result in results]
    assert all(run.trace[-1][2:] == [run.plan.ofv, run.plan.cost] for run in outcomes if run.plan)


def test_even_on_request_no_run_serves_for_other_parameters_limits_or_cases(conduct, plants):
    def is_run(solver="mine.py:search", **options):
        return bool(conduct(solver, reuse="all", **options)[0].runs)

    assert (is_run(), is_run(), is_run("mine.py:search,label=Mine")) == (True, False, False)
    assert is_run("mine.py:search,pause=0.001")
    assert is_run(time_limit=9)
    assert is_run(max_evals=9)
    frp.write(plants.replace(capacity=[260, 150, 301]), "plants.json")
    assert is_run()


@pytest.mark.parametrize(
    ("solver", "file", "code"),
    [
        ("own_package:go", "own_package/deep.py", "def go(instance, run): return [SITE] * 3"),
        (f"cmd:{sys.executable} program.py", "program.py", "print([SITE] * 3)"),
    ],
)
def test_a_changed_package_or_program_is_run_again(conduct, solver, file, code):
    Path("own_package").mkdir()
    Path("own_package/__init__.py").write_text("from .deep import go")
    for site in "12":
        Path(file).write_text(code.replace("SITE", site) + " " * int(site))
        assert conduct(solver)[1][0].plan.assignment == " ".join(site * 3)


def test_two_plug_ins_keep_their_own_helpers(conduct):
    for site in "12":
        Path(site).mkdir()
        shutil.copy("mine.py", site)
        Path(site, "helper.py").write_text(f"SITE = {site}")
    assert [run.plan.assignment for run in conduct("1/mine.py:search", "2/mine.py:search")[1]] == ["1 1 1", "2 2 2"]


@pytest.mark.parametrize("limit", [{"time_limit": 0.1}, {"max_evals": 5}])
def test_a_hang_or_a_death_is_a_failed_run_and_the_rest_go_on(conduct, limit):
    solvers = [f"mine.py:{name}" for name in ("hang", "die", "interrupt", "threads", "search")]
    hung, died, interrupted, threads, sound = conduct(*solvers, patience=2, **limit)[1]
    assert "hung" in hung.failure
    assert "exited with status 3" in died.failure
    assert "KeyboardInterrupt" in interrupted.failure
    assert threads.failure.endswith("ValueError: 11")
    assert sound.plan


def test_a_slow_solver_that_keeps_charging_has_not_hung(conduct):
    assert conduct("mine.py:slow", max_evals=40, patience=2)[1][0].gap.hit


def test_a_failure_is_run_again_only_on_request(conduct):
    assert [len(conduct("mine.py:die", reuse="all", retry_failed=again)[0].runs) for again in (False, False, True)] == [
        1,
        0,
        1,
    ]


def test_a_full_disk_is_not_held_against_the_solver(conduct):
    Path("full").touch()
    with pytest.raises(frp.InputError, match="disk space"):
        conduct("mine.py:full_disk")
    Path("full").unlink()
    assert conduct("mine.py:full_disk")[1][0].gap.hit


def test_an_unproven_optimum_is_tried_again_with_more_time(conduct):
    found = [conduct("mine.py:search", reference_time_limit=seconds) for seconds in (1e-9, 1e-9, 60, 120)]
    assert [len(work.optima) for work, _ in found] == [1, 0, 1, 0]
    assert [outcomes[0].optimum.proven for _, outcomes in found] == [False, False, True, True]


def test_the_clock_stands_while_a_users_numba_code_compiles(conduct):
    Path("jitted.py").write_text(
        "import numba\n"
        "from frp.contract.run import ledger\n"
        "def go(instance, run):\n"
        "    numba.njit(lambda: 1)()\n"
        "    return [2 if ledger(run).clock.paused > 0 else 1] * 3\n"
    )
    assert conduct("jitted.py:go")[1][0].gap.hit


@pytest.mark.parametrize("file", ["helper.cp311-win_amd64.pyd", "helper.pyd", "helper/core.pyd", "helper.abi3.so"])
def test_an_extension_module_goes_along_to_a_cluster(file):
    Path("helper").mkdir()
    Path(file).write_text("1")
    assert Path(file).resolve() in configuration("mine.py:search", {}, Path()).source.files


def test_a_solver_on_another_drive_runs(conduct, monkeypatch, tmp_path):
    def as_on_windows(*_):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    with monkeypatch.context() as patch:
        patch.setattr("os.path.relpath", as_on_windows)
        assert conduct(f"{tmp_path}/mine.py:search")[1][0].plan
