"""`frp gap --baseline`, `--json` and `--junit`."""

import csv
import json
import shutil
import sys
from xml.etree import ElementTree

import pytest

import frp

SEARCH = """
import numpy as np

def search(instance, run, effort=EFFORT, stream=0):
    rng = np.random.default_rng([run.seed, stream])
    while run.progress < effort and run.keep_going():
        is_open = rng.random(instance.n) < rng.random()
        is_open[rng.integers(instance.n)] = True
        run.offer((instance.transfer + 2 * is_open).argmax(axis=1) * ~is_open + np.arange(instance.n) * is_open)

def nothing(instance, run): ...
"""
CAMPAIGN = 'cases = { family = ["paper", "tight", "regional"], n = 6, seed = [0, 1, 2] }\nseeds = 4\nmax_evals = 40'
OURS = ("c.toml", "--solver=mine.py:search")


@pytest.fixture(autouse=True)
def _project(tmp_path):
    (tmp_path / "mine.py").write_text(SEARCH.replace("EFFORT", "1.0"))
    (tmp_path / "c.toml").write_text(CAMPAIGN)


@pytest.fixture
def committed(cli, tmp_path):
    cli("gap", *OURS)
    return shutil.copy(tmp_path / "gap-report" / "runs.csv", tmp_path / "base.csv")


def test_giving_up_early_fails_the_gate_and_other_random_numbers_pass(cli, tmp_path):
    solvers = ("--solver=mine.py:search,effort=0.1", "--solver=mine.py:search,stream=1")
    done = cli("gap", "c.toml", *solvers, "--baseline=mine.py:search", "--json", "--junit=<j>.xml", status=1)
    record = json.loads(done.stdout)
    lazy, other = record["gate"]["solvers"]
    assert (record["passed"], lazy["passed"], other["passed"], lazy["worse"]) == (False, False, True, 9)
    assert lazy["ofv_effect"]["interval"][1] < 0
    (failure,) = ElementTree.parse(tmp_path / "<j>.xml").iterfind(".//failure")
    assert f"It lost most on {lazy['worst_instances'][0]['instance']} (output -" in failure.text


def test_a_change_that_makes_a_solver_worse_than_its_committed_runs_fails(cli, committed, tmp_path):
    assert "Gate passed" in cli("gap", *OURS, "--baseline=gap-report/runs.csv").stdout
    (tmp_path / "mine.py").write_text(SEARCH.replace("EFFORT", "0.1"))
    assert "Gate FAILED" in cli("gap", *OURS, "--baseline=gap-report/runs.csv", status=1).stdout
    assert (tmp_path / "gap-report" / "runs.csv").read_bytes() == committed.read_bytes()


def test_a_gate_that_could_never_fail_is_refused_before_any_run(cli, committed, tmp_path):
    def refusal(*arguments):
        return cli("gap", *arguments, "--out=unused", status=2).stderr

    frp.write(frp.generate("paper", 6).replace(capacity=[999] * 6), tmp_path / "edited.json")
    assert "the only solver" in refusal(*OURS, "--baseline=mine.py:search")
    assert "other limits: 40 evaluations, where this campaign has 41" in refusal(
        *OURS, "--max-evals=41", "--baseline=base.csv"
    )
    assert "other cases" in refusal(*OURS, "--budget-ratio=0.9", "--baseline=base.csv")
    assert "other cases" in refusal(*OURS, "edited.json", "--baseline=base.csv")
    assert "cannot read it" in refusal(*OURS, "--baseline=gone.csv")
    cli("gap", "c.toml", "--solver=mine.py:nothing", "--out=empty")
    assert "none of its runs has a plan" in refusal(*OURS, "--baseline=empty/runs.csv")
    assert not (tmp_path / "unused").exists()


def test_runs_of_format_1_serve_if_they_fit_the_limits(cli, committed, samples):
    columns = (samples / "runs-format-1.csv").read_text().splitlines()[0].split(",")
    rows = list(csv.DictReader(committed.read_text().splitlines()))
    committed.write_text(
        "\n".join(",".join(row[key] for key in columns) for row in [dict(zip(columns, columns, strict=True)), *rows])
    )
    assert "doesn't state its limits" in cli("gap", *OURS, "--baseline=base.csv").stderr
    for limit in (10, 400):
        assert "other limits" in cli("gap", *OURS, f"--max-evals={limit}", "--baseline=base.csv", status=2).stderr


def test_with_too_few_instances_the_summary_says_how_many_it_needs(cli, plants_file):
    budgets = [f"--budget-ratio=0.{k}" for k in range(60, 70)]
    printed = cli("gap", plants_file, *budgets, "--solver=auto", "--solver=mine.py:nothing", "--seeds=1").stdout
    assert "too few instances to tell which solver is better: 1, where a test needs at least 6" in printed


def test_a_break_on_one_instance_fails_the_gate_and_a_harmless_edit_passes(cli, tmp_path):
    def gate(edit, status):
        (tmp_path / "mine.py").write_text(
            SEARCH.replace("EFFORT", "1.0").replace("    rng =", f"    {edit}\n    rng =")
        )
        return cli("gap", *OURS, "--baseline=base/runs.csv", status=status).stdout

    cli("gap", *OURS, "--seeds=12", "--out=base")
    assert "they tie in all 36 pairs of runs. It could have missed only" in gate("pass", 0)
    assert "It could have missed a loss of" in gate("stream = 1", 0)
    assert "It lost its plan on tight-6-seed1 (" in gate("if instance.name == 'tight-6-seed1': return", 1)


def test_a_program_that_prints_no_count_gets_no_verdict_under_an_evaluation_limit(cli, tmp_path):
    (tmp_path / "best.py").write_text(
        "import json, sys\n"
        "n = len(json.load(sys.stdin)['instance']['facilities'])\n"
        "print(json.dumps({'assignment': [*range(n)]} | ({'evaluations': 1} if sys.argv[1:] else {})))"
    )
    (tmp_path / "poor.py").write_text("def go(instance, run): return run.keep_going(9) and [0] * instance.n")
    program = f"cmd:{sys.executable} -S best.py"
    campaign = ("gap", "c.toml", "--seeds=1", "--budget-ratio=1", "--baseline=poor.py:go")
    printed = cli(*campaign, f"--solver={program},label=P", status=1).stdout
    assert "There is no verdict on P against poor.py:go: the evaluations of P are unknown." in printed
    assert "Gate FAILED: P prints no count" in printed
    rows = csv.DictReader((tmp_path / "gap-report/runs.csv").read_text().splitlines())
    assert {row["evaluations"] for row in rows} == {"", "9"}
    assert "P is better than poor.py:go" in cli(*campaign, f"--solver={program} counts,label=P").stdout
