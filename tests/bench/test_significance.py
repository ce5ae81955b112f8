import numpy as np
import pytest
from scipy import stats

from frp.bench import significance
from frp.bench.optimum import Optimum
from frp.bench.outcome import Heading, judged
from frp.bench.record import Record, Score


def runs(*cases):
    """Each case is a list of (OFV, cost), against an optimum of (100, 10)."""
    optimum = Optimum("optimal", 100, 10, "test")
    return [
        judged(Heading(str(k), "", 3, 99, 1), optimum, "", seed, Record("feasible", Score(*pair, ""), None, 1, 1, 1))
        for k, case in enumerate(cases)
        for seed, pair in enumerate(case)
    ]


def test_any_difference_in_ofv_outranks_any_in_cost():
    first = np.array([(100, 90), (100, 1), (100, 30), (100, 20), (0, np.inf), (0, np.inf), (np.nan, np.nan)])
    second = np.array([(99.9, 1), (100, 90), (100, 20), (100 + 1e-8, 20), (0, 5), (0, np.inf), (1, 1)])
    assert significance.signed_ranks(first, second).tolist() == [4, 2, -1, 0, -3, 0]


def test_six_wins_out_of_six_are_just_detectable_and_not_after_holms_correction():
    worse, better = runs(*([(90 + k, 10)] for k in range(6))), runs(*[[(100, 10)]] * 6)
    (test,) = significance.differences({"worse": worse, "better": better})
    assert (test.leader, test.better, test.worse, test.p, test.is_real) == ("better", 6, 0, 2 / 2**6, True)
    three = significance.differences({"worse": worse, "better": better, "twin": better})
    assert [test.p for test in three] == [3 * 2 / 2**6, 3 * 2 / 2**6, 1]


def test_holms_correction_keeps_the_order():
    assert significance.holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_more_runs_that_only_repeat_their_case_do_not_narrow_an_interval():
    once = runs(*[[(100, 10)]] * 3, *[[(90, 10)]] * 7)
    often = runs(*[[(100, 10)] * 50] * 3, *[[(90, 10)] * 50] * 7)
    wilson = stats.binomtest(3, 10).proportion_ci(method="wilson")
    assert significance.hit_rate_interval(once) == pytest.approx(wilson)
    assert significance.hit_rate_interval(often) == pytest.approx(wilson)
    student = stats.ttest_1samp([0] * 3 + [0.1] * 7, 0).confidence_interval()
    assert significance.gap_interval(often) == pytest.approx(student)
