"""The solvers in the fuller model. The optima in `fuller` are from a plain MILP, and good to 1e-6."""

import json
import math
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import highspy
import pytest

import frp
from benchmarks.fuller import firm
from frp.bench.gaps import contradiction, gap
from frp.running.lookup.catalogue import BUILT_IN
from frp.solvers.milp import _problem, model_text
from milp import highs
from milp.amounts.proof import AmountsProof
from milp.backend import Answer

SUITE = Path(__file__).with_name("fuller")
CASES = {case.name: case for case in frp.suite(SUITE)}
FEATURES = {
    "closing_cost": {"closing_cost": [1, 2, 3]},
    "freight": {"freight": 1},
    "open_counts": {"open_counts": [{"at_least": 2}]},
    "make_less": {"make_less": True},
    "split": {"split": True},
    "extra_capacity": {"make_less": True, "extra_capacity": [1, 0, 0]},
}


@pytest.mark.parametrize("name", CASES)
def test_the_listed_optimum_is_reached_and_proven(name):
    case = CASES[name]
    for solver in ["auto", "cbc", "brute-force"][: 3 if case.n <= 6 else 2]:
        result = frp.solve(case, solver, time_limit=600)
        assert (result.status, contradiction(result, case.optimum), gap(result, case.optimum).hit) == (
            "optimal",
            None,
            True,
        )
        assert result.plan.cost <= case.budget


@pytest.mark.parametrize("feature", FEATURES)
def test_a_solver_or_a_proof_that_cannot_take_a_feature_names_it(plants, feature, tmp_path):
    instance = plants.replace(**FEATURES[feature])
    for solver in [*BUILT_IN.keys() - {"auto", "cbc", "highs", "brute-force"}, lambda instance, run: [2, 2, 2]]:
        with pytest.raises(frp.InputError, match=f"doesn't take .*{feature}"):
            frp.solve(instance, solver)
    with pytest.raises(frp.InputError, match=f"a proof is for the paper's model.*{feature}"):
        frp.prove(result := frp.solve(instance), tmp_path / "proof")
    with pytest.raises(frp.InputError, match=feature):
        frp.check(instance, result, proof=tmp_path / "proof")
    assert not list(tmp_path.iterdir())


def test_coordinates_leave_a_proof_as_it_is(plants, tmp_path):
    placed = plants.replace(latitude=[1, 2, 3], longitude=[4, 5, 6])
    frp.prove(result := frp.solve(placed), tmp_path / "proof")
    assert frp.check(placed, result, proof=tmp_path / "proof").proven


def test_a_users_solver_may_list_the_features_that_it_takes(plants):
    def halve(instance, run):
        return frp.evaluate(instance, [2, 2, 2], frp.evaluate(instance, [2, 2, 2]).sent / 2)

    halve.features = {"make_less"}
    assert frp.solve(plants.replace(make_less=True), halve).plan.ofv == 148
    with pytest.raises(frp.InputError, match="doesn't take split"):
        frp.solve(plants.replace(split=True), halve)


@pytest.mark.parametrize(("solver", "n"), [("auto", 201), ("cbc", 201), ("brute-force", 9)])
def test_past_its_size_it_refuses_at_once(solver, n):
    with pytest.raises(frp.InputError, match=f"takes up to {n - 1} facilities"):
        frp.solve(firm("split", n, 0.8, 0), solver)


@pytest.mark.parametrize("kind", ["whole", "make_less", "split"])
@pytest.mark.parametrize("n", [20, 45])
def test_cut_short_there_is_a_plan_and_a_bound(kind, n):
    instance = firm(kind, n, 0.75, 0).with_counts(keep_at_most=n // 2)
    result = frp.solve(instance, time_limit=1e-6)
    assert (result.status, result.plan.feasible) == ("feasible", True)
    assert 0.5 * result.bound < result.plan.ofv <= result.bound


@pytest.mark.parametrize("name", ["whole-6", "less-6", "split-12"])
@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_another_solver_gets_both_stages_from_an_export(name, ending, tmp_path):
    case, solver = CASES[name], highspy.Highs()
    solver.setOptionValue("mip_rel_gap", 0)
    for min_ofv, expected in ((None, case.optimum.ofv), (case.optimum.ofv * (1 - 1e-8), case.optimum.cost)):
        (file := tmp_path / f"model.{ending}").write_text(model_text(case, mps=ending == "mps", min_ofv=min_ofv))
        solver.readModel(str(file))
        solver.run()
        assert abs(solver.getObjectiveValue()) == pytest.approx(expected, rel=1e-6)


def last_word(case, backend, folder, decisions=()):
    steps = []
    score, deadline = partial(frp.evaluate, case), time.perf_counter() + 600
    AmountsProof(_problem(case), backend, score, steps.append, folder, deadline).optimum(None, decisions)
    return steps[-1]


def test_amounts_that_are_a_little_off_are_repaired(tmp_path):
    def backend(model, deadline, found, presolve):
        return highs.solve(
            model, deadline, lambda x: found({k: v * (1 + 1e-7) + 1e-8 for k, v in x.items()}), presolve=presolve
        )

    last = last_word(case := CASES["split-12"], backend, tmp_path)
    assert last.proven
    assert (last.plan.cost <= case.budget, last.plan.ofv) == (True, pytest.approx(case.optimum.ofv, rel=1e-8))


def test_a_solver_that_is_stopped_proves_nothing(tmp_path):
    def backend(*arguments, presolve):
        return Answer(False, highs.solve(*arguments, presolve=presolve).bound)

    last = last_word(case := CASES["less-12"], backend, tmp_path)
    assert (last.proven, last.bound >= case.optimum.ofv) == (False, True)


def test_a_solver_that_denies_a_known_plan_is_asked_again(tmp_path):
    def backend(*arguments, presolve):
        calls.append(None)
        return highs.solve(*arguments, presolve=presolve) if calls[1:] else Answer(True, math.inf)

    calls, case = [], CASES["split-5"]
    last = last_word(case, backend, tmp_path, [frp.evaluate(case, [0] * 5).assignment])
    assert last.plan.ofv == pytest.approx(case.optimum.ofv)


def test_a_gap_report_takes_amounts_at_their_own_tolerance(cli, tmp_path):
    arguments = ("gap", SUITE / "less-3.json", SUITE / "split-5.json", "--solver=cbc", "--seeds=1", "--time-limit=60")
    cli(*arguments, "--out=first")
    found = json.loads(cli(*arguments, "--baseline=first/runs.csv", "--out=second", "--json").stdout)
    assert (found["passed"], found["solvers"][0]["hit_rate"]) == (True, 1)


def test_a_users_own_highs_model_with_other_threads_is_no_obstacle():
    def solve_after_theirs():
        theirs = highspy.Highs()
        theirs.setOptionValue("threads", 2)
        theirs.addVar(0, 1)
        theirs.run()
        return frp.solve(CASES["less-6"]).status

    with ThreadPoolExecutor() as thread:
        assert thread.submit(solve_after_theirs).result() == "optimal"


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_the_case_on_which_cbcs_cuts_lose_the_optimum(solver):
    result = frp.solve(frp.read(Path(__file__).with_name("flow-cover.json")), solver)
    assert (result.status, result.plan.cost) == ("optimal", pytest.approx(23_378.905))


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("hair", [2e-9, 1e-8, 3e-8, 1e-7, 1e-6])
def test_a_plan_that_is_a_hair_over_the_budget_hides_no_other(solver, hair):
    sites = {"fixed_cost": [300, 500], "variable_cost": [0, 0], "output": [30, 50], "capacity": [30, 50]}
    instance = frp.Instance(**sites, transfer=0, closing_cost=[150, 250], make_less=True, budget=800 * (1 - hair))
    result = frp.solve(instance, solver)
    assert (result.status, result.plan.ofv) == ("optimal", pytest.approx(50))
