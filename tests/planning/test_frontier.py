import itertools

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import frp
from frp.planning.cheapest import cheapest_keeping, cheapest_plan
from frp.planning.conflict import conflicts
from frp.planning.frontier import frontier
from frp.planning.why import reason
from frp.problem.numbers import at_most, same
from frp.verify.strategies import instances


def every_plan(instance):
    plans = (frp.evaluate(instance, a) for a in itertools.product(range(instance.n), repeat=instance.n))
    return [
        plan
        for plan in plans
        if plan.x[plan.assignment].all() and instance.allowed[range(instance.n), plan.assignment].all()
    ]


@settings(max_examples=100)
@given(instances(max_n=4) | instances(max_n=4, with_rules=True))
def test_the_cheapest_plan_is_the_cheapest_of_all(instance):
    assume(every_plan(instance))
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


def timed(instance, seconds):
    return frp.solve(instance, time_limit=seconds)


@settings(max_examples=100)
@given(instances(max_n=4, with_rules=True), st.sampled_from([0, 0.5, 0.8, 0.95, 1]))
def test_the_least_that_keeps_a_share_is_the_least_of_all(instance, share):
    *_, goal = cheapest_keeping(instance, share, timed, 600)
    costs = [plan.cost for plan in every_plan(instance) if at_most(share * instance.output.sum(), plan.ofv)]
    assert goal.status == ("optimal" if costs else "infeasible")
    assert not costs or goal.plan.cost == pytest.approx(min(costs), rel=2e-9, abs=0)


def test_a_heuristic_proves_nothing_about_a_share():
    *_, goal = cheapest_keeping(frp.generate("tight", 9), 0.9, lambda i, _: frp.solve(i, "fast", max_evals=500), None)
    assert goal.status == "feasible"
    assert goal.plan.ofv >= 0.9 * goal.instance.output.sum()


@settings(max_examples=60)
@given(instances(min_n=2, max_n=4, with_rules=True), st.integers(0, 1))
def test_a_reason_compares_the_optimum_with_the_best_that_decides_otherwise(instance, i):
    result = frp.solve(instance)
    assume(result.plan and not (instance.rules.must_close[i] or instance.rules.must_stay_open[i]))
    others = [plan for plan in every_plan(instance) if plan.feasible and plan.x[i] != result.plan.x[i]]
    found = reason(result, i, frp.solve)
    assert found.is_proven
    assert (found.other.plan is None) == (not others)
    assert not any(plan.better_than(found.other.plan) for plan in others)
    assert found.is_tie == any(not result.plan.better_than(plan) for plan in others)


def test_a_reason_from_a_heuristic_is_not_proven(plants):
    assert not reason(frp.solve(plants), 0, lambda case: frp.solve(case, "fast", max_evals=99)).is_proven
    assert not reason(frp.solve(plants, "fast", max_evals=99), 0, frp.solve).is_proven


def test_only_the_rules_that_leave_no_plan_are_blamed(plants):
    instance = plants.with_budget(3500).with_decisions(keep=["East", "South"], close=["North"])
    (blamed,) = conflicts(instance, 600)
    assert (blamed.rules.must_stay_open.tolist(), blamed.rules.must_close.any()) == ([0, 0, 1], False)
    assert conflicts(instance.with_budget(100), 600) == []
