"""The greedy plan, and the dynamic program for instances whose moves add nothing."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import frp
from benchmarks import classics
from frp.problem.plan import stranded
from frp.solvers.compiled.sites import sites_of
from frp.solvers.greedy import greedy
from frp.solvers.selection import best_selection
from frp.verify.strategies import instances


@given(instances() | instances(with_rules=True), st.sampled_from([None, 1, 20]))
def test_the_greedy_plan_keeps_every_rule_but_perhaps_the_budget(instance, evaluations):
    assume(not len(stranded(instance)))
    plan = greedy(instance, sites_of(instance), frp.Run(instance, max_evals=evaluations))
    assert all(text.startswith("eq. 2") for text in plan.violations)


@pytest.mark.parametrize("kind", [1, 2, 3])
def test_on_a_knapsack_greedy_is_no_worse_than_sorting_by_ratio_and_the_program_is_exact(kind):
    instance = classics.knapsack(300, kind, 0)
    weight, profit, money, by_ratio = instance.fixed_cost.astype(int), instance.output, instance.budget, 0
    best = np.zeros(int(money) + 1)
    for i in np.argsort(weight / profit, kind="stable"):
        best[weight[i] :] = np.maximum(best[weight[i] :], best[: -weight[i]] + profit[i])
        if weight[i] <= money:
            money, by_ratio = money - weight[i], by_ratio + profit[i]
    assert greedy(instance, sites_of(instance), frp.Run(instance)).ofv >= by_ratio
    plan = best_selection(instance, sites_of(instance), frp.Run(instance))
    assert (plan.ofv, plan.cost) == (best[-1], best.argmax())


@given(instances(max_n=7))
def test_the_program_finds_the_optimum_that_enumeration_finds(instance):
    instance = instance.replace(transfer=0)
    plan, expected = (
        best_selection(instance, sites_of(instance), frp.Run(instance)),
        frp.solve(instance, "brute-force").plan,
    )
    assert plan or not (expected and expected.ofv)
    assert not plan or (plan.ofv, plan.cost) == pytest.approx((expected.ofv, expected.cost), rel=1e-9, abs=0)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_milp_that_gets_nowhere_still_has_a_good_plan(monkeypatch, solver):
    monkeypatch.setattr("milp.proof.Proof.optimum", lambda *_: None)
    instance = frp.generate("tight", 40, budget_ratio=0.7)
    assert frp.solve(instance, solver).plan.ofv > 0.9 * instance.output.sum()
