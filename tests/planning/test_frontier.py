import itertools

import pytest
from hypothesis import given, settings

import frp
from frp.planning.cheapest import cheapest_plan
from frp.planning.frontier import frontier
from frp.problem.numbers import same
from frp.testing import instances


def every_plan(instance):
    plans = (frp.evaluate(instance, a) for a in itertools.product(range(instance.n), repeat=instance.n))
    return [plan for plan in plans if plan.x[plan.assignment].all()]


@settings(max_examples=100)
@given(instances(max_n=4))
def test_the_cheapest_plan_is_the_cheapest_of_all(instance):
    found = cheapest_plan(instance, 600)
    assert found.is_proven
    assert found.plan.cost == pytest.approx(min(plan.cost for plan in every_plan(instance)), rel=2e-9, abs=0)


def test_the_cheapest_plan_may_keep_two_sites():
    instance = frp.Instance(
        fixed_cost=[1] * 4,
        variable_cost=[1, 1, 9, 9],
        output=[1, 1, 50, 50],
        capacity=[999] * 4,
        transfer=[[1, 1, 1, 1], [1, 1, 1, 1], [0, 1, 1, 1], [1, 0, 1, 1]],
        budget=0,
    )
    assert cheapest_plan(instance, 600).plan.assignment.tolist() == [0, 1, 0, 1]


@pytest.mark.parametrize("family", ["paper", "tight", "regional"])
def test_each_point_is_the_optimum_at_its_budget(family):
    instance = frp.generate(family, 5)
    budgets = [instance.with_budget_ratio(k / 10) for k in range(11)]
    found = frontier(instance, budgets, cheapest_plan(instance, 600), frp.solve)
    plans = every_plan(instance)
    for point in found.points:
        fitting = [(round(p.ofv, 6), -round(p.cost, 6)) for p in plans if p.cost <= point.instance.budget + 1e-6]
        assert point.status == ("optimal" if fitting else "infeasible")
        assert not fitting or (point.plan.ofv, -point.plan.cost) == pytest.approx(max(fitting))
    assert found.keeps_everything
    assert same(found.top.instance.budget, min(p.cost for p in plans if same(p.ofv, instance.output.sum())))


def test_a_heuristics_frontier_never_falls_and_claims_no_proof():
    instance = frp.generate("tight", 6)
    budgets = [instance.with_budget_ratio(k / 10) for k in range(4, 11)]
    found = frontier(instance, budgets, cheapest_plan(instance, 600), lambda i: frp.solve(i, "ga-random", max_evals=5))
    assert {point.status for point in found.points} == {"feasible"}
    assert all(larger.plan.ofv >= smaller.plan.ofv for larger, smaller in itertools.pairwise(found.points))
