"""Properties of the fuller model's optimum."""

from functools import reduce
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import frp
from frp.problem.plan import cost_ceiling
from frp.verify.pool import MODELS
from frp.verify.strategies import fuller_instances, instances

pytestmark = pytest.mark.verify


def optimum(instance, solver):
    result = frp.solve(instance, solver, time_limit=600)
    assert result.status == ("optimal" if result.plan else "infeasible")
    return result.plan


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("kind", MODELS)
@settings(max_examples=50)
@given(data=st.data())
def test_the_milp_finds_the_optimum_that_enumeration_finds(kind, solver, data):
    instance = data.draw(fuller_instances(kind, max_n=5))
    plan, best = optimum(instance, solver), optimum(instance, "brute-force")
    assert (plan is None) == (best is None)
    if plan and kind == "whole":
        assert (plan.ofv, plan.cost) == pytest.approx((best.ofv, best.cost), rel=1e-9, abs=0)
    elif plan:
        goods, money = 1e-6 * instance.output.sum(), 1e-6 * min(instance.budget, 2 * cost_ceiling(instance))
        assert abs(plan.ofv - best.ofv) <= goods
        for one, other in ((plan, best), (best, plan)):
            assert other.ofv < one.ofv * (1 - 1e-12) or one.cost <= other.cost + money


@settings(max_examples=60)
@given(fuller_instances("whole", max_n=4))
def test_enumeration_finds_the_best_of_all_assignments(instance):
    plans = (frp.evaluate(instance, choice) for choice in product(*map(np.flatnonzero, instance.allowed)))
    best = reduce(lambda best, plan: plan if plan.feasible and plan.better_than(best) else best, plans, None)
    plan = optimum(instance, "brute-force")
    assert (plan and (plan.ofv, plan.cost)) == (best and pytest.approx((best.ofv, best.cost), rel=1e-9, abs=0))


@settings(max_examples=40)
@given(fuller_instances("whole", max_n=4))
def test_more_freedom_keeps_no_less_output_and_the_parts_of_each_saving_add_up(instance):
    results = [
        frp.solve(instance.replace(**model), "brute-force") for model in ({}, {"make_less": True}, {"split": True})
    ]
    outputs = [result.plan.ofv if result.plan else -1 for result in results]
    assert (np.diff(outputs) >= -1e-6 * instance.output.sum()).all()
    for result in (result for result in results if result.plan):
        margin = 1e-9 * (instance.current_cost + result.plan.cost)
        assert sum(result.saving[:6]) == pytest.approx(instance.current_cost - result.plan.cost, abs=margin)


@settings(max_examples=30)
@given(instances(min_n=7, max_n=9), st.sampled_from([0.25, 0.5]))
def test_a_closing_cost_below_the_fixed_cost_reduces_to_the_papers_model(instance, share):
    """So the branch and bound checks the MILP at a size that is slow to enumerate."""
    closing = share * instance.fixed_cost
    plain = instance.replace(fixed_cost=instance.fixed_cost - closing, budget=1.001 * instance.budget)
    plan = optimum(instance.replace(closing_cost=closing, budget=plain.budget + closing.sum()), "highs")
    best = optimum(plain, "branch-and-bound")
    assert (plan and plan.ofv) == (best and pytest.approx(best.ofv, rel=1e-9))
