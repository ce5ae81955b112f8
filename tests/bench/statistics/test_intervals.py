"""The coverage of each interval, by seeded simulation."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from frp.bench.statistics.intervals import band, gap_interval, hit_rate_interval, mean_interval, of_a_gap

TRIALS = 1000
GAPS = {  # how to draw one for each instance, and their mean
    "normal": (lambda rng, k: rng.normal(0.05, 0.01, k), 0.05),
    "exponential": (lambda rng, k: rng.exponential(0.01, k), 0.01),
    "half zero": (lambda rng, k: rng.exponential(0.02, k) * (rng.random(k) < 0.5), 0.01),
}


def runs(values):
    """A row for each instance."""
    return [
        SimpleNamespace(case=SimpleNamespace(instance=k), gap=SimpleNamespace(hit=value, ofv=value))
        for k, row in enumerate(values)
        for value in row
    ]


def coverage(intervals, truth):
    return np.mean([low <= truth <= high for low, high in filter(None, intervals)])


@pytest.mark.parametrize("instances", [3, 6, 15, 40])
def test_the_hit_rates_interval_covers_the_true_rate(instances):
    rng, covered = np.random.default_rng(instances), []
    for rate, likeness in [(0.1, 0.5), (0.3, 2), (0.5, 0.3), (0.5, 2), (0.8, 20)]:
        rates = rng.beta(rate * likeness, (1 - rate) * likeness, (TRIALS, instances, 1))
        hits = rng.random((TRIALS, instances, 6)) < rates
        covered.append(coverage((hit_rate_interval(runs(trial.tolist())) for trial in hits), rate))
    print(f"hit rate, {instances} instances: {min(covered):.1%} to {max(covered):.1%}")
    assert min(covered) >= 0.93
    assert instances < 15 or np.mean(covered) <= 0.98


@pytest.mark.parametrize("instances", [3, 6, 15, 40])
def test_the_intervals_of_a_mean_gap_and_of_a_difference_cover_the_true_mean(instances):
    rng, of_gaps, of_differences = np.random.default_rng(instances), [], []
    for draw, mean in GAPS.values():
        of_gaps.append(coverage((gap_interval(runs(draw(rng, (instances, 1)))) for _ in range(TRIALS)), mean))
        differences = (draw(rng, instances) - draw(rng, instances) / 2 for _ in range(TRIALS))
        of_differences.append(coverage(map(mean_interval, differences), mean / 2))
    for name, covered in (("mean gap", of_gaps), ("difference", of_differences)):
        print(f"{name}, {instances} instances: {min(covered):.1%} to {max(covered):.1%}")
        assert 0.91 <= min(covered) <= max(covered) <= 0.99


def test_instances_that_agree_exactly_give_an_interval_like_those_that_nearly_do():
    def interval(*hits):
        return hit_rate_interval(runs([k < count for k in range(100)] for count in hits))

    assert interval(10, 10, 10) == pytest.approx(interval(9, 10, 11), abs=0.001)
    assert interval(*[10] * 7) == pytest.approx(interval(9, *[10] * 5, 11), abs=0.001)


def test_more_runs_that_only_repeat_their_instance_do_not_narrow_an_interval():
    once, often = (runs([[1] * seeds] * 3 + [[0] * seeds] * 7) for seeds in (1, 50))
    assert hit_rate_interval(once) == pytest.approx((0.1078, 0.6032), abs=1e-4)  # Wilson's for 3 of 10
    assert hit_rate_interval(often) == pytest.approx(hit_rate_interval(once))
    assert gap_interval(often) == pytest.approx(gap_interval(once))


def test_one_instance_gives_no_interval():
    assert (hit_rate_interval(runs([[1, 0, 1]])), gap_interval(runs([[0.1, 0.2]]))) == (None, None)


def test_each_interval_is_that_of_its_formula():
    gaps = [0.04, 0.05, 0.07, 0.08]
    low, high = stats.ttest_1samp(gaps, 0).confidence_interval()
    assert gap_interval(runs([gap] for gap in gaps)) == pytest.approx((low, 0.06 * np.exp((high - 0.06) / 0.06)))
    assert (gap_interval(runs([[0], [0.9]])), gap_interval(runs([[0], [0]]))) == ((0, 1), None)
    assert gap_interval(runs([[0.1] * 3, [0.12]]))[0] == pytest.approx(0.105 - stats.t.ppf(0.975, 1) * 0.0075)
    assert (mean_interval(np.array([0.9, -0.9])), mean_interval(np.array([0.9, 0]))) == ((-1, 1), None)

    def wilson(rate, count):
        square = stats.norm.ppf(0.975) ** 2 / count
        return pytest.approx(sorted(np.roots([1 + square, -2 * rate - square, rate**2])), abs=1e-12)

    assert hit_rate_interval(runs([[0]] * 4)) == wilson(0, 4)
    assert hit_rate_interval(runs([[1] * 5] * 4)) == wilson(1, 4)
    ends = [(hit_rate_interval(runs([[0]] * k))[0], hit_rate_interval(runs([[1]] * k))[1]) for k in range(2, 40)]
    assert set(ends) == {(0, 1)}
    assert hit_rate_interval(runs([[1, 0]] * 9)) == wilson(0.5, 18)
    assert hit_rate_interval(runs([[1] * 3 + [0] * 7, [1] * 5 + [0] * 5])) == wilson(0.4, 2 * 0.49 / 0.27)


def test_a_curves_band_is_its_interval_at_each_point():
    records = runs([[0.1, 0.3], [0.25], [0.3]])
    ends = band(records, lambda own: np.array([np.mean([run.gap.ofv for run in own]), 0]), of_a_gap)
    assert ends.T.tolist() == [pytest.approx(gap_interval(records)), [0, 0]]
    assert band(records[:1], lambda own: np.array([0.1]), of_a_gap).tolist() == [[0.1], [0.1]]
