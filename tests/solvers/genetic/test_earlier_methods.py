import numpy as np
import pytest

import frp
from frp.solvers.genetic import inner_ga, local_search, random_search

INSTANCE = frp.generate("tight", 14, budget_ratio=1)
IS_OPEN = np.arange(14) < 7


@pytest.mark.parametrize("solver", ["sequential", "ga-random", "ga-ga", "ga-hls"])
def test_each_comes_close_on_a_small_instance(solver):
    instance = frp.generate("regional", 7)
    optimum = frp.solve(instance, "brute-force").plan
    assert frp.solve(instance, solver, max_evals=5000).plan.ofv >= 0.98 * optimum.ofv


def retargeted(plan):
    for i in np.flatnonzero(plan.x == 0):
        for j in np.flatnonzero(plan.x):
            yield frp.evaluate(plan.instance, np.where(np.arange(14) == i, j, plan.assignment))


def test_sequential_improvement_ends_where_no_change_helps():
    plan = frp.solve(INSTANCE.with_budget_ratio(0.7), "sequential", max_evals=10**6).plan
    assert not any(other.better_than(plan) for other in retargeted(plan))


def test_the_local_search_ends_where_no_move_helps():
    plan = local_search.search(INSTANCE, IS_OPEN, frp.Run(INSTANCE, max_evals=10**6))
    assert not any(other.better_than(plan) for other in retargeted(plan))


def test_few_y_are_enumerated_once_each():
    random_search.search(INSTANCE, np.arange(14) < 12, run := frp.Run(INSTANCE, max_evals=10**6))
    assert run.evaluations == 12**2


def test_the_inner_ga_beats_random_search():
    bred = inner_ga.search(INSTANCE, IS_OPEN, frp.Run(INSTANCE, max_evals=1000))
    assert bred.better_than(random_search.search(INSTANCE, IS_OPEN, frp.Run(INSTANCE, max_evals=1000)))
