import csv
import itertools
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import frp
from benchmarks import classics
from frp.problem.plan import stranded, widest
from frp.solvers.compiled.sites import sites_of
from frp.solvers.neighbourhood.annealing import Annealing
from frp.solvers.neighbourhood.kernels.layout import COST, OFV, OPEN
from frp.solvers.neighbourhood.swapping import swap_from
from frp.solvers.tree.stages import TwoStageSearch
from frp.verify.strategies import instances


@pytest.mark.verify
@given(
    instances(min_n=2) | instances(min_n=40, max_n=90) | instances(min_n=35, max_n=50, with_rules=True),
    st.integers(1, 1000),
)
def test_the_running_totals_equal_the_evaluators_after_any_moves(instance, moves):
    assume(not len(stranded(instance)))
    annealing = Annealing(instance, sites_of(instance), frp.Run(instance), widest(instance))
    annealing.advance(moves)
    layout = annealing._search.layout
    plan = frp.evaluate(instance, layout.target)
    assert plan.x[plan.assignment].all()
    assert instance.allowed[range(instance.n), plan.assignment].all()
    assert sorted(layout.order[: layout.counts[OPEN]]) == np.flatnonzero(plan.x).tolist()
    assert layout.totals[OFV] == pytest.approx(plan.ofv, abs=1e-10 * instance.output.sum())
    dearest = instance.fixed_cost.sum() + instance.variable_cost @ instance.capacity
    assert layout.totals[COST] == pytest.approx(plan.cost, abs=1e-10 * dearest)


@pytest.mark.parametrize("seed", range(5))
def test_the_exact_search_of_y_finds_the_best_plan_for_its_x(seed):
    instance, kept = frp.generate("tight", 9, budget_ratio=0.7, seed=seed), [0, 1, 2]
    plans = (frp.evaluate(instance, [*kept, *y]) for y in itertools.product(kept, repeat=6))
    expected = max((round(plan.ofv, 6), -plan.cost) for plan in plans if plan.feasible)
    search = TwoStageSearch(instance, sites_of(instance), frp.Run(instance), (np.arange(9) < 3).astype(int))
    search.advance(10**6)
    assert (search.best.ofv, -search.best.cost) == pytest.approx(expected)


def test_it_solves_a_knapsack():
    weight = np.random.default_rng(0).integers(1, 1000, 100)
    best = np.zeros(3001)
    for w in weight:
        best[w:] = np.maximum(best[w:], best[:-w] + w + 100)
    profit = weight + 100
    knapsack = frp.Instance(
        fixed_cost=weight, variable_cost=0 * weight, output=profit, capacity=profit, transfer=0, budget=3000
    )
    assert frp.solve(knapsack, "fast", max_evals=300_000).plan.ofv == best[-1]


def test_when_all_output_can_be_kept_it_packs_the_fewest_sites():
    size = np.array([(30 + k, 50 - 2 * k, 20 + k) for k in range(1, 11)]).ravel() * 0.98  # nearly ten full sites
    bins = frp.Instance(
        fixed_cost=[1] * 30, variable_cost=[0] * 30, output=size, capacity=[100] * 30, transfer=1, budget=30
    )
    plan = frp.solve(bins, "fast", max_evals=100_000).plan
    assert (plan.ofv, plan.cost) == (pytest.approx(980), 10)


def test_small_moves_find_a_packing_with_little_to_spare():
    instance = classics.bin_packing(120, 212)
    assert frp.solve(instance, "fast", max_evals=2 * 10**7).plan.cost == np.ceil(instance.output.sum() / 150)


def test_no_single_swap_improves_what_the_swap_search_leaves():
    instance = classics.p_median(100, 4, 0)
    swap_from(instance, sites_of(instance), run := frp.Run(instance), np.arange(100) < 4)
    kept = np.flatnonzero(run.best.x)
    swapped = (np.append(np.delete(kept, k), j) for k in range(4) for j in range(100))
    assert run.best.ofv == pytest.approx(max(instance.transfer[:, sites].max(axis=1).sum() for sites in swapped))


def test_the_committed_baseline_is_of_fast_as_it_is_now():
    """Or the gate would allow for all that was gained since. A processor's rounding may send a run or two elsewhere."""
    with (Path(__file__).parents[1] / "baseline/runs.csv").open() as file:
        stored = [run for run in csv.DictReader(file) if run["solver"] == "fast"]
    plans = [frp.solve(instance, "fast", max_evals=20_000).plan for instance in frp.suite("full-size")]
    differing = [
        run
        for run, plan in zip(stored, plans, strict=True)
        if run["assignment"].split() != [*map(str, plan.assignment)]
    ]
    assert len(differing) <= 2, "Make it again, as tests/baseline/campaign.toml says."
