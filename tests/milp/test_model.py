"""The model by itself, without the checks that the proof puts around it."""

import math
import time

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import frp
from frp.solvers.milp import model_text
from frp.verify.strategies import instances
from milp import cbc, highs
from milp.model import Model
from milp.problem import Problem, choices

pytestmark = pytest.mark.verify

FAMILIES = [
    "one_target",
    "count_open",
    "one_way",
    "same_way",
    "within_capacity",
    "reaches_capacity",
    "budget",
    "keep_output",
]


def check_a_solution(instance, backend, seed, folder):
    """Any solution must be a true plan, so the objective is random. With no objective, rows could go untested."""
    rng = np.random.default_rng(seed)
    best = frp.solve(instance, "brute-force").plan
    if best is None:
        return
    floor = best.ofv * rng.choice([0, 0.7])
    arrays = (instance.fixed_cost, instance.variable_cost, instance.output, instance.capacity, instance.transfer)
    problem = Problem(*arrays, instance.allowed, instance.budget / (1 - 1e-9), 1e-9)
    model = Model(problem, choices(problem, math.inf))
    model.limit_cost(problem.budget)
    if floor:
        model.require_ofv(floor)
    model.set_objective([(rng.integers(1, 50) * rng.choice([-1, 1]), v) for vs in model.chosen.values() for v in vs])
    model.write(folder / "model.mps")
    solutions = []
    assert backend(folder / "model.mps", time.perf_counter() + 600, solutions.append, presolve=False).finished

    def total(terms):
        return sum(weight * round(solutions[-1].get(variable.name, 0)) for weight, variable in terms)

    plan = frp.evaluate(instance, model.assignment(solutions[-1]))
    assert plan.feasible
    assert plan.ofv >= floor * (1 - 1e-9)
    assert model.xy(solutions[-1]) == pytest.approx(plan.y + np.diag(plan.x), abs=1e-6)
    assert [total([(1, x)]) for x in model.x.values()] == plan.x.tolist()
    assert total([(1, model.open_count)]) == plan.x.sum()
    assert [total(p) for p in model.p.values()] == pytest.approx(plan.production, rel=1e-9, abs=0)
    assert (total(model.ofv), total(model.cost)) == pytest.approx((plan.ofv, plan.cost), rel=1e-9, abs=0)


@pytest.mark.parametrize("backend", [cbc.solve, highs.solve], ids=["cbc", "highs"])
@settings(max_examples=100)
@given(instance=instances(max_n=6), seed=st.integers(0, 999))
def test_the_models_own_p_x_and_y_agree_with_the_evaluator(instance, seed, backend, tmp_path):
    check_a_solution(instance, backend, seed, tmp_path)


@pytest.mark.parametrize("family", [None, *FAMILIES])
def test_no_family_of_rows_can_be_dropped(family, monkeypatch, tmp_path):
    def check_some():
        for seed in range(30):
            instance = frp.generate(("tight", "paper")[seed % 2], 5, budget_ratio=0.7, seed=seed)
            check_a_solution(instance, highs.solve, seed, tmp_path)

    def add_unless_dropped(model, name, *row):
        assert name.startswith((*FAMILIES, "open_target"))
        if not (family and name.startswith(family)):
            add(model, name, *row)

    add = Model.add
    monkeypatch.setattr(Model, "add", add_unless_dropped)
    if family is None:
        check_some()
    else:
        with pytest.raises(AssertionError):
            check_some()


def test_the_open_target_rows_tighten_the_lp(tmp_path):
    """The same_way rows imply them for whole solutions, so only the LP shows whether they are there."""
    instance = frp.generate("paper", 8, budget_ratio=0.6)
    (tmp_path / "a.lp").write_text(model_text(instance, mps=False))
    solver = highspy.Highs()
    solver.readModel(str(tmp_path / "a.lp"))
    solver.setOptionValue("solve_relaxation", True)
    solver.run()
    value = dict(zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True))
    moves = {name: amount for name, amount in value.items() if name.startswith("y_")}
    assert all(amount <= value[f"x_{name.split('_')[-1]}"] + 1e-6 for name, amount in moves.items())
    assert any(moves.values())
