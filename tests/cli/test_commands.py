import json
import os
import signal
import subprocess
import sys

import pytest

import frp


def test_solve_prints_a_plan_for_a_manager(cli, plants_file):
    lines = [" ".join(line.split()) for line in cli("solve", plants_file).stdout.splitlines()]
    assert "Output kept: 296 of 300 (98.7%)" in lines
    assert "Cost: 3,864 against a budget of 4,544 (today: 5,680)" in lines
    assert "South 120 176 0 296 300 98.7% 3,864" in lines
    assert "East South 80 76 4" in lines
    assert any(line.startswith("Proven optimal") for line in lines)


def test_check_accepts_what_solve_prints(cli, plants_file, samples, tmp_path):
    printed = cli("solve", plants_file, "--solver", "cbc", "--json").stdout
    stored = json.loads((samples / "plan-format-1.json").read_text())
    assert json.loads(printed).items() >= (stored | {"seconds": json.loads(printed)["seconds"]}).items()
    (tmp_path / "plan.json").write_text(printed)
    assert "keeps every rule" in cli("check", plants_file, "plan.json").stdout
    report = json.loads(cli("check", plants_file, "plan.json", "--budget", 3000, "--json", status=1).stdout)
    assert (report["feasible"], report["cost"], report["violations"][0]["rule"]) == (False, 3864, "eq. 2")


def test_when_nothing_fits_the_cheapest_plan_is_named(cli, plants_file):
    text = cli("solve", plants_file, "--budget", 1500, status=1).stdout
    assert "No plan fits a budget of 1,500. The cheapest possible plan costs 2,200 (budget ratio 0.388)." in text


def test_a_heuristic_never_says_that_nothing_fits(cli, plants_file):
    printed = cli("solve", plants_file, "--budget", 1, "--solver", "ga-ts", "--max-evals", 50, "--json", status=1)
    assert json.loads(printed.stdout).items() >= {"status": "unknown", "ofv": None, "assignment": None}.items()


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize("supervised", [[], ["--time-limit=1e9"]])  # so long that only evaluations count
def test_ctrl_c_prints_the_best_plan_so_far(tmp_path, supervised):
    frp.write(frp.generate("paper", 28), tmp_path / "a.json")
    (tmp_path / "mine.py").write_text(
        "from frp.solvers.genetic.annealing import ga_sa\n"
        "def search(instance, run):\n"
        "    ga_sa(instance, run.share(1e-6))\n"
        "    print('has a plan', flush=True)\n"
        "    ga_sa(instance, run)\n"
    )
    arguments = ["solve", "a.json", "--solver", "mine.py:search", "--max-evals", str(10**11), "--json", *supervised]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "frp", *arguments], cwd=tmp_path, **pipes) as process:
        assert any("has a plan" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert json.loads(process.stdout.read())["status"] == "feasible"
    assert process.returncode == 130


def test_generate_writes_what_it_would_print(cli, tmp_path):
    arguments = ("generate", "--family", "tight", "--n", 5, "--seed", 3, "--budget-ratio", 0.6)
    cli(*arguments, "-o", "a.json")
    assert (tmp_path / "a.json").read_text() == cli(*arguments).stdout
    assert frp.read(tmp_path / "a.json").budget == frp.generate("tight", 5, seed=3, budget_ratio=0.6).budget


def test_export_takes_its_format_from_the_name(cli, plants_file, tmp_path):
    cli("export", plants_file, "-o", "a.mps")
    assert "ENDATA" in (tmp_path / "a.mps").read_text()
    assert "Maximize" in cli("export", plants_file).stdout


def test_solvers_lists_the_published_defaults(cli):
    lines = [line.split()[:2] for line in cli("solvers").stdout.splitlines()]
    assert all(line in lines for line in (["tabu_length", "5"], ["time_share", "0.001"], ["time_share", "0.01"]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.json", "missing.json: cannot read it"),
        ("solve FILE --budget 1 --budget-ratio 1", "not both"),
        ("solve FILE --budget nan", "not a finite number"),
        ("solve FILE --time-limit 0", "time limit: must be more than 0"),
        ("solve FILE --seed -1", "seed: -1 is negative"),
        ("check FILE FILE", 'expected an object with "assignment"'),
        ("generate --family papr --n 3", "Did you mean paper"),
        ("generate --family paper --n 3 -o no/a.json", "a.json: cannot write it"),
        ("export FILE -o a.txt", ".lp or .mps"),
        ("gap ful-size", "Did you mean full-size"),
        ("gap FILE --reference ga-ts", "proves nothing"),
        ("gap FILE --seeds 0", "--seeds"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(cli, plants_file, arguments, message):
    done = cli(*(plants_file if word == "FILE" else word for word in arguments.split()), status=2)
    assert message in done.stderr
    assert not done.stdout


def test_the_light_commands_import_nothing_heavy():
    heavy = "{'numba', 'pulp', 'highspy', 'hypothesis'}"
    loaded = "set(sys.modules)"
    code = f"import sys, frp.cli; print('numpy' in {loaded}); import frp.cli.check; print({heavy} & {loaded})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["False", "set()"]


def test_every_public_name_can_be_imported():
    assert [getattr(frp, name).__name__ for name in dir(frp)] == frp.__all__


def as_on_windows(fault, *arguments, cwd):
    code = f"import errno, io, pathlib, sys\nfrom frp.cli import main\n{fault}\nmain()"
    return subprocess.run([sys.executable, "-c", code, *map(str, arguments)], cwd=cwd, capture_output=True, text=True)


LOCKED = """
def locked(path, mode="r", *more, usual=pathlib.Path.open, **options):
    if path.name in ("plan.xlsx", "runs.csv") and mode != "rb":
        raise PermissionError(errno.EACCES, "Permission denied")
    return usual(path, mode, *more, **options)
pathlib.Path.open = locked
"""


@pytest.mark.parametrize("command", [("solve", "-o", "plan.xlsx"), ("frontier", "-o", "plan.xlsx"), ("gap", "--out=.")])
def test_an_output_that_is_open_in_excel_is_noticed_before_the_solving(plants_file, tmp_path, command):
    for name in ("plan.xlsx", "runs.csv"):
        (tmp_path / name).touch()
    done = as_on_windows(LOCKED, *command, plants_file, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "another program has it open" in done.stderr


DEAD_PIPE = """
class Dead(io.FileIO):
    def write(self, data):
        if pathlib.Path("/dev/stdout").is_fifo():
            raise OSError(errno.EINVAL, "Invalid argument")
        return len(data)
sys.stdout = io.TextIOWrapper(io.BufferedWriter(Dead(1, "w", closefd=False)))
"""


@pytest.mark.parametrize("n", [3, 100])
def test_a_reader_that_has_gone_gives_no_traceback(tmp_path, n):
    done = as_on_windows(DEAD_PIPE, "generate", "--n", n, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (1, "")
