import itertools

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import frp
from benchmarks import classics
from frp.bench.cases import load
from frp.bench.gaps import contradiction, gap
from frp.solvers import auto
from frp.solvers.compiled.jit import OPTIONS
from frp.solvers.compiled.sites import sites_of
from frp.solvers.loading import load_searches
from frp.solvers.tree.kernels import knapsack
from frp.solvers.tree.kernels.knapsack import fill
from frp.solvers.tree.kernels.node import FREE, root
from frp.solvers.tree.stages import TwoStageSearch
from frp.solvers.tree.steps import steps_of
from frp.verify.strategies import instances

FULL_SIZE = load("full-size")


@pytest.mark.verify
@pytest.mark.parametrize("suite", ["full-size", "shapes", "hard"])
def test_auto_proves_every_optimum_of_a_suite(suite):
    results = [(frp.solve(case.instance, max_evals=10**6), case.known) for case in load(suite)]
    assert [cause for result, known in results if known and (cause := contradiction(result, known))] == []
    assert {result.status for result, _ in results} == {"optimal"}


@pytest.mark.verify
@pytest.mark.parametrize("evaluations", [30, 300, 3000])
def test_a_full_size_search_cut_short_has_a_valid_bound(evaluations):
    for case in FULL_SIZE:
        assert not contradiction(
            frp.solve(case.instance, "branch-and-bound", max_evals=evaluations, heuristic=0), case.known
        )


@pytest.mark.verify
@pytest.mark.parametrize("evaluations", [300, 3000, 10**5])
def test_aiming_high_keeps_proofs_and_bounds_true(monkeypatch, evaluations):
    monkeypatch.setattr("frp.solvers.tree.stages.AIM_HIGH_AFTER", 0)
    monkeypatch.setattr("frp.solvers.tree.stages.TwoStageSearch.slice", 50)
    results = [(frp.solve(c.instance, "branch-and-bound", max_evals=evaluations, heuristic=0), c) for c in FULL_SIZE]
    assert [cause for result, case in results if (cause := contradiction(result, case.known))] == []
    assert evaluations < 10**5 or sum(result.status == "optimal" for result, _ in results) >= 70


def test_a_bound_allows_for_the_plans_that_were_discarded_as_under_the_floor(monkeypatch):
    """The open nodes bound only the plans that the search still asks for."""
    monkeypatch.setattr("frp.solvers.tree.kernels.search.open_bounds", lambda path: np.zeros(2))
    instance = frp.generate("tight", 20)
    load_searches()
    search = TwoStageSearch(instance, sites_of(instance), frp.Run(instance))
    search.consider(plan := frp.solve(instance, "fast", max_evals=100).plan)
    search.advance(1)
    assert search.bound >= plan.ofv > 0


def test_a_budget_that_cannot_fill_every_site_gives_a_close_bound_at_once():
    instance = frp.generate("tight", 300, budget_ratio=0.5)
    unit_cost = instance.fixed_cost / instance.capacity + instance.variable_cost
    order = unit_cost.argsort()
    affordable = np.interp(
        instance.budget, (unit_cost * instance.capacity)[order].cumsum(), instance.capacity[order].cumsum()
    )
    assert frp.solve(instance, "branch-and-bound", max_evals=2, heuristic=0).bound <= affordable * (1 + 1e-6)


@pytest.mark.verify
def test_fast_hits_nearly_every_full_size_optimum(stop_at):
    stop_at({case.instance: case.known for case in FULL_SIZE})
    assert sum(gap(frp.solve(case.instance, "fast", max_evals=10**5), case.known).hit for case in FULL_SIZE) >= 80


@pytest.mark.parametrize("family", ["paper", "tight", "regional"])
def test_a_large_instance_gets_a_plan_with_a_certified_gap(family):
    result = frp.solve(frp.generate(family, 150, budget_ratio=0.6), max_evals=1_000_000)
    assert result.plan.ofv >= 0.98 * result.bound


@pytest.mark.parametrize("stalls", ["frp.solvers.tree.stages.TwoStageSearch.advance", "milp.proof.Proof.optimum"])
def test_auto_proves_with_the_milp_or_without_when_the_other_stalls(monkeypatch, stalls):
    instance = frp.generate("tight", 8)
    expected = frp.solve(instance, "brute-force").plan.cost
    monkeypatch.setattr(auto, "MILP_AT_TURNS", (1,))
    monkeypatch.setattr(frp.Run, "seconds", 300.0)
    monkeypatch.setattr("frp.solvers.tree.stages.TwoStageSearch.slice", 1)
    monkeypatch.setattr(stalls, lambda *_: None)
    result = frp.solve(instance, time_limit=600)
    assert (result.status, result.plan.cost) == ("optimal", pytest.approx(expected))


def test_one_branch_for_a_full_site_closes_a_search_that_must_spend_the_last_coin():
    result = frp.solve(frp.generate("tight", 24, budget_ratio=0.5, seed=201), max_evals=10**6)
    assert (result.status, result.plan.ofv) == ("optimal", pytest.approx(2190.1))  # as HiGHS proves


def test_a_huge_round_facility_does_not_hide_the_differences_between_tiny_ones():
    small = frp.generate("tight", 6, budget_ratio=0.6)
    output, capacity = (np.append(1e-9 * values, 1e12) for values in (small.output, small.capacity))
    instance = frp.Instance(
        fixed_cost=np.append(small.fixed_cost, 1e9),
        variable_cost=np.append(1e9 * small.variable_cost, 0),
        output=output,
        capacity=capacity,
        transfer=np.pad(small.transfer, (0, 1)),
        budget=small.budget,
    )
    expected = frp.solve(instance, "brute-force").plan.ofv
    assert frp.solve(instance, "branch-and-bound", heuristic=0).plan.ofv == pytest.approx(expected, rel=1e-9, abs=0)


@numba.njit(**OPTIONS)
def filled(sites, node, sacks, worth, price):
    return fill(sites, node, sacks, 0, worth, price)


@pytest.mark.parametrize("worth", [1.0, 0.0, -0.5])
@pytest.mark.parametrize("n", [7, 40, 60])
def test_a_knapsack_is_exact_when_small_and_a_bound_when_large(worth, n):
    rng = np.random.default_rng(n)
    for seed in range(50):
        sites = sites_of(frp.generate("tight", n, seed=seed))
        node, price = root(sites, 0, 1), rng.uniform(-40 if n < 10 else 1, 90, n)
        node.target[:], node.base[:] = FREE, sites.gain.diagonal()
        room = sites.capacity[0] - node.base[0]
        subsets = (list(s) for size in range(7 if n < 10 else 3) for s in itertools.combinations(range(1, n), size))
        best = max(worth * min(sites.gain[0, s].sum(), room) - price[s].sum() for s in subsets)
        value = filled(sites, node, knapsack.new_knapsacks(n), worth, price)
        assert value == pytest.approx(best) if n < 10 else value >= best - 1e-9


def test_twins_that_must_be_filled_to_the_last_unit_are_searched_once():
    result = frp.solve(frp.generate("chain", 28, budget_ratio=0.5, seed=209), max_evals=30_000)
    assert (result.status, result.plan.ofv) == ("optimal", pytest.approx(3342.05))


@pytest.mark.parametrize("seed", range(3))
def test_the_step_of_the_costs_closes_a_knapsack_of_twins_without_the_dynamic_program(seed):
    instance = frp.generate("like-plants", 42, budget_ratio=0.733, seed=seed)
    result = frp.solve(instance, "branch-and-bound", heuristic=0, max_evals=5000)
    assert (result.status, result.plan.ofv) == ("optimal", frp.solve(instance).plan.ofv)


def test_counting_proves_that_a_packing_has_the_fewest_sites():
    instance = classics.bin_packing(120, 200)
    result = frp.solve(instance, max_evals=10**6)
    assert (result.status, result.plan.cost) == ("optimal", np.ceil(instance.output.sum() / 150))


@pytest.mark.parametrize("instance", [classics.p_median(100, 10, 0), classics.capacitated_median(50, 0)], ids=str)
def test_a_median_problem_is_proven(instance):
    assert frp.solve(instance, max_evals=10**7).status == "optimal"


@given(instances(max_n=5), st.floats(0, 1))
def test_no_plan_lies_between_a_limit_and_its_step(instance, share):
    plans = [
        frp.evaluate(instance, a)
        for a in itertools.product(range(instance.n), repeat=instance.n)
        if all(a[j] == j for j in a)
    ]
    for step, values in zip(steps_of(sites_of(instance)), np.array([(p.ofv, p.cost) for p in plans]).T, strict=True):
        for limit in (share * values.max(), values[int(share * (len(values) - 1))]):
            assert not any((step.down_from(limit) < values) & (values <= limit))
            assert not any((limit <= values) & (values < step.up_from(limit)))


@pytest.mark.parametrize("capacity", [1e17, 1e19, 1e100])
def test_a_capacity_that_stands_for_no_limit_swallows_no_plan(capacity):
    for seed in range(15):
        made = frp.generate("flat", 8, budget_ratio=0.7, seed=seed)
        instance = made.replace(capacity=np.where(np.arange(8) % 2, made.capacity, capacity))
        expected = frp.solve(instance, "brute-force").plan.ofv
        assert frp.solve(instance, "branch-and-bound", heuristic=0).plan.ofv == pytest.approx(expected, rel=1e-9)
