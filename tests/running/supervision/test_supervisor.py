import errno
import io
import json
import os
import sys
import time
from contextlib import closing
from functools import partial

import psutil
import pytest

import frp
from frp.running.lookup.catalogue import find
from frp.running.observation import Job
from frp.running.programs import shell
from frp.running.supervision.supervisor import Patience, Supervisor

SOLVERS = """
import logging, os, subprocess, sys, time

log = open(__file__ + ".log", "w")

def sound(instance, run):
    print("thinking")
    log.write("never flushed")
    return [2] * instance.n

def hang(instance, run):
    while True:
        pass

def hang_with_a_plan(instance, run):
    run.offer([1] * instance.n)
    time.sleep(600)

def die(instance, run):
    os._exit(3)

def wait_for_our_compiler(instance, run):
    logging.getLogger("frp.compiling").info("Compiling")
    time.sleep(2)

def leave_a_child(instance, run):
    helper = [sys.executable, "-c", "import time; time.sleep(600)"]
    log.write(str(subprocess.Popen(helper, start_new_session=True).pid))  # as on Windows, where no group holds it
    log.flush()

def leave_a_child_and_die(instance, run):
    leave_a_child(instance, run)
    die(instance, run)

if __name__ == "__main__":
    leave_a_child(None, None)
"""


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine.py").write_text(SOLVERS)
    return tmp_path / "mine.py"


def supervised(solver, job, patience=600):
    with closing(Supervisor(quiet=True)) as supervisor:
        return supervisor.run(solver, partial(find, solver), job, Patience(patience))


def assert_the_helper_ends(mine):
    pid = int(mine.with_suffix(".py.log").read_text())
    for _ in range(600):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.05)
    raise AssertionError("it is still running")


@pytest.mark.parametrize("function", ["leave_a_child", "leave_a_child_and_die"])
def test_a_solvers_own_children_end_with_it(mine, plants, function):
    supervised(f"{mine}:{function}", Job(plants))
    assert_the_helper_ends(mine)


def test_a_programs_own_children_end_with_it(mine, plants):
    frp.solve(plants, "cmd:" + shell.join([sys.executable, str(mine)]), time_limit=600)
    assert_the_helper_ends(mine)


def test_a_run_that_waits_for_our_compiler_is_left_alone(mine, plants):
    assert supervised(f"{mine}:wait_for_our_compiler", Job(plants), patience=1).mishap is None


def test_a_dead_pipe_that_gives_einval_is_a_death_like_any_other(plants):
    class AsOnWindows(io.BytesIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with closing(Supervisor(quiet=True)) as supervisor:
        supervisor.run("", partial(find, "sequential"), Job(plants), Patience(600))
        supervisor.process._child.kill()
        with supervisor.process._requests:
            supervisor.process._requests = AsOnWindows()
        assert supervisor.run("", partial(find, "sequential"), Job(plants), Patience(600)).mishap.kind == "died"


@pytest.mark.usefixtures("mine")
class TestSolveWithATimeLimit:
    @pytest.fixture
    def solve(self, cli, plants_file):
        def run(function, status):
            return cli(
                "solve", plants_file, f"--solver=mine.py:{function}", "--time-limit=0.1", "--json", status=status
            )

        return run

    def test_a_sound_solver_notices_nothing(self, solve, tmp_path):
        done = solve("sound", 0)
        assert (json.loads(done.stdout)["ofv"], done.stderr) == (296, "thinking\n")
        assert (tmp_path / "mine.py.log").read_text() == "never flushed"

    def test_one_that_hangs_is_stopped_and_shown_where(self, solve):
        printed = solve("hang", 1).stderr
        assert "mine.py:hang hung" in printed
        assert " in hang" in printed or os.name != "posix"

    def test_its_best_plan_is_not_lost(self, solve):
        done = solve("hang_with_a_plan", 1)
        assert (json.loads(done.stdout)["ofv"], "hung" in done.stderr) == (150, True)

    def test_a_hard_crash_gets_a_message(self, solve):
        assert "exited with status 3" in solve("die", 1).stderr

    def test_a_mistyped_name_is_bad_input(self, solve):
        assert "Did you mean sound?" in solve("suond", 2).stderr
