from itertools import product

import numpy as np
import pytest
from scipy import stats

from frp.bench.cases import CaseId
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.bench.statistics import significance
from frp.contract.referee import Allowance

OPTIMUM = Optimum("optimal", 100, 10, "test")


def runs(*cases, budgets=1, seconds=1):
    """Each case is a list of (OFV, cost) or None, against an optimum of (100, 10). An instance has `budgets` cases."""
    return [
        judged(
            Record(CaseId(str(k), "", 3, 99, 1, f"i{k // budgets}"), "", seed, Allowance(1))._replace(
                plan=pair and Score(*pair, ""), seconds=seconds
            ),
            OPTIMUM,
        )
        for k, case in enumerate(cases)
        for seed, pair in enumerate(case)
    ]


def test_any_difference_in_ofv_outranks_any_in_cost():
    first = runs([(100, 90)], [(100, 11)], [(100, 30)], [(100, 20)], [None], [None], [(1, 1)])
    second = runs([(99.9, 1)], [(100, 90)], [(100, 20)], [(100 - 1e-8, 20)], [(0, 5)], [None])
    (test,) = significance.differences({"first": first, "second": second})
    assert test.ranks == [4, 2, -1, 0, -3, 0]


def test_six_wins_out_of_six_are_just_detectable_and_not_after_holms_correction():
    worse, better = runs(*([(90 + k, 10)] for k in range(6))), runs(*[[(100, 10)]] * 6)
    (test,) = significance.differences({"worse": worse, "better": better})
    assert (test.first, test.tally, test.p, test.is_real) == ("better", (6, 0, 0), 2 / 2**6, True)
    assert test.effects[0].mean == pytest.approx(0.075)
    assert test.effects[0].interval == pytest.approx(stats.ttest_1samp(np.arange(5, 11) / 100, 0).confidence_interval())
    three = significance.differences({"worse": worse, "better": better, "twin": better})
    assert [test.p for test in three] == [3 * 2 / 2**6, 3 * 2 / 2**6, 1]
    assert [significance.instances_needed(tests) for tests in (1, 3, 21)] == [6, 7, 10]


def test_six_budgets_of_one_instance_are_one_sample():
    worse, better = runs(*([(60 + k, 10)] for k in range(30)), budgets=6), runs(*[[(100, 10)]] * 30, budgets=6)
    (test,) = significance.differences({"worse": worse, "better": better})
    assert (test.tally, test.p) == ((5, 0, 0), 2 / 2**5)


def test_a_solver_that_overruns_as_a_habit_is_never_called_better():
    worse, late = runs(*([(90 + k, 10)] for k in range(8))), runs(*[[(100, 10)]] * 8, seconds=2)
    (test,) = significance.differences({"worse": worse, "late": late})
    assert (test.is_real, test.is_withheld) == (False, True)


@pytest.mark.parametrize(
    "leads", [[1, 1, 1, 1, -1, 0, 0], [2, 2, -2, 1, 1, 3, 0, 3], [1, -1], [0, 0], [5, 4, 3, -1, 2]]
)
def test_with_ties_and_zeros_p_is_that_of_every_way_to_flip_the_signs(leads):
    ranks = significance.signed_ranks(np.array([(lead, 0.0) for lead in leads]))
    sums = np.array(list(product((1, -1), repeat=len(leads)))) @ ranks
    assert significance.signed_rank_p(ranks) == pytest.approx(np.mean(abs(sums) >= abs(ranks.sum())))


def test_with_many_instances_p_is_scipys():
    leads = np.random.default_rng(0).normal(0.1, 1, 400).round(1)
    ranks = significance.signed_ranks(np.column_stack([leads, 0 * leads]))
    assert significance.signed_rank_p(ranks) == pytest.approx(stats.wilcoxon(leads).pvalue)


def test_holms_correction_keeps_the_order():
    assert significance.holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


@pytest.mark.parametrize(("instances", "solvers"), [(6, 2), (15, 2), (12, 4)])
def test_equal_solvers_raise_at_most_5_percent_false_alarms(instances, solvers):
    """Each solver suits some instances, on all their budgets, and many runs tie. The 1% is the simulation's error."""
    rng, cases = np.random.default_rng(instances), [run.case for run in runs(*[[None]] * (3 * instances), budgets=3)]

    def means():
        gaps = (np.repeat(rng.exponential(1, instances), 3) * rng.integers(0, 3, len(cases))).round() / 100
        return {case: (gap, float(rng.integers(10, 12))) for case, gap in zip(cases, gaps, strict=True)}

    def is_alarm():
        drawn = [means() for _ in range(solvers)]
        tests = [significance.compared("", a, "", b) for k, a in enumerate(drawn) for b in drawn[:k]]
        return any(test.is_real for test in significance.corrected(tests))

    assert 0 < np.mean([is_alarm() for _ in range(1500)]) <= 0.05 + 0.01
