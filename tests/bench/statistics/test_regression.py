import numpy as np
import pytest
from scipy import stats

from frp.bench.statistics import regression
from frp.bench.statistics.regression import Regression
from frp.bench.statistics.single_case import OnACase
from frp.contract.referee import Allowance

BEST, POOR = (100, 10), (90, 10)


def spread(low, count, step=0.01):
    return [(low + step * k, 10) for k in range(count)]


@pytest.mark.parametrize(
    ("ours", "theirs", "worse", "doubts"),
    [  # the doubts are with a baseline that can be run, and with one that is stored. The level is 1 / 252
        ([POOR] * 3, [BEST] * 3, False, (True, True)),
        ([POOR] * 5, [BEST] * 5, True, (False, False)),
        ([POOR] * 5, [BEST] * 4, False, (True, True)),
        ([POOR] * 4 + [BEST], [BEST] * 5, False, (False, False)),
        ([POOR, BEST], [BEST] * 2, False, (False, False)),
        ([POOR] * 2, [BEST, POOR], False, (False, False)),
        ([POOR] * 19 + [BEST], spread(99, 20), True, (False, False)),
        (spread(90, 50), spread(95, 50), True, (False, False)),
        ([BEST] * 5, [POOR] * 5, False, (False, False)),
        ([(99, 10)] * 5, [BEST] * 5, False, (False, False)),
        ([(99, 10)] * 3, [BEST] * 3, False, (False, False)),
        ([(98.9, 10)] * 5, [BEST] * 5, True, (False, False)),
        ([(100, 10.1)] * 5, [BEST] * 5, False, (False, False)),
        ([(100, 10.2)] * 5, [BEST] * 5, True, (False, False)),
        ([None, BEST, BEST], [BEST] * 3, False, (True, False)),
        ([None, BEST, BEST], [None, BEST, BEST], False, (False, False)),
        ([None, BEST, BEST], [(1, 1)] * 3, False, (False, False)),
        ([None] * 7 + [BEST] * 33, [BEST] * 40, False, (False, False)),
        ([None] * 8 + [BEST] * 32, [BEST] * 40, True, (False, False)),
        ([None] * 9 + [BEST] * 31, [BEST] * 39 + [None], False, (False, False)),
        ([POOR] * 39, [BEST], False, (True, True)),
        ([POOR] * 40, [BEST], True, (False, False)),
        ([(99.5, 10)] * 40, [BEST], False, (False, False)),
        ([(80, 10)] + [POOR] * 39, [BEST], False, (False, False)),
        ([(81, 10)] + [POOR] * 39, [BEST], True, (False, False)),
        ([(80, 10), POOR], [BEST], False, (True, False)),
        ([(80, 10), POOR], [BEST] * 2, False, (True, True)),
    ],
)
def test_a_single_case(runs, ours, theirs, worse, doubts):
    one = OnACase(runs(ours), runs(theirs), 1 / 252, 0.01)
    assert one.is_worse == worse
    assert tuple(one.is_in_doubt(is_stored=is_stored) for is_stored in (False, True)) == doubts


@pytest.mark.parametrize(("ours", "theirs", "method"), [(40, 41, "exact"), (41, 40, "exact"), (41, 41, "asymptotic")])
def test_a_case_is_worse_just_at_the_level_of_its_rank_sum(runs, ours, theirs, method):
    first, second = spread(50.1, ours, 1), spread(55, theirs, 1)
    p = stats.mannwhitneyu(*([-ofv for ofv, _ in x] for x in (first, second)), True, "greater", method=method).pvalue
    assert [OnACase(runs(first), runs(second), level, 0).is_worse for level in (p, p * (1 - 1e-9))] == [True, False]


def test_a_case_has_lost_its_plan_just_at_the_level_of_fishers_test(runs):
    def is_worse(ours, level):
        return OnACase(runs(ours), runs([POOR] * 4), level, 0).is_worse

    assert [is_worse([None, None, BEST, BEST], level) for level in (6 / 28, 0.21)] == [True, False]
    assert not is_worse([(1, 1), BEST, BEST, BEST], 0.5)


def test_rounding_noise_makes_no_run_worse(runs):
    for noisy in ((100 - 1e-11, 10), (100, 10 + 1e-11)):
        one = OnACase(runs([noisy] * 3 + [POOR] * 2), runs([BEST] * 5), 1 / 250, 0.01)
        assert not one.is_worse


def test_the_false_alarms_are_shared_among_the_tests_the_solvers_and_the_cases(runs):
    def test(pairs, **options):
        return Regression(runs(*[[(99.5, 10)]] * pairs), runs(*[[BEST]] * pairs), 1, **options)

    assert [test(pairs, is_stored=True).has_failed for pairs in (5, 6)] == [False, True]
    assert [test(pairs, is_stored=True, solvers=2).has_failed for pairs in (6, 7)] == [False, True]
    assert [test(pairs).has_failed for pairs in (7, 8)] == [False, True]
    assert (test(5, solvers=2).cases[0].level, test(5).clear_loss, test(5, tolerance=0).clear_loss) == (0.001, 0.01, 0)


@pytest.mark.parametrize(
    ("cases", "seeds", "their_seeds", "options", "wants"),
    [
        (2, 1, 1, {}, True),
        (1, 1, 1, {}, False),
        (2, 1, 1, {"solvers": 2}, False),
        (2, 1, 1, {"tolerance": 0.005}, False),
        (2, 1, 1, {"is_stored": True}, False),
        (2, 2, 2, {"is_stored": True}, True),
        (2, 1, 1, {"solvers": 1.75}, True),
        (37, 1, 1, {}, True),
        (38, 1, 1, {}, False),
    ],
)
def test_more_seeds_are_wanted_where_they_are_few_and_could_show_a_loss(
    runs, cases, seeds, their_seeds, options, wants
):
    ours, theirs = runs(*[[(99.5, 10)] * seeds] * cases), runs(*[[BEST] * their_seeds] * cases)
    assert Regression(ours, theirs, seeds, **options).wants_more_seeds == wants


def test_the_test_by_seeds_is_students_on_their_ranks_and_is_made_once_they_are_all_there(runs):
    def test(ours, theirs, seeds=2, **options):
        return Regression(runs([(k, 10) for k in ours]), runs([(k, 10) for k in theirs]), seeds, True, **options)

    low, high = [99.1, 99.2, 99.3, 99.4, 99.5, 99.6, 99.7, 99.85], [99.8, 99.9, 100]
    expected = stats.ttest_ind([11, 10, 9, 8, 7, 6, 5, 3], [4, 2, 1], alternative="greater").pvalue
    assert (test(low, high).p, test(low, high).has_failed) == (pytest.approx(expected), True)
    assert not any(one.has_failed for one in (test(low[:7], high), test(low, high, solvers=4), test(high, low, 1)))
    assert not test(low, high).wants_more_seeds
    constant = [test([ours] * 8, [99.5] * 3).p_by_seeds for ours in (99.4, 99.5, 99.6)]
    assert constant == [1 / 165, 1, 1]


@pytest.mark.parametrize("outputs", [[99, 98.5, 100], [99, 100]])
def test_pairs_that_are_lucky_together_count_for_less(runs, outputs):
    ours = runs(*([(ofv - k / 100, 10) for ofv in outputs] for k in range(20)))
    test = Regression(ours, runs(*[[(99.5, 10)] * len(outputs)] * 20), len(outputs))
    leads = np.array([one.ofv for one in test.leads.values()])
    sums = (np.sign(leads) * stats.rankdata(abs(leads))).reshape(20, -1).sum(axis=0)
    assert (test.p, test.has_failed) == (pytest.approx(stats.norm.cdf(sums.mean() / stats.sem(sums))), False)


def test_with_one_seed_or_seeds_that_agree_p_is_that_of_the_signed_ranks(runs):
    for seeds in (1, 2):
        assert Regression(runs([BEST] * seeds), runs([POOR] * seeds), seeds).p == 1
        assert Regression(runs(*[[POOR] * seeds] * 3), runs(*[[BEST] * seeds] * 3), seeds).p == 1 / 8**seeds


def test_seeds_are_ranked_within_each_case(runs):
    ours = runs([(k, 10) for k in (1, 2, 5)], [(k, 10) for k in (2.1, 2.3, 2.2)])
    theirs = runs([(k, 10) for k in (3, 4, 6)], [(k, 10) for k in (1.5, 9, 2.4)])
    expected = stats.ttest_ind([6 + 5, 5 + 3, 2 + 4], [4 + 6, 3 + 1, 1 + 2], alternative="greater").pvalue
    assert Regression(ours, theirs, 3).p_by_seeds == pytest.approx(expected)
    ours, theirs = runs([POOR] * 2, *[[BEST] * 2] * 3), runs(*[[BEST] * 2] * 4)
    assert Regression(ours, theirs, 2).p_by_seeds == 1 / 6


def test_each_p_fails_a_solver_on_its_very_level(runs, monkeypatch):
    def test(cases, seeds, stored, **options):
        return Regression(runs(*[[(99.5, 10)] * seeds] * cases), runs(*[[BEST] * stored] * cases), 1, True, **options)

    monkeypatch.setattr(regression, "BY_SEEDS", 1 / 15)
    monkeypatch.setattr(regression, "BY_PAIRS", 1 / 64)
    monkeypatch.setattr(regression, "BY_PAIRS_ALONE", 1 / 8)
    monkeypatch.setattr(regression, "MOST_IN_ALL", 24)
    assert test(1, 4, 2).has_failed
    assert [(one.has_failed, one.wants_more_seeds) for one in (test(5, 1, 2), test(6, 1, 2))] == [(0, 1), (1, 1)]
    monkeypatch.setattr(regression, "MOST_IN_ALL", 0)
    assert test(4, 1, 9, solvers=2).has_failed


def test_a_file_whose_cases_have_seeds_of_their_own_serves_too(runs):
    theirs = [run._replace(seed=k) for k, run in enumerate(runs(*[[BEST]] * 8))]
    assert Regression(runs(*[[POOR]] * 8), theirs, 1, True).has_failed


@pytest.mark.parametrize(
    ("ours", "theirs", "tolerance", "fails"),
    [
        ([(99.5, 10)] * 9, [BEST] * 9, 0.004, True),
        ([(99.5, 10)] * 9, [BEST] * 9, 0.005, False),
        ([(99.9, 10)] * 14 + [BEST], [BEST] * 14 + [POOR], None, False),
        ([(100, 20)] * 9, [BEST] * 9, None, True),
        ([(100, 20)] * 9, [BEST] * 9, 0.4, True),
        ([(100, 20)] * 9, [BEST] * 9, 0.5, False),
        ([(100, 20)] * 14 + [BEST], [BEST] * 14 + [POOR], None, False),
        ([(100, 20)] * 14 + [BEST], [BEST] * 14 + [POOR], 0.01, True),
        ([(99.5, 10)] * 9 + [(100, 20)], [BEST] * 10, 0.01, False),
    ],
)
def test_over_all_cases_ranks_and_means_must_agree_beyond_the_tolerance(runs, ours, theirs, tolerance, fails):
    test = Regression(runs(*([plan] for plan in ours)), runs(*([plan] for plan in theirs)), 1, True, tolerance)
    assert test.is_worse_overall == fails


def test_runs_are_paired_by_seed_where_they_can_be_and_an_instances_budgets_make_one_pair(runs):
    ours = runs(spread(90, 4, 1), spread(80, 4, 1), budgets=2)
    theirs = [run._replace(seed=run.seed + 2) for run in runs(*[spread(97, 3, 1)] * 2, budgets=2)]
    test = Regression(ours[-2::-1], theirs[::-1], 3)
    assert test.leads == {("i0", 2): (-0.1, 0), ("i0", 0): (-0.13, 0), ("i0", 1): (-0.13, 0)}
    assert Regression(runs(spread(90, 3, 1)), runs([BEST] * 3)[2:], 3).leads == {("i0", 2): (-0.08, 0)}
    assert [one.case.name for one in Regression(ours, theirs, 1).cases] == ["firm 1", "firm 0"]


def test_what_a_pass_could_hide_is_students_upper_bound(runs):
    def bound(*losses):
        return stats.ttest_1samp(losses, 0, alternative="less").confidence_interval().high

    def hidden(*cases):
        return Regression(runs(*cases), runs(*[[(99, 10)] * 3] * len(cases)), 3).could_hide

    expected = (bound(0.01, 0, 0, 0.05), bound(0, 0.05))
    assert hidden(spread(98, 2, 1), [(99, 10), (94, 10)]) == pytest.approx(expected)
    assert [hidden([BEST] * 3), hidden([BEST, None]), hidden([BEST], [BEST]), hidden([BEST])] == [
        (0, 0),
        (1, 1),
        (0, 1),
        None,
    ]


@pytest.mark.parametrize(
    ("is_counted", "their_count", "fails"), [(False, 2, True), (False, 1, False), (True, 2, False)]
)
def test_an_unknown_count_cannot_pass_against_a_known_one(runs, is_counted, their_count, fails):
    ours = runs([BEST], allowance=Allowance(evaluations=9), is_counted=is_counted)
    theirs = [*runs([BEST], evaluations=their_count), *runs([BEST])]
    assert Regression(ours, theirs, 1).has_failed == fails


@pytest.mark.parametrize("luck", [0, 1])
def test_simulated_equal_solvers_fail_at_most_5_percent_of_the_time(runs, luck):
    """With ties, a long tail, runs that have no plan, and seeds that are lucky. The 1% is the simulation's error."""
    rng = np.random.default_rng(0)

    def drawn(seeds):
        losses = (rng.exponential(np.arange(9)[:, None] / 2, (9, seeds)) + luck * rng.random(seeds)).round()
        return runs(*([None if loss > 12 else (100 - loss, 10 + rng.integers(3)) for loss in row] for row in losses))

    assert 0 < np.mean([Regression(drawn(12), drawn(3), 3, True).has_failed for _ in range(400)]) <= 0.05 + 0.01
