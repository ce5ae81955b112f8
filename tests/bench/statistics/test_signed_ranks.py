import math
from itertools import product

import numpy as np
import pytest
from scipy import stats

from frp.bench.statistics.signed_ranks import Lead, SignedRanks, lead, mean_lead


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ((0.1, 90), (0.3, 10), (0.2, 0)),
        ((0.1, 80), (0.1, 100), (0, 0.2)),
        ((0.1, 100), (0.1 + 5e-10, 80), (0, -0.2)),
        ((0, 10), (1e-9, 10), (0, 0)),
        ((0, 10), (2.0014e-9, 10), (2.001e-9, 0)),
        ((0, 0), (0, 0), (0, 0)),
        ((1, math.inf), (1, math.inf), (0, 0)),
        ((1, math.inf), (1, 5), (0, -1)),
    ],
)
def test_a_lead_is_in_cost_only_where_the_outputs_tie(ours, theirs, expected):
    assert lead(ours, theirs) == expected


def test_any_lead_in_output_outweighs_any_in_cost_and_each_is_found_again_from_its_size():
    assert Lead(1e-12, 0).size > Lead(0, 1).size > Lead(0, 1e-9).size > 0
    for one in (Lead(-1e-12, 0), Lead(0, 1), Lead(0, -0.5)):
        assert Lead.of_size(one.size) == one


def test_the_mean_lead_in_cost_is_over_the_ties():
    assert mean_lead([Lead(0.3, 0), Lead(0, 0.1), Lead(0, 0.3)]) == (0.1, 0.2)
    assert mean_lead([Lead(0.3, 0), Lead(-0.3, 0)]) == (0, 0)


@pytest.mark.parametrize(
    "sizes", [[1, 1, 1, 1, -1, 0, 0], [2, 2, -2, 1, 1, 3, 0, 3], [1, -1], [0], [-5, -4, -3, 1, -2]]
)
def test_with_ties_and_zeros_p_is_that_of_every_way_to_flip_the_signs(sizes):
    unequal = np.array([size for size in sizes if size])
    signed, test = np.sign(unequal) * stats.rankdata(abs(unequal)), SignedRanks(sizes)
    sums = np.array([np.dot(signs, signed) for signs in product((1, -1), repeat=len(signed))])
    assert test.p == pytest.approx(np.mean(abs(sums) >= abs(signed.sum())))
    assert test.p_of_being_behind == pytest.approx(np.mean(sums <= signed.sum()))
    assert test.is_behind == (signed.sum() < 0)


@pytest.mark.parametrize(("count", "method"), [(200, "exact"), (201, "approx")])
def test_with_many_instances_p_is_scipys(count, method):
    sizes = np.random.default_rng(0).normal(0.1, 1, count)
    assert SignedRanks(list(sizes)).p == pytest.approx(stats.wilcoxon(sizes, method=method).pvalue)


def test_the_interval_holds_the_shifts_that_the_test_does_not_reject():
    rng = np.random.default_rng(0)
    for count, level in product((8, 9, 12, 20), (0.05, 0.01, 1 / 64, 0.9)):
        sizes = rng.normal(1, 1, count)
        estimate, (low, high) = SignedRanks(list(sizes)).estimate(level)
        assert estimate == np.median([(a + b) / 2 for k, a in enumerate(sizes) for b in sizes[k:]])
        shifts = (low - 1e-9, low + 1e-9, high - 1e-9, high + 1e-9)
        assert [SignedRanks(list(sizes - shift)).p < level for shift in shifts] == [True, False, False, True]


def test_the_interval_leaves_out_zero_just_when_p_is_below_the_level_however_the_leads_tie():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(600):
        sizes = rng.choice([1, -1]) * rng.integers(-1, 3, rng.integers(1, 16))
        test = SignedRanks(sizes.tolist())
        low, high = test.estimate(0.05)[1] or (-math.inf, math.inf)
        assert (low > 0 or high < 0) == (test.p < 0.05)
        seen |= {end for end in (low, high) if 0 < abs(end) < 0.5}
    assert sorted(Lead.of_size(end).cost for end in seen) == pytest.approx([-1e-9, 1e-9])
    assert SignedRanks([0]).estimate(0.05) == (0, None)


def test_an_interval_ends_where_the_last_sum_of_shared_ranks_is_significant():
    assert SignedRanks([1, 1, 2, 3, 5, 8]).estimate(4 / 64)[1] == (1, 6.5)
    assert SignedRanks([1, 2, 5, 5, 9]).estimate(9 / 32)[1] == (3, 5.5)
    at_the_level = SignedRanks([-1, 1, 2, 3, 4, 5])
    assert at_the_level.estimate(at_the_level.p)[1][0] <= 0
