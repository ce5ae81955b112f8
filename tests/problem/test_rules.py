"""Must stay open, must close and forbidden moves."""

import json
import pickle

import numpy as np
import pytest

import frp
from frp.bench.cases import case_id
from frp.problem.rules import rules_of

ALLOWED = [[False, True, False], [False, True, False], [True, True, True]]


@pytest.fixture
def ruled(samples):
    return frp.read(samples / "instance-format-2.json")


@pytest.mark.parametrize("name", ["instance-format-2.json", "instance-layout-2.csv", "instance-layout-2.xlsx"])
def test_a_stored_instance_opens_with_its_rules(samples, name):
    instance = frp.read(samples / name)
    assert instance.allowed.tolist() == ALLOWED
    assert instance.transfer.tolist() == [[1, 0.9, 0], [0.8, 1, 0.95], [0.9, 0.7, 1]]
    assert frp.solve(instance).plan.assignment.tolist() == [1, 1, 2]


def test_a_copy_keeps_the_rules_and_they_cannot_be_changed(ruled):
    for copy in (ruled.with_budget(1), pickle.loads(pickle.dumps(ruled))):
        assert copy.allowed.tolist() == ALLOWED
        assert not copy.allowed.flags.writeable


def test_a_table_that_allows_everything_is_no_rule(plants, tmp_path):
    instance = plants.replace(allowed=np.ones((3, 3), int))
    frp.write(instance, tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["format"] == 1
    assert (
        case_id(instance).key == case_id(plants).key != case_id(plants.replace(allowed=~np.eye(3, k=1, dtype=bool))).key
    )


@pytest.mark.parametrize("allowed", [True, [[True] * 3] * 2, [[True], [], []], [["yes"] * 3] * 3, [[0.5] * 3] * 3])
def test_a_malformed_table_is_refused(plants, allowed):
    with pytest.raises(frp.InputError, match="allowed: "):
        plants.replace(allowed=allowed)


@pytest.mark.parametrize(
    ("assignment", "rule"), [([0, 1, 2], "must close"), ([2, 1, 2], "forbidden move"), ([1, 2, 2], "must stay open")]
)
def test_a_broken_rule_is_named(ruled, assignment, rule):
    plan = frp.evaluate(ruled.with_budget(10**6), assignment)
    assert not plan.feasible
    assert any(text.startswith(f"{rule}: ") for text in plan.violations)


def test_a_rate_of_0_lets_a_facility_close_and_a_forbidden_move_does_not(plants):
    free = plants.replace(transfer=0, budget=2300, budget_ratio=None)
    assert frp.solve(free).plan.ofv == 120
    assert frp.solve(free.replace(allowed=np.eye(3))).status == "infeasible"


@pytest.mark.parametrize("solver", ["sequential", "ga-random", "ga-ga", "ga-hls"])
def test_an_earlier_method_refuses_rules(ruled, solver):
    with pytest.raises(frp.InputError, match="takes no rules"):
        frp.solve(ruled, solver)


def test_a_plan_from_a_solver_that_ignores_the_rules_is_refused(ruled):
    with pytest.raises(frp.SolverError, match=r"breaks a rule.*instance\.allowed"):
        frp.solve(ruled, lambda instance, run: [2, 2, 2])


@pytest.mark.parametrize("solver", ["fast", "ga-ts", "ga-sa"])
def test_a_heuristic_finds_the_optimum_under_rules(solver):
    allowed = np.random.default_rng(0).random((9, 9)) < 0.6
    allowed[0], allowed[range(9), range(9)], allowed[1, 1] = False, True, False
    instance = frp.generate("tight", 9).replace(allowed=allowed)
    assert frp.solve(instance, solver, max_evals=100_000).plan.ofv == frp.solve(instance, "brute-force").plan.ofv


def test_a_decision_replaces_the_one_that_was_stated_and_a_move_can_be_forced(plants):
    rules = plants.with_decisions(["North"], []).rules
    closed, kept = rules.with_decision(0, is_open=False), rules.with_decision(1, is_open=True)
    assert (closed.must_stay_open.tolist(), closed.must_close.tolist()) == ([0, 0, 0], [1, 0, 0])
    assert (kept.must_stay_open.tolist(), kept.must_close.tolist()) == ([1, 1, 0], [0, 0, 0])
    assert rules.with_move(0, 2).allowed.tolist() == [[0, 0, 1], [1, 1, 1], [1, 1, 1]]
    with pytest.raises(frp.InputError, match=r"North.* must stay open, and another that it must close"):
        rules._replace(must_close=closed.must_close).check(plants.names)


@pytest.mark.parametrize("entry", [2, 0.5, "1", 1 + 0j])
def test_an_entry_of_allowed_is_a_truth_value(entry):
    with pytest.raises(frp.InputError, match="True or False"):
        rules_of([[1, 1], [1, entry]], 2)


def test_a_facility_must_stay_open_if_it_may_go_to_no_other_that_there_is():
    assert rules_of([[1]], 1).must_stay_open.tolist() == [False]
    assert rules_of([[1, 0], [1, 1]], 2).must_stay_open.tolist() == [True, False]
