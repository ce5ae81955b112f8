"""Which CBC is run, and how it is stopped."""

import os
import re
import shutil
import subprocess
import time

import pulp
import pytest

import frp
from frp.bench.campaign.worker import this_machine
from frp.bench.cases import load
from frp.bench.gaps import contradiction
from milp import cbc

pytestmark = pytest.mark.skipif(os.name != "posix", reason="stands shell scripts in for CBC")


@pytest.fixture(autouse=True)
def _look_again():
    forget = cbc.program.cache_clear
    forget()
    yield
    forget()


@pytest.fixture
def _for_another_processor(tmp_path, monkeypatch):
    (tmp_path / "bundled").write_bytes(b"\xcf\xfa\xed\xfe\x07\x00\x00\x01")
    (tmp_path / "bundled").chmod(0o755)
    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", str(tmp_path / "bundled"))


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


def test_the_bundled_cbc_comes_first():
    assert os.path.samefile(cbc.program().path, pulp.PULP_CBC_CMD.pulp_cbc_path)  # noqa: PTH121


@pytest.mark.skipif(not shutil.which("cbc") and not os.environ.get("CI"), reason="needs coinor-cbc")
@pytest.mark.usefixtures("_for_another_processor")
def test_where_the_bundled_cbc_cannot_start_one_on_the_path_proves_the_optima():
    for case in [*load("edge"), *load("full-size")[:3]]:
        result = frp.solve(case.instance, "cbc", time_limit=600)
        assert (result.status, contradiction(result, case.known)) == (case.known.status, None)
    version = re.search(r"Version: (\S+)", subprocess.check_output(["cbc", "-quit"], text=True))[1]
    assert f"CBC {version}," in this_machine.__wrapped__()[-1]


@pytest.mark.usefixtures("_for_another_processor")
@pytest.mark.parametrize("banner", [None, "Version: Devel (unstable)", "Version: 2.929"])
def test_with_no_released_cbc_the_message_says_how_to_get_one(plants, tmp_path, monkeypatch, banner):
    monkeypatch.setenv("PATH", str(tmp_path))
    if banner:
        script(tmp_path / "cbc", f"echo '{banner}'")
    with pytest.raises(frp.SolverError, match=r"coinor-cbc.*conda-forge.*brew"):
        frp.solve(plants, "cbc")


def test_a_cbc_that_cannot_be_interrupted_gets_time_to_write_its_plan(tmp_path, monkeypatch):
    late = script(tmp_path / "cbc", r"sleep 0.5; printf 'Stopped on time\n0 x_0 1 0\n' > model.solution")
    monkeypatch.setattr(cbc, "program", lambda: cbc.Program(late, "2.10.3"))
    monkeypatch.setattr(cbc, "CAN_INTERRUPT", False)
    monkeypatch.setattr(cbc, "GRACE", 600)
    plans = []
    answer = cbc.solve(tmp_path / "model.mps", time.perf_counter(), plans.append, presolve=False)
    assert (answer.finished, plans) == (False, [{"x_0": 1}])
