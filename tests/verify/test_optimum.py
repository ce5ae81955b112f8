"""Properties of the optimum. Solvers that share no arithmetic must agree on it."""

from functools import reduce
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import frp
from frp.bench.gaps import contradiction
from frp.bench.optimum import optimum_of
from frp.problem.instance import COLUMNS
from frp.solvers.tree.kernels.descent import new_descent
from frp.solvers.tree.kernels.search import BRANCHING
from frp.verify.strategies import instances

pytestmark = pytest.mark.verify

ALONE = "branch-and-bound,heuristic=0"  # the plans of `fast` could hide a branch that was wrongly cut
EXACT = st.sampled_from(["cbc", "highs", ALONE])


def optimum(instance, solver):
    result = frp.solve(instance, solver, time_limit=600)
    assert result.status == ("optimal" if result.plan else "infeasible")
    return result.plan and (result.plan.ofv, result.plan.cost)


def equal(figures):
    return figures and pytest.approx(figures, rel=1e-9, abs=0)


@pytest.mark.parametrize("solver", ["cbc", "highs", "branch-and-bound", ALONE])
@settings(max_examples=300)
@given(instance=instances(max_n=7))
def test_each_exact_solver_finds_the_optimum_that_enumeration_finds(instance, solver):
    assert optimum(instance, solver) == equal(optimum(instance, "brute-force"))


@pytest.mark.parametrize("solver", ["brute-force", "cbc", "highs", "branch-and-bound", ALONE])
@settings(max_examples=150)
@given(instance=instances(max_n=5, with_rules=True))
def test_under_rules_each_exact_solver_finds_the_best_of_all_allowed_assignments(instance, solver):
    plans = (frp.evaluate(instance, choice) for choice in product(*map(np.flatnonzero, instance.allowed)))
    best = reduce(lambda best, plan: plan if plan.feasible and plan.better_than(best) else best, plans, None)
    assert optimum(instance, solver) == equal(best and (best.ofv, best.cost))


@settings(max_examples=150)
@given(instances(min_n=6, max_n=8, with_rules=True), st.sampled_from(["auto", ALONE]))
def test_under_rules_the_branch_and_bound_finds_the_optimum_that_enumeration_finds(instance, solver):
    assert optimum(instance, solver) == equal(optimum(instance, "brute-force"))


@pytest.mark.parametrize("solver", ["fast", "ga-ts,time_share=0.05", "ga-sa,enumerate_closed=0,time_share=0.05"])
@settings(max_examples=40)
@given(instance=instances(max_n=20, with_rules=True))
def test_a_heuristic_offers_no_plan_that_breaks_a_rule(instance, solver):
    def offer(run, assignment):
        plan = real_offer(run, assignment)
        assert run._instance is not instance or instance.allowed[range(instance.n), plan.assignment].all()
        return plan

    real_offer = frp.Run.offer
    with patch("frp.Run.offer", offer):
        result = frp.solve(instance, solver, max_evals=2000)
    assert result.plan is None or result.plan.feasible


@settings(max_examples=500)
@given(instances(max_n=8))
def test_branching_on_full_sites_loses_no_plan_whatever_the_budget(instance):
    def as_if_money_were_scarce(*arguments, **keywords):
        return new_descent(*arguments, **keywords)._replace(is_money_scarce=True)

    with (
        patch("frp.solvers.tree.kernels.search.new_descent", as_if_money_were_scarce),
        patch("frp.solvers.tree.stages.TwoStageSearch._search_patterns", lambda _: BRANCHING),
    ):
        assert optimum(instance, ALONE) == equal(optimum(instance, "brute-force"))


@settings(max_examples=60)
@given(instances(min_n=8, max_n=11))
def test_the_branch_and_bound_finds_the_optimum_that_cbc_finds(instance):
    assert optimum(instance, ALONE) == equal(optimum(instance, "cbc"))


@settings(max_examples=300)
@given(instances(max_n=7), st.integers(1, 300), st.sampled_from([0, 1]))
def test_the_bound_of_a_search_cut_short_is_never_below_the_optimum(instance, evaluations, heuristic):
    result = frp.solve(instance, "branch-and-bound", max_evals=evaluations, heuristic=heuristic)
    assert contradiction(result, optimum_of(frp.solve(instance, "brute-force"))) is None


@pytest.mark.parametrize("family", ["paper", "tight", "regional"])
def test_the_three_agree_at_the_largest_size_of_enumeration(family):
    instance = frp.generate(family, 10, budget_ratio=0.6)
    assert optimum(instance, "cbc") == equal(optimum(instance, "highs")) == optimum(instance, "brute-force")


@settings(max_examples=50)
@given(instances(min_n=2, max_n=9), EXACT, st.randoms())
def test_renumbering_the_facilities_changes_nothing(instance, solver, random):
    order = random.sample(range(instance.n), instance.n)
    columns = {column: getattr(instance, column)[order] for column in COLUMNS}
    renumbered = frp.Instance(**columns, transfer=instance.transfer[np.ix_(order, order)], budget=instance.budget)
    assert optimum(renumbered, solver) == equal(optimum(instance, solver))


@settings(max_examples=50)
@given(instances(max_n=9), EXACT, st.sampled_from([1e-9, 1 / 3, 147.31, 1e12]))
def test_rescaling_money_rescales_only_the_cost(instance, solver, rate):
    money = {key: rate * getattr(instance, key) for key in ("fixed_cost", "variable_cost", "budget")}
    rescaled = frp.Instance(**money, output=instance.output, capacity=instance.capacity, transfer=instance.transfer)
    before = optimum(instance, solver)
    assert optimum(rescaled, solver) == equal(before and (before[0], before[1] * rate))


@settings(max_examples=50)
@given(instances(max_n=9), EXACT, st.sampled_from([1e-7, 0.01, 0.3]))
def test_more_budget_never_makes_the_optimum_worse(instance, solver, more):
    richer = instance.with_budget(instance.budget * (1 + more))
    before, after = frp.solve(instance, solver).plan, frp.solve(richer, solver).plan
    assert before is None or not frp.evaluate(richer, before).better_than(after)
