import numpy as np
import pytest
from scipy import stats

from frp.bench.record import MISS
from frp.bench.statistics import significance
from frp.bench.statistics.ranks import alike, mean_ranks
from frp.bench.statistics.signed_ranks import Lead
from frp.bench.statistics.summary import grouped, ranking
from frp.contract.referee import Allowance
from frp.report.gap.findings import effort, headline
from frp.report.gap.findings.evidence import Evidence

BEST = [[(100, 10)]] * 8
WORSE = [[(90 + k, 10)] for k in range(8)]


def test_a_case_is_compared_by_its_mean_output_and_then_by_the_mean_cost_of_its_plans(runs):
    first = runs([(100, 90)], [(100, 10), (100, 20)], [(100, 20), None], [None], [None], [(1, 1)])
    second = runs([(99, 1)], [(100, 30)], [(50, 10)], [(0, 5)], [None])
    test = significance.compared("first", significance.means_of(first), "second", significance.means_of(second))
    assert list(test.leads.values()) == [(0.01, 0), (0, 0.5), (0, -0.5), (0, -1), (0, 0)]
    assert (test.tally, test.reversed().tally, test.reversed().first) == ((2, 2, 1), (2, 2, 1), "second")
    assert list(test.reversed().leads.values())[:2] == [(-0.01, 0), (0, -0.5)]


def test_six_wins_out_of_six_are_just_detectable_and_not_after_holms_correction(runs):
    worse, better = runs(*WORSE[:6]), runs(*BEST[:6])
    (test,) = significance.differences({"worse": worse, "better": better})
    assert (test.first, test.tally, test.p, test.is_real, test.is_withheld) == ("better", (6, 0, 0), 2 / 2**6, 1, 0)
    assert test.typical_lead == (pytest.approx((0.075, 0)), ((0.05, 0), (0.1, 0)))
    on_ofv, on_cost = test.mean_leads
    assert (on_ofv.mean, on_cost) == (pytest.approx(0.075), (0, None))
    assert on_ofv.interval == pytest.approx(stats.ttest_1samp(np.arange(5, 11) / 100, 0).confidence_interval())
    three = significance.differences({"worse": worse, "better": better, "twin": better})
    assert [(test.p, test.typical_lead[1], test.is_real, test.is_withheld) for test in three] == [
        (p, None, False, False) for p in (3 * 2 / 2**6, 3 * 2 / 2**6, 1)
    ]
    assert [significance.instances_needed(tests) for tests in (1, 3, 21)] == [6, 7, 10]


def test_a_p_of_just_5_percent_is_not_significant():
    leads = {str(k): Lead(0.1, 0) for k in range(6)}
    at_the_level = [significance.Difference("", "", leads, 1.6, obstacle) for obstacle in (None, "means")]
    assert [(test.p, test.is_real, test.is_withheld) for test in at_the_level] == [(0.05, False, False)] * 2
    assert significance.Difference("", "", leads, 40).p == 1


def test_six_budgets_of_one_instance_are_one_sample(runs):
    worse, better = runs(*([(60 + k, 10)] for k in range(30)), budgets=6), runs(*[[(100, 10)]] * 30, budgets=6)
    (test,) = significance.differences({"worse": worse, "better": better})
    assert (test.tally, test.p) == ((5, 0, 0), 2 / 2**5)


def told(*records):
    """What a report says of these runs."""
    ranked, by_solver = ranking(records), grouped(records, lambda run: run.solver)
    evidence = Evidence(ranked, by_solver)
    lines = [headline.of_heuristics(ranked, evidence), *evidence.gist(), *effort.notes(ranked, by_solver)]
    return evidence.tests[0], list(ranked), " ".join(lines)


COUNTED = {"allowance": Allowance(evaluations=9), "evaluations": 9}


@pytest.mark.parametrize(
    ("better", "worse", "obstacle", "words"),
    [
        ({"seconds": 2}, {}, "overran", "until it keeps its limit"),
        ({}, {"seconds": 2}, None, "A is better than B"),
        ({"cpu_seconds": 1.9}, {"cpu_seconds": 1}, "cpu", "A used 1.9 cores"),
        ({"cpu_seconds": 1.9}, {}, "cpu", "it had more CPU time"),
        ({"cpu_seconds": 1}, {"cpu_seconds": 0.7}, "cpu", "B had 70% of a core"),
        ({"cpu_seconds": 0.5}, {"cpu_seconds": 0.5}, None, "The machine was busy"),
        ({"cpu_seconds": 1}, {"cpu_seconds": 0.75}, None, "A is better than B"),
        ({"cpu_seconds": 1}, {"cpu_seconds": 1.9}, None, "B used 1.9 cores"),
        (COUNTED | {"cpu_seconds": 1.9}, COUNTED | {"cpu_seconds": 1}, None, "A is better than B"),
        (COUNTED | {"is_counted": False}, COUNTED, "uncounted", "the evaluations of A are unknown"),
        (COUNTED, COUNTED | {"is_counted": False}, "uncounted", "the evaluations of B are unknown"),
        ({"is_counted": False}, {}, None, "A is better than B"),
        (COUNTED | {"evaluations": 1}, COUNTED, None, "A counts at most one evaluation a run"),
    ],
)
def test_no_solver_is_called_better_after_an_unfair_comparison(runs, better, worse, obstacle, words):
    test, _, text = told(*runs(*WORSE, solver="B", **worse), *runs(*BEST, solver="A", **better))
    assert (test.obstacle, test.is_real, test.is_withheld) == (obstacle, not obstacle, bool(obstacle))
    assert words in text
    assert ("is better than" in text) == (not obstacle)


def test_an_unknown_count_gives_no_verdict_of_no_difference_either(runs):
    test, *_ = told(*runs(*WORSE, solver="A", **COUNTED, is_counted=False), *runs(*WORSE, solver="B", **COUNTED))
    assert test.is_withheld


@pytest.mark.parametrize(
    ("often", "rarely", "sound", "words"),
    [
        ((99, 10), None, (98, 10), "7.60% against 2.00%. That comes from its losses on firm 14 (output -98.00%, with"),
        ((100, 10), (99.9, 10), (100, 20), "it loses more output on average: 0.007% against 0%"),
        ((100, 19), (100, 90), (100, 20), "it is not ahead on average, in output or else in cost"),
    ],
)
def test_where_ranks_and_means_disagree_there_is_no_winner(runs, often, rarely, sound, words):
    test, order, text = told(*runs(*[[often]] * 14, [rarely], solver="risky"), *runs(*[[sound]] * 15, solver="sound"))
    assert (test.first, test.p < 0.05, test.is_real, order) == ("risky", True, False, ["sound", "risky"])
    assert text.startswith("Neither risky nor sound is the winner, as ranks and means disagree.")
    assert words in text


@pytest.mark.parametrize("ofv", [50, 84])
def test_the_mean_over_the_instances_must_agree_too(runs, ofv):
    def of(many, one, solver):
        records = runs(*[[many]] * 140, budgets=10, solver=solver)
        return [*records, runs(*[[one]] * 150, budgets=10, solver=solver)[-1]]

    test, order, _ = told(*of((99, 10), (ofv, 10), "A"), *of((98, 10), (98, 10), "B"))
    assert (test.first, test.obstacle, order) == ("A", "means", ["A", "B"])


@pytest.mark.parametrize("last", [(97, 10), (96.6, 10)])
def test_and_so_must_the_mean_over_the_runs_which_orders_the_table(runs, last):
    def of(many, rest, solver):
        records = runs(*[[many]] * 14, *[[rest]] * 14, solver=solver)
        return [*records[:14], *(run._replace(case=run.case._replace(instance_key="last")) for run in records[14:])]

    test, *_ = told(*of((99, 10), last, "A"), *of((98, 10), (98, 10), "B"))
    assert (test.first, test.p < 0.05, test.obstacle) == ("A", True, "means")


def test_solvers_with_no_case_in_common_have_no_difference(runs):
    first, second = runs(*BEST[:2])
    (test,) = tests = significance.differences({"A": [first], "B": [second._replace(plan=None, gap=MISS)]})
    assert (test.p, test.mean_leads, mean_ranks("AB", tests)) == (1, ((0, None), (0, None)), {"A": 1.5, "B": 1.5})


def test_a_solver_that_is_only_cheaper_is_better_and_its_lead_is_given_in_cost(runs):
    *_, text = told(*runs(*([(90, 20 + k)] for k in range(8)), solver="B"), *runs(*[[(90, 10)]] * 8, solver="A"))
    assert "A is better than B (better on 8 instances, worse on 0; p = 0.008; typically cost -57.12%, " in text
    assert "95% interval -61.48% to -52.38%)" in text


def test_each_interval_agrees_with_its_corrected_p_and_each_verdict_with_the_order(runs):
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(60):
        drawn = {
            solver: runs(*([(100 - rng.integers(k + 2), 10 + rng.integers(3))] for _ in range(12)), solver=solver)
            for k, solver in enumerate("ABCD")
        }
        order = list(ranking([run for own in drawn.values() for run in own]))
        for test in significance.differences(drawn):
            low, _ = test.typical_lead[1] or (Lead(-1, 0), None)
            assert (low.size > 0) == (test.p < 0.05)
            assert not test.is_real or order.index(test.first) < order.index(test.second)
            verdicts.add(test.is_real)
    assert verdicts == {True, False}


def test_holms_correction_keeps_the_order():
    p = [0.04, 0.01, 0.03, 0.9, 0.0]
    assert np.multiply(significance.holm(p), p) == pytest.approx([0.09, 0.04, 0.09, 0.9, 0])
    assert significance.holm([0.0, 0.0]) == [2, 1]


def test_mean_ranks_and_the_sets_of_solvers_that_are_alike(runs):
    between = [[(100, 10)]] * 4 + WORSE[4:]
    tests = significance.differences({"C": runs(*WORSE), "A": runs(*BEST), "B": runs(*between)})
    assert list(mean_ranks("CAB", tests).items()) == [("A", 1.25), ("B", 2), ("C", 2.75)]
    assert mean_ranks("AC", tests) == {"A": 1, "C": 2}
    assert alike("ABC", tests) == [["A", "B"], ["B", "C"]]
    assert alike("ABC", []) == [["A", "B", "C"]]


@pytest.mark.parametrize(("instances", "solvers"), [(6, 2), (15, 2), (12, 4)])
def test_simulated_equal_solvers_raise_at_most_5_percent_false_alarms(runs, instances, solvers):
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
