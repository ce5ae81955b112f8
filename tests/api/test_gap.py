import csv
import subprocess
import sys
import threading
from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure

import frp


def all_to(instance, run, *, site=0, seed=None):
    return [site] * instance.n


def test_a_study_has_the_rows_of_runs_csv_with_a_column_for_each_swept_parameter(plants, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solvers = [all_to, {"name": all_to, "site": np.arange(1, 3)}, partial(all_to, seed="=x"), "brute-force"]
    study = frp.gap(plants, solvers, seeds=1)
    assert list(tmp_path.iterdir()) == []
    assert [(run["site"], run["parameter_seed"], run["ofv"], run["family"]) for run in study.runs] == [
        (0, None, 260, "three-plants"),
        (1, None, 150, "three-plants"),
        (2, None, 296, "three-plants"),
        (0, "=x", 260, "three-plants"),
        (None, None, 296, "three-plants"),
    ]
    study.save("report")
    stored = list(csv.DictReader((tmp_path / "report/runs.csv").read_text().splitlines()))
    assert (list(stored[0]), stored[3]["parameter_seed"]) == (list(study.runs[0]), "'=x")
    assert "<table>" in study._repr_html_()
    assert isinstance(figure := study.figures["sweep-site"], Figure)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_suites_cases_are_instances_that_keep_their_listed_optima_until_they_change():
    assert len(frp.suite("full-size")) == 90
    case = next(case for case in frp.suite("edge") if case.name == "tie-on-output")
    assert frp.solve(case).plan.cost == case.optimum.cost == 2500
    study = frp.gap([case, case.with_budget(10**6)], "brute-force", seeds=[7])
    assert [(run["optimum_source"], run["seed"]) for run in study.runs] == [("optima.csv", 7), ("auto", 7)]


def test_functions_of_one_name_are_told_apart_and_one_can_be_the_baseline():
    best, idle = (lambda instance, run: frp.solve(instance, "brute-force")), (lambda instance, run: None)
    study = frp.gap([frp.generate("paper", 4, seed=k) for k in range(6)], idle, baseline=best, seeds=1)
    assert (study.passed, study.to_dict()["gate"]["baseline"]) == (False, "<lambda> (2)")


SCRIPT = """
import os
import frp
import helper

SITE = {site}

def search(instance, run):
    with open("calls", "a") as log:
        log.write("x")
    return [helper.site(SITE)] * instance.n

study = frp.gap(frp.read({file!r}), search, seeds=2, jobs=2, out="out", reuse={reuse})
print(study.runs[0]["ofv"], os.path.getsize("calls"))
"""


def test_a_script_needs_no_guard_and_its_stored_runs_serve_only_on_request(plants_file, tmp_path):
    def run(site, shift=0, reuse=False):
        (tmp_path / "helper.py").write_text(f"def site(k):\n    return k + {shift}\n")
        (tmp_path / "script.py").write_text(SCRIPT.format(site=site, file=str(plants_file), reuse=reuse))
        return subprocess.check_output([sys.executable, "-B", "script.py"], cwd=tmp_path, text=True).split()

    assert [run(0), run(0, reuse=True), run(1), run(1, shift=1)] == [
        ["260.0", "2"],
        ["260.0", "2"],
        ["150.0", "4"],
        ["296.0", "6"],
    ]


def test_a_label_names_a_solver_everywhere(plants, tmp_path):
    solvers = [{"name": all_to, "site": [1, 2], "label": "Hub"}, "ga-sa,population_size=5,label=SA & co"]
    study = frp.gap(plants, solvers, baseline="Hub,site=2", seeds=1, max_evals=500, out=tmp_path)
    labels = ["Hub,site=1", "Hub,site=2", "SA & co"]
    assert [run["solver"] for run in study.runs] == labels
    assert study.to_dict()["gate"]["baseline"] == "Hub,site=2"
    assert sorted(text.get_text() for text in study.figure("gap-by-time").legends[0].texts) == labels
    assert "ga-sa" not in (tmp_path / "tables.tex").read_text("utf-8")
    assert "co is ga-sa,population_size=5." in (tmp_path / "README.md").read_text("utf-8")


def test_a_solvers_own_parameter_named_label_stays_one(plants):
    def labelled(instance, run, label=0):
        return [label] * 3

    assert frp.solve(plants, labelled, label=2).solver == "labelled,label=2"
    assert frp.solve(plants, lambda instance, run, **any_: [any_["label"]] * 3, label=2).plan.ofv == 296


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"cases": []}, "cases: the list is empty"),
        ({"cases": 5}, "5 is not text"),
        ({"seeds": 0}, "^seeds: 0 is below 1"),
        ({"solvers": {"name": all_to, "site": print}}, "functools.partial"),
        ({"solvers": partial(all_to, site=threading.Lock())}, "cannot be sent to a child process"),
        ({"solvers": ["fast,label=A", "ga-ts,label=A"]}, "different solvers have the label"),
        ({"tolerance": 0.01}, "needs --baseline"),
        ({"tolerance": 5, "baseline": "fast"}, "0.01 is 1%"),
        ({"budget": 1, "budget_ratio": 1}, "not both"),
    ],
)
def test_a_bad_argument_is_named(arguments, cause):
    with pytest.raises(frp.InputError, match=cause):
        frp.gap(**arguments)


def test_the_frontier_is_that_of_the_command(cli, plants, plants_file):
    found = frp.frontier(plants)
    assert f"{found}\n" == cli("frontier", plants_file).stdout
    assert [point.plan.ofv for point in frp.frontier(plants, budget=[4000])] == [300, 296, 150]
    assert isinstance(found.figure(), Figure)
