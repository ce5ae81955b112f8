import json
import shlex
import shutil
from pathlib import Path

import pytest

import frp


@pytest.fixture(autouse=True)
def _faulty(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "verify" / "faulty.py", tmp_path / "my solvers.py")


def test_a_weak_solver_passes_and_is_compared_and_its_printing_spoils_nothing(cli, samples, tmp_path):
    done = cli("verify", "my solvers.py:sound_but_noisy", "--suite", samples, "--max-evals", 500, "--json")
    verdict = json.loads(done.stdout)
    assert verdict["passed"]
    rates = {row["solver"]: row["hit_rate"] for row in verdict["comparison"]["solvers"]}
    assert rates == {"my solvers.py:sound_but_noisy": 0.5, "ga-ts": 1, "ga-sa": 1}
    assert [file.name for file in tmp_path.iterdir()] == ["my solvers.py"]


def test_a_gate_fails_a_weak_solver(cli, samples):
    options = ("--suite", samples, "--max-evals", 500, "--min-hit-rate", 0.6, "--max-gap", 0.4)
    printed = cli("verify", "my solvers.py:sound_but_weak", *options, status=1).stdout
    assert "passes every check" in printed
    assert "The hit rate, 0.5, is under 0.6." in printed
    assert "The mean OFV gap, 0.5, is over 0.4." in printed


def test_a_pass_warns_of_lost_plans(cli, samples):
    printed = cli("verify", "my solvers.py:sound_but_weak", "--suite", samples, "--max-evals", 500).stdout
    assert "had no plan on 1 case where GA/TS and GA/SA always had one" in printed


def test_a_failure_is_saved_and_its_command_replays_it(cli, tmp_path):
    verdict = json.loads(cli("verify", "my solvers.py:divides_by_zero", "--json", status=1).stdout)
    (failed,) = (check for check in verdict["solvers"][0]["checks"] if check["status"] == "failed")
    assert frp.read(tmp_path / failed["file"]).capacity.tolist() == [0]
    assert "ZeroDivisionError" in cli(*shlex.split(failed["replay"])[1:], status=1).stdout
    cli(*shlex.split(failed["replay"].replace(":divides_by_zero", ":sound"))[1:])


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        ("ga-hsl", "Did you mean ga-hls?"),
        ("my solver.py:sound", "Did you mean my solvers.py?"),
        ("my solvers.py:suond", "Did you mean sound?"),
        ("my solvers.py:sound,rgn=1", "Choices: rng."),
    ],
)
def test_a_mistyped_solver_gets_the_choices(cli, solver, message):
    assert message in cli("verify", solver, status=2).stderr
