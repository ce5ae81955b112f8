import math
from itertools import combinations

import numpy as np
import pytest

from frp.bench.campaign.configuration import Configuration
from frp.bench.campaign.sweeps import axes
from frp.bench.cases import CaseId
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.bench.statistics import anytime
from frp.bench.statistics.anytime import Effort
from frp.bench.statistics.ranks import alike, mean_ranks
from frp.bench.statistics.signed_ranks import Lead
from frp.bench.statistics.significance import Difference
from frp.contract.referee import Allowance

CASE, BEST = CaseId("", "", 3, 2000.0, 0.5), Optimum("optimal", 100.0, 1000.0, "cbc")


def run(*trace):
    """Of 1 s and 100 evaluations."""
    record = Record(CASE, "", 0, Allowance(1.0, 100), status="feasible", seconds=1.0, evaluations=100, trace=trace)
    if not trace:
        return judged(record.failed("crash"), BEST)
    return judged(record._replace(plan=Score(*trace[-1][2:], ""), seconds_to_best=trace[-1][0]), BEST)


HIT = run((0.1, 5, 50.0, 500.0), (0.3, 10, 100.0, 1200.0), (0.6, 50, 100.0, 1000.0))
MISS = run((0.2, 20, 80.0, 900.0))


@pytest.mark.parametrize(
    ("target", "efforts"), [(None, [50, math.inf]), (0.0, [10, math.inf]), (0.2, [10, 20]), (0.5, [5, 20])]
)
def test_the_effort_to_a_target_is_that_of_the_first_plan_that_meets_it(target, efforts):
    assert [anytime.effort_to(own, target, Effort.EVALUATIONS) for own in (HIT, MISS, run())] == [*efforts, math.inf]


def test_the_curve_of_gaps_follows_each_runs_trace():
    curve = anytime.mean_gaps([HIT, MISS, run()], np.array([0.01, 0.15, 1]), Effort.SECONDS)
    assert curve == pytest.approx([1, 2.5 / 3, 1.2 / 3])


@pytest.mark.parametrize(("effort", "areas"), [(Effort.SECONDS, [0.2, 0.36]), (Effort.EVALUATIONS, [0.075, 0.36])])
def test_the_primal_integral_is_the_area_under_the_gap(effort, areas):
    found = anytime.primal_integrals({"hit": [HIT], "miss": [MISS], "crash": [run()]}, effort)
    assert np.ravel([*found.values()]) == pytest.approx([*areas, 1])


def test_a_profile_counts_the_cases_that_no_solver_finishes():
    ratios = anytime.performance_ratios(
        {"A": {1: [2, 2, math.inf], 2: [math.inf], 3: [math.inf]}, "B": {1: [6, 6, 1], 2: [5], 3: [math.inf]}}
    )
    assert [own.tolist() for own in ratios.values()] == [[1, math.inf, math.inf], [3, 1, math.inf]]


def test_mean_ranks_share_ties():
    signs = {"AB": [1, 0], "AC": [1, 1], "BC": [-1, 1]}  # the orders are A C B, and then A = B before C
    tests = [Difference(*pair, {k: Lead(sign, 0) for k, sign in enumerate(own)}) for pair, own in signs.items()]
    assert mean_ranks("CBA", tests) == {"A": 1.25, "B": 2.25, "C": 2.5}


def test_two_solvers_share_a_bar_just_when_no_test_tells_them_apart():
    rng, pairs = np.random.default_rng(0), list(combinations("ABCDEF", 2))
    for _ in range(50):
        tests = [Difference(*pair, dict.fromkeys(range(rng.choice([8, 2])), Lead(0.1, 0))) for pair in pairs]
        joined = {pair for members in alike("ABCDEF", tests) for pair in combinations(members, 2)}
        assert joined == {(test.first, test.second) for test in tests if test.p > 0.05}


def test_a_sweep_of_one_parameter_at_a_time_mixes_no_other_in():
    settings = {"base": {}, "a9": {"a": 9}, "a0": {"a": 0}, "b7": {"b": 7}}
    found = axes([Configuration(key, key, "mine", values, False, {"a": 1, "b": 2}) for key, values in settings.items()])
    assert [axis[1:] for axis in found] == [
        ("a", [0, 1, 9], [["a0"], ["base"], ["a9"]]),
        ("b", [2, 7], [["base"], ["b7"]]),
    ]
