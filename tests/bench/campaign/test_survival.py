"""Real commands, stopped in real ways."""

import csv
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager
from importlib.metadata import distribution
from pathlib import Path

import psutil
import pytest

import frp

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")

GATED = """
import os
import time
from importlib.metadata import distribution
from pathlib import Path
from mine import search

def gated(instance, run, *, gate):
    if run.seed == 4 and Path(gate).exists():
        Path(gate + ".tmp").write_text(str(os.getpid()))
        Path(gate + ".tmp").replace(gate + ".reached")
        while Path(gate).exists():
            time.sleep(0.05)
    return search(instance, run)
"""
SEEDS = 8


@pytest.fixture
def command(tmp_path):
    """Seed 4 waits for as long as the file `gate` exists."""
    Path("gated.py").write_text(GATED)
    Path("gate").touch()
    return [
        "gap",
        "plants.json",
        "--solver",
        f"gated.py:gated,gate={tmp_path}/gate",
        f"--seeds={SEEDS}",
        "--time-limit=600",
    ]


@contextmanager
def started(module, *arguments, **options):
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", module, *arguments], **pipes | options) as process:
        try:
            yield process
        finally:
            process.kill()


def eventually(condition):
    deadline = time.perf_counter() + 120
    while not condition():
        assert time.perf_counter() < deadline
        time.sleep(0.05)


def at_the_gate():
    eventually(Path("gate.reached").exists)
    return psutil.Process(int(Path("gate.reached").read_text()))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_complete(plants):
    rows = list(csv.DictReader(Path("gap-report/runs.csv").read_text().splitlines()))
    expected = [frp.Run(plants, seed=seed).rng.integers(1, 3) for seed in range(SEEDS)]
    assert [row["assignment"] for row in rows] == [f"{site} {site} {site}" for site in expected]


@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_the_same_command_carries_on_after_a_signal(cli, command, plants, how):
    with started("frp", *command) as process:
        child = at_the_gate()
        assert "another command is using this folder" in cli(*command, status=2).stderr
        process.send_signal(getattr(signal, how))
        assert process.wait(120) == {"SIGINT": 130, "SIGKILL": -9}[how]
    eventually(lambda: has_ended(child))
    assert how == "SIGKILL" or "Stopped early, after 4 of 8 runs" in Path("gap-report/README.md").read_text()
    Path("gate").unlink()
    done = cli(*command)
    assert "4 stored, 4 to do" in done.stderr
    assert "Reused: 4 of 8 runs" in done.stdout
    assert_complete(plants)


def test_the_same_command_carries_on_after_a_full_disk(cli, command, plants):
    import resource

    Path("gate").unlink()
    full = cli(*command, status=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (90_000, 90_000)))
    assert "The finished runs are kept" in full.stderr
    assert " 0 stored" not in cli(*command).stderr
    assert_complete(plants)


QUIET = ("--no-dashboard", "--dashboard-address=127.0.0.1:0")


@pytest.fixture
def address(tmp_path):
    """Of a scheduler, which runs in another folder, as its workers will."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"tcp://127.0.0.1:{free.getsockname()[1]}"
    (tmp_path / "elsewhere").mkdir()
    with started("dask", "scheduler", f"--host={address}", *QUIET, cwd="elsewhere", stderr=subprocess.DEVNULL):
        eventually(lambda: is_listening(address))
        yield address


def worker(address, **options):
    arguments = ("worker", address, "--host=127.0.0.1", "--nthreads=1", "--no-nanny", *QUIET)
    return started("dask", *arguments, cwd="elsewhere", stderr=subprocess.DEVNULL, **options)


def test_a_cluster_runs_a_plug_in_that_it_lacks_and_outlives_a_worker(command, plants, tmp_path, address):
    with ExitStack() as stack:
        process = stack.enter_context(started("frp", *command, "--scheduler", address))
        assert any("Waiting for a worker" in line for line in process.stderr)
        for file in tmp_path.glob("*.py"):  # they exist nowhere now, but in the command
            file.unlink()
        for _ in range(2):
            stack.enter_context(worker(address))
        child = at_the_gate()
        next(p for p in child.parents() if "dask" in p.cmdline()).kill()
        eventually(lambda: has_ended(child))
        Path("gate").unlink()
        assert process.wait(120) == 0, process.stderr.read()
    assert_complete(plants)


def is_listening(address):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", int(address.rpartition(":")[2]))) == 0


@pytest.mark.parametrize(
    ("statement", "message"),
    [("PRAGMA user_version = 5", "format 5 is newer"), ("PRAGMA application_id = 1", "not a result store")],
)
def test_a_store_that_is_not_ours_to_write_is_left_alone(cli, conduct, statement, message):
    conduct("mine.py:search")
    with closing(sqlite3.connect("results.sqlite")) as database:
        database.execute(statement)
    before = Path("results.sqlite").read_bytes()
    assert message in cli("gap", "plants.json", "--out", ".", status=2).stderr
    assert Path("results.sqlite").read_bytes() == before


def test_a_damaged_store_gets_a_message(cli):
    Path("results.sqlite").write_text("not a database, " * 100)
    assert "damaged" in cli("gap", "--redraw", "--out", ".", status=2).stderr


KILLER = """
import psutil
def search(instance, run):
    if run.seed == 0:
        next(p for p in psutil.Process().parents() if not any("frp.running" in word for word in p.cmdline())).kill()
    return [2] * 3
"""


def test_a_solver_that_kills_its_worker_again_and_again_is_one_failed_run(cli, tmp_path, monkeypatch, address):
    Path("killer.py").write_text(KILLER)
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    with ExitStack() as stack:
        for _ in range(5):
            stack.enter_context(worker(address))
        options = ("--solver=killer.py:search", "--seeds=3", "--scheduler", address)
        assert (
            "each worker that it was given to died" in cli("gap", "plants.json", *options, status=1, timeout=120).stdout
        )
    rows = csv.DictReader(Path("gap-report/runs.csv").read_text().splitlines())
    assert [row["status"] for row in rows] == ["failed", "feasible", "feasible"]
    eventually(lambda: not list(scratch.glob("frp-*")))


def test_a_worker_with_another_dask_is_named_before_any_run(cli, address, tmp_path):
    (info := tmp_path / "elsewhere" / "older" / "distributed-2020.1.0.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: distributed\nVersion: 2020.1.0\n")
    (info / "entry_points.txt").write_text(distribution("distributed").read_text("entry_points.txt"))
    with worker(address, env=os.environ | {"PYTHONPATH": str(info.parent)}):
        done = cli("gap", "plants.json", "--scheduler", address, status=2, timeout=120)
    assert "and distributed 2020.1.0, but this command has Python 3" in done.stderr
    assert " 0 stored" in cli("gap", "plants.json", "--dry-run").stdout
