import json
import sqlite3
import sys
from contextlib import closing

import pytest

import frp
from frp.bench.cases import Case, case_id, load
from frp.bench.tuning import ranges
from frp.bench.tuning.ranges import Choices, Span
from frp.bench.tuning.split import generated, split
from frp.running.lookup.catalogue import BUILT_IN

CASES = [frp.generate("paper", 5, budget_ratio=2, seed=seed) for seed in range(14)]
SOLVERS = """
def closes(instance, run, *, count=3, style="plain", rate=0.5):
    "The fewer close, the more is kept."
    return [instance.n - 1 if i < count else i for i in range(instance.n)]
"""
exec(SOLVERS, SPACE := {"__name__": "__main__"})
closes = SPACE["closes"]


def test_tuning_helps_where_a_parameter_matters_and_poor_trials_stop_early(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tuning = frp.tune(closes, {"count": (0, 4), "style": ["plain", "bold"]}, CASES, trials=8, max_evals=1, seeds=1)
    assert (tuning.helped, tuning.parameters["count"], list(tmp_path.iterdir())) == (True, 0, [])
    assert f"Use: {tuning.solver}" in str(tuning)
    assert "pruned" in {trial["state"] for trial in tuning.trials}
    found = tuning.to_dict()
    assert {run["instance"] for run in tuning.study.runs} == set(found["held_out_instances"])
    assert set(found["held_out_instances"]).isdisjoint(found["training_instances"])
    assert [axes.get_xlabel() for axes in tuning.figure().axes] == ["count", "style"]


def test_a_gain_on_the_training_instances_alone_is_no_help():
    training = [case.instance.name for case in split([Case(c) for c in CASES], 0)[0]]

    def overfitted(instance, run, knows=False):
        return closes(instance, run, count=2 + (-2 if instance.name in training else 2) * knows)

    tuning = frp.tune(overfitted, {"knows": [False, True]}, CASES, trials=3, max_evals=1, seeds=1)
    assert (tuning.helped, tuning.parameters) == (False, {"knows": True})
    assert "did not help" in tuning.verdict
    assert "worse than the defaults" in tuning.verdict
    assert "Keep: overfitted\n" in str(tuning)


def test_a_parameter_with_no_effect_keeps_its_default():
    tuning = frp.tune(closes, {"rate": (0, 1)}, CASES[:4], trials=2, max_evals=1, seeds=1)
    assert (tuning.helped, tuning.parameters, tuning.verdict[:19]) == (False, {"rate": 0.5}, "Tuning did not help")


def test_a_setting_that_crashes_is_never_chosen_and_too_few_instances_give_no_verdict():
    def brittle(instance, run, count=3):
        assert count
        return closes(instance, run, count=count)

    tuning = frp.tune(brittle, {"count": [0, 1]}, CASES[:4], trials=5, max_evals=1, seeds=1)
    assert (tuning.parameters, tuning.helped) == ({"count": 1}, False)
    assert "too few instances" in tuning.verdict


def test_the_command_carries_on_from_its_store_and_no_result_depends_on_the_jobs(cli, tmp_path):
    def runs(out):
        with closing(sqlite3.connect(tmp_path / out / "results.sqlite")) as store:
            return store.execute("SELECT rowid, solver_key, seconds FROM runs").fetchall()

    (tmp_path / "mine.py").write_text(SOLVERS)
    (tmp_path / "cases.toml").write_text(f"format = 1\ncases = [{{family = 'paper', n = 5, seed = {[*range(12)]}}}]")
    command = ("tune", "mine.py:closes", "cases.toml", "--budget-ratio=2", "--range=count=0:4", "--seeds=1", "--json")
    whole = json.loads(cli(*command, "--trials=6", "--jobs=2", "--out=whole").stdout)
    cli(*command, "--trials=2")
    begun = runs("tune-report")
    resumed = json.loads(cli(*command, "--trials=6", "--reuse").stdout)
    assert (resumed["trials"], resumed["verdict"]) == (whole["trials"], whole["verdict"])
    assert set(begun) <= set(runs("tune-report"))
    assert "figures/parameter-effects.png" in (tmp_path / "tune-report/README.md").read_text("utf-8")


def test_no_instance_is_on_both_sides_and_each_side_has_every_family():
    for sides in (split(load("full-size"), 0), generated(0)):
        training, held_out = ({case_id(case.instance).instance_key for case in side} for side in sides)
        assert training.isdisjoint(held_out)
        assert abs(len(training) - len(held_out)) <= 1
        assert [len({case.instance.name.split("-")[0] for case in side}) for side in sides] == [3, 3]


def test_ranges_are_whole_real_logarithmic_or_categorical():
    given = ranges.parsed(["count=1:9:log", "rate=0:1", "style=a,2,true"])
    expected = {"count": Span(1, 9, True, True), "rate": Span(0, 1, False, False), "style": Choices(["a", 2, True])}
    assert ranges.checked(closes, {}, given) == expected


@pytest.mark.parametrize("name", [name for name in BUILT_IN if name.startswith("ga-")])
def test_our_own_solvers_have_ranges_for_what_is_not_fixed(name):
    assert {"population_size", "time_share"} & set(ranges.checked(BUILT_IN[name][0], {"time_share": 0.1}, None)) == {
        "population_size"
    }


@pytest.mark.parametrize(
    ("solver", "given", "cases", "cause"),
    [
        ("fast", None, None, "no range to tune in"),
        ("ga-ts", {"tabu_lenght": (1, 5)}, None, "Did you mean tabu_length"),
        ("ga-ts", {"mutation_rate": (0, 2)}, None, "is above 1"),
        ("ga-ts", {"tabu_length": (5, 1)}, None, "5 is not below 1"),
        ("ga-ts", {"tabu_length": (0, 5, "log")}, None, "must be above 0"),
        ("ga-ts", {"tabu_length": 5}, None, "expected the two ends"),
        ("ga-ts", None, [CASES[0], CASES[0].with_budget(1)], "two instances or more"),
    ],
)
def test_a_bad_argument_is_named(solver, given, cases, cause):
    with pytest.raises(frp.InputError, match=cause):
        frp.tune(solver, given, cases)


def test_without_optuna_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(frp.InputError, match=r"pip install .*\[tune\]"):
        frp.tune("ga-ts")
