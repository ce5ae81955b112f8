import csv
import json
import re
import shutil
from dataclasses import replace

import pytest

import frp
from frp.api.solving import Solving
from frp.cli import solve


def test_a_plan_for_a_spreadsheet_with_rules_is_proven_for_that_budget_and_those_rules(cli, samples):
    case = (samples / "instance-layout-1.xlsx", "--budget-ratio=0.9")
    cli("solve", *case, "--keep=East", "--proof=proof", "-o", "plan.xlsx")
    assert "Proven: the plan keeps 300 " in cli("check", *case, "--keep=East", "plan.xlsx", "--proof=proof").stdout
    over = json.loads(cli("check", case[0], "--budget=10", "plan.xlsx", "--proof=proof", "--json", status=1).stdout)
    assert (over["feasible"], over["proven"]) == (False, False)


def test_that_no_plan_fits_is_proven_too(cli, plants_file, tmp_path):
    cli("solve", plants_file, "--budget=2000", "--proof=proof", "-o", "plan.json", status=1)
    assert json.loads((tmp_path / "plan.json").read_text())["assignment"] is None
    assert (
        "Proven: no plan is within" in cli("check", plants_file, "plan.json", "--budget=2000", "--proof=proof").stdout
    )
    assert "Not proven: line " in cli("check", plants_file, "--budget=2200", "--proof=proof", status=1).stdout


def test_a_run_that_is_cut_short_before_any_plan_writes_nothing_and_says_so(cli, tmp_path):
    frp.write(frp.generate("tight", 30), tmp_path / "a.json")
    done = cli("solve", "a.json", "--max-evals=20", "--proof=proof", "--json", status=1)
    assert "proof is not written, since the solver was cut short" in done.stderr
    assert json.loads(done.stdout)["proof"] is None
    assert [file.name for file in tmp_path.iterdir()] == ["a.json"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "--proof=a.json", "-o", "a.json"], "a file of its own"),
        (["check", "--proof=p", "--keep-output=90%", "--budget=1"], "leave out --budget"),
        (["check", "--proof=p", "--within=5"], "--within: expected a gap"),
        (["check", "plan.json", "--within=1%"], "add --proof"),
        (["check", "--proof=absent"], "absent: cannot read it"),
        (["check"], "PLAN is missing"),
    ],
)
def test_bad_arguments_are_named(cli, plants_file, arguments, cause):
    assert cause in cli(*arguments, plants_file, status=2).stderr


@pytest.mark.parametrize(
    ("assignment", "claimed", "status"),
    [([2, 2, 2], "feasible", "optimal"), ([0, 1, 0], "feasible", "feasible"), ([0, 1, 0], "optimal", "feasible")],
)
def test_the_search_for_a_proof_has_the_last_word_on_the_status(plants, tmp_path, assignment, claimed, status):
    result = replace(frp.solve(plants, lambda instance, run: assignment), status=claimed)
    answer = solve._with_proof(solve._Answer(result, 0), Solving("", 0, None, None), tmp_path / "proof")
    assert (answer.result.status, answer.status) == (status, int(claimed == "optimal"))
    assert (tmp_path / "proof").exists() == (status == "optimal")


def test_a_listed_optimum_that_is_wrong_fails_the_certification_and_gives_no_hit(cli, plants_file, tmp_path):
    shutil.copy(plants_file, tmp_path / "a.json")
    (tmp_path / "optima.csv").write_text("file,budget_ratio,status,ofv\na.json,,optimal,288\na.json,0.1,,\n")
    (tmp_path / "mine.py").write_text(
        "def poor(instance, run):\n    return [0, 1, 0] if instance.budget > 999 else None\n"
    )
    done = cli("gap", ".", "--solver=mine.py:poor", "--seeds=1", "--certify", "--json", status=1)
    findings = json.loads(done.stdout)
    assert findings["optima"] == {"certified": 2, "floating_point": 0, "listed": 0, "certified_bound": 0, "unproven": 0}
    assert "optima.csv has OFV 288, but the certified optimum is OFV 296 for 3,864" in findings["failures"][0]
    runs = csv.DictReader((tmp_path / "gap-report/runs.csv").read_text().splitlines())
    assert [(run["hit"], run["optimum_source"]) for run in runs] == [("0", "certified"), ("1", "certified")]
    assert "Failed verification" in cli("gap", "--redraw", status=1).stdout


def test_an_optimum_that_cannot_be_certified_in_time_is_just_listed(cli, tmp_path):
    frp.write(instance := frp.generate("tight", 28), tmp_path / "a.json")
    (tmp_path / "optima.csv").write_text(f"file,budget_ratio,status,ofv\na.json,,optimal,{instance.output.sum()}\n")
    quick = ("--solver=sequential", "--seeds=1", "--max-evals=9", "--reference-time-limit=1e-6")
    assert "0 certified, 0 proven in floating point, 1 just listed" in cli("gap", ".", "--certify", *quick).stdout


@pytest.mark.parametrize("question", [[], ["--keep-output=80%"]])
def test_a_bound_is_proven_only_to_those_who_ask_for_no_more(cli, tmp_path, question):
    frp.write(frp.generate("tight", 120), tmp_path / "a.json")
    done = cli("solve", "a.json", *question, "--max-evals=50000", "--proof=proof", "-o", "plan.json")
    assert "Not proven optimal" in done.stdout
    flags = re.search(r"A proof of that bound is in proof. `frp check (.*) --proof`", done.stderr)[1].split()
    check = ("check", "a.json", "plan.json", "--proof=proof")
    assert re.search(r"Proven: .* a gap of at most", cli(*check, *flags).stdout)
    for stricter in ([], ["--within=0.0001%"]):
        assert "Not proven: the proof shows only that" in cli(*check, *question, *stricter, status=1).stdout


def test_the_cheapest_plan_that_keeps_a_share_is_proven_for_that_share(cli, plants_file):
    assert (
        "--keep-output 90% --proof" in cli("solve", plants_file, "--keep-output=90%", "--proof=p", "-o", "a.csv").stderr
    )
    check = ("check", plants_file, "a.csv", "--proof=p")
    assert "No plan keeps 90% of today's output for less." in cli(*check, "--keep-output=90%").stdout
    assert "does not keep the share" in cli(*check, "--keep-output=100%", status=1).stdout
    assert "Not proven: line " in cli(*check, "--keep-output=10%", status=1).stdout
    assert "--keep-output" in cli(*check, status=1).stdout


def test_a_gap_report_rests_on_a_certified_bound_which_may_refute_a_listed_optimum(tmp_path):
    frp.write(instance := frp.generate("tight", 300, budget_ratio=0.5, seed=200), tmp_path / "a.json")
    (tmp_path / "optima.csv").write_text(f"file,budget_ratio,status,ofv\na.json,,optimal,{instance.output.sum()}\n")
    limits = {"seeds": 1, "max_evals": 9, "reference_time_limit": 10}
    findings = frp.gap(tmp_path, "sequential", certify=True, out=tmp_path / "out", **limits).to_dict()
    assert findings["optima"]["certified_bound"] == 1
    assert "but the certified optimum is OFV at most " in findings["failures"][0]
    (run,) = csv.DictReader((tmp_path / "out/runs.csv").read_text().splitlines())
    assert (run["optimum_source"], run["optimum_proven"]) == ("certified bound", "0")
    assert frp.solve(instance, "fast", max_evals=10**5).plan.ofv <= float(run["optimum_ofv"]) < instance.output.sum()
