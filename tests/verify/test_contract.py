import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import frp
from frp.solvers.catalogue import BUILT_IN, HEURISTICS
from frp.verify.strategies import instances

pytestmark = pytest.mark.verify


@pytest.mark.parametrize("solver", BUILT_IN)
@settings(max_examples=40)
@given(data=st.data())
def test_a_plan_keeps_eq_11_has_open_targets_and_meets_the_budget(solver, data):
    instance = data.draw(instances(max_n=28 if solver in HEURISTICS else 7))
    if plan := frp.solve(instance, solver, max_evals=500).plan:
        assert (plan.x + plan.y.sum(axis=1) == 1).all()
        assert (plan.y <= plan.x).all()
        assert plan.cost * (1 - 1e-9) <= instance.budget


@pytest.mark.parametrize("solver", HEURISTICS)
@settings(max_examples=40)
@given(instance=instances(max_n=7))
def test_no_heuristic_beats_an_optimum(instance, solver):
    plan = frp.solve(instance, solver, max_evals=500).plan
    assert plan is None or not plan.better_than(frp.solve(instance, "cbc").plan)


@pytest.mark.parametrize("solver", HEURISTICS)
@settings(max_examples=20)
@given(instance=instances(), seed=st.integers(0, 99))
def test_a_seed_and_an_evaluation_limit_fix_the_result(instance, seed, solver):
    first, second = (frp.solve(instance, solver, max_evals=5000, seed=seed).to_dict() | {"seconds": 0} for _ in "12")
    assert first == second
