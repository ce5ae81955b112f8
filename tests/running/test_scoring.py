"""From what a solver did to what a user is told."""

import numpy as np
import pytest

import frp
from frp.running.lookup.catalogue import EXACT, FUNCTION
from frp.running.observation import Job, Mishap, Observation
from frp.running.scoring import accepted, at_the_limit, failure_of, result_of

POOR, GOOD, BEST, DEAR = map(np.array, ([1, 1, 1], [0, 1, 0], [2, 2, 2], [0, 1, 2]))  # 150, 288 and 296 units


@pytest.fixture
def job(plants):
    return Job(plants, seed=3)


@pytest.mark.parametrize(
    ("seen", "status", "ofv", "bound"),
    [
        ({"returned": BEST, "claim": "optimal", "bound": 300}, "optimal", 296, 296),
        ({"returned": BEST, "best": BEST, "claim": "optimal"}, "optimal", 296, 296),
        ({"returned": GOOD, "best": BEST, "claim": "optimal"}, "feasible", 296, None),
        ({"best": BEST, "claim": "optimal"}, "feasible", 296, None),
        ({"claim": "optimal"}, "unknown", None, None),
        ({"returned": BEST, "best": GOOD, "bound": 300}, "feasible", 296, 300),
        ({"returned": BEST, "bound": 290}, "feasible", 296, 296),
        ({"claim": "infeasible", "bound": 300}, "infeasible", None, None),
        ({"best": POOR, "claim": "infeasible"}, "feasible", 150, None),
        ({"bound": 300}, "unknown", None, 300),
    ],
)
def test_a_claim_counts_only_for_the_plan_it_was_made_of_and_from_an_exact_solver(job, seen, status, ofv, bound):
    exact, other = (result_of(job, Observation("s", abilities, **seen)) for abilities in (EXACT, FUNCTION))
    assert (exact.status, exact.plan and exact.plan.ofv, exact.bound) == (status, ofv, bound)
    assert (other.status, other.bound) == ("feasible" if ofv else "unknown", None)


@pytest.mark.parametrize(
    ("seen", "cost_bound"),
    [
        ({"returned": BEST, "claim": "optimal", "cost_bound": 3000}, 3864),
        ({"returned": BEST, "bound": 296, "cost_bound": 3000}, 3000),
        ({"returned": BEST, "bound": 296, "cost_bound": 4000}, 3864),
        ({"returned": BEST, "bound": 296}, None),
        ({"returned": BEST, "cost_bound": 3000}, None),
        ({"returned": GOOD, "bound": 296, "cost_bound": 3000}, None),
        ({"bound": 296, "cost_bound": 3000}, None),
    ],
)
def test_a_bound_on_the_cost_counts_only_for_a_plan_whose_output_is_proven(job, seen, cost_bound):
    exact, other = (result_of(job, Observation("s", abilities, **seen)) for abilities in (EXACT, FUNCTION))
    assert (exact.cost_bound, other.cost_bound) == (cost_bound, None)


def test_the_time_to_the_best_plan_is_that_of_the_last_step(job):
    trace = [(0.1, 1, 150, 2200), (0.2, 2, 288, 4480), (0.3, 5, 296, 3864)]
    result = result_of(job, Observation("s", returned=BEST, trace=trace, plans=[POOR, GOOD]))
    assert (result.seconds_to_best, [step.ofv for step in result.trace], result.seed) == (0.3, [150, 288], 3)


@pytest.mark.parametrize(
    ("seen", "error", "message"),
    [
        ({"mishap": Mishap("refused", "too large")}, frp.InputError, "too large"),
        ({"mishap": Mishap("raised", "crashed", error=KeyError()), "returned": BEST}, frp.SolverError, "crashed"),
        ({"returned": DEAR, "best": BEST}, frp.SolverError, "breaks a rule. eq. 2: .* of 4,544.$"),
    ],
)
def test_a_run_that_went_wrong_has_no_result(job, seen, error, message):
    with pytest.raises(error, match=message) as caught:
        accepted(job, Observation("s", **seen))
    assert isinstance(caught.value.__cause__, KeyError) == (message == "crashed")


def test_a_solver_that_ignores_a_rule_is_told_where_to_find_it(plants):
    failure = failure_of(Job(plants.with_budget(1).with_decisions(keep=["North"])), Observation("s", returned=BEST))
    assert failure.endswith("North closes, though it must stay open. A solver finds the rules in instance.allowed.")


@pytest.mark.parametrize(
    ("in_limits", "status", "ofv"), [(BEST, "optimal", 296), (POOR, "feasible", 150), (None, "unknown", None)]
)
def test_a_comparison_credits_neither_a_late_plan_nor_its_proof(job, in_limits, status, ofv):
    seen = Observation("s", EXACT, returned=BEST, best=BEST, claim="optimal", best_in_limits=in_limits)
    result = result_of(job, at_the_limit(job, seen))
    assert (result.status, result.plan and result.plan.ofv) == (status, ofv)
