"""Parts of the search that small instances seldom reach, made to act at every node."""

from contextlib import ExitStack
from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import frp
from benchmarks import devices, edge
from benchmarks.firms import KINDS, firm
from frp.bench.gaps import contradiction
from frp.bench.optimum import optimum_of
from frp.planning.cheapest import cheapest_plan
from frp.problem.instance import with_enough
from frp.problem.numbers import at_most
from frp.solvers.tree.kernels.search import BRANCHING
from frp.verify.strategies import instances


def by_amounts_alone(instance):
    with ExitStack() as stack:
        stack.enter_context(patch("frp.solvers.tree.finishing.AmountsTest.is_due", True))
        stack.enter_context(patch("frp.solvers.tree.stages.TwoStageSearch._search_patterns", lambda _: BRANCHING))
        return frp.solve(instance, "branch-and-bound", heuristic=0, max_evals=10**6)


def assert_agree(result, truth):
    assert result.status == truth.status
    assert contradiction(result, optimum_of(truth)) is None


@pytest.mark.verify
@settings(max_examples=300)
@given(instances(max_n=8, with_rules=True))
def test_the_test_of_amounts_loses_no_plan(instance):
    assert_agree(by_amounts_alone(instance), frp.solve(instance, "brute-force"))


@pytest.mark.verify
@pytest.mark.parametrize("kind", KINDS)
def test_nor_does_it_where_many_plants_are_equally_good_value(kind):
    for ratio, seed in product((0.85, 0.7, 0.55, 0.4), range(3)):
        instance = firm(kind, 14, ratio, seed)
        with patch("frp.solvers.tree.finishing.AmountsTest.is_due", False):
            truth = frp.solve(instance, "branch-and-bound", max_evals=10**7)
        assert_agree(by_amounts_alone(instance), truth)


@pytest.mark.parametrize("solver", ["branch-and-bound", "highs", "cbc"])
@settings(max_examples=40)
@given(instances(max_n=6, with_rules=True), st.sampled_from([0, 0.5, 0.8, 1]))
def test_output_beyond_enough_counts_for_nothing(solver, instance, share):
    case = with_enough(instance, share * instance.output.sum())
    assert_agree(frp.solve(case, solver, time_limit=600), frp.solve(case, "brute-force"))


@pytest.mark.parametrize("family", ["paper", "tight", "regional"])
def test_a_share_to_keep_takes_two_solves_and_costs_what_lower_and_lower_budgets_give(family):
    instance = frp.generate(family, 12)
    at_once = frp.cheapest(instance, 0.8, solver="branch-and-bound", max_evals=10**6)
    with patch("frp.api.solving.is_built_in", lambda _: False):
        by_budgets = frp.cheapest(instance, 0.8, solver="branch-and-bound", max_evals=10**6)
    assert (at_once.status, at_once.plan.ofv, at_once.plan.cost) == (
        "optimal",
        pytest.approx(by_budgets.plan.ofv),
        pytest.approx(by_budgets.plan.cost),
    )
    with patch("frp.api.solving.perform", wraps=frp.api.solving.perform) as perform:
        frp.cheapest(instance, 0.8)
    assert perform.call_count == 2


@pytest.mark.parametrize("evaluations", [1000, 3000])
def test_a_bound_on_the_cost_is_true(evaluations):
    cases = [frp.generate("paper", 28, budget_ratio=0.9, seed=seed) for seed in range(8)]
    pairs = [(frp.solve(c, "branch-and-bound", max_evals=evaluations, heuristic=0), frp.solve(c)) for c in cases]
    bounds = [(cut.cost_bound, whole.plan.cost) for cut, whole in pairs if cut.cost_bound]
    assert bounds
    assert all(at_most(bound, cost) for bound, cost in bounds)


@pytest.mark.parametrize("instance", [edge.warehouses(16, 50, 0), edge.with_few_moves("tight", 28, 0)], ids=str)
def test_a_budget_at_the_cost_of_the_cheapest_plan(instance):
    case = instance.with_budget(cheapest_plan(instance, 600).plan.cost)
    assert frp.solve(case, "fast", max_evals=10**6).plan
    assert frp.solve(case, max_evals=10**6).status == "optimal"


@pytest.mark.parametrize("device", devices.DEVICES)
def test_the_benchmark_finds_each_device_in_the_source(device):
    name, text, _ = devices.DEVICES[device]
    assert (devices.ROOT / "frp/solvers/tree" / name).read_text().count(text) == 1
