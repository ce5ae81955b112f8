import math

import pytest

from frp.bench.cases import CaseId
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.bench.statistics.summary import GapGate, ranking, standing, summarise
from frp.contract.referee import Allowance
from frp.report.gap.findings.answer import proofs_table


def run(status, ofv, seconds):
    record = Record(CaseId("", "", 3, 99, 1), "", 0, Allowance(64), status=status, plan=Score(ofv, 10, ""))
    return judged(record._replace(seconds=seconds, seconds_to_best=seconds), Optimum("optimal", 100, 10, ""))


def test_a_median_time_counts_the_misses():
    hits, miss = [run("optimal", 100, seconds) for seconds in (1, 2, 3)], run("feasible", 90, 0.1)
    mostly_hits, half = summarise([*hits, miss, miss]), summarise([*hits, miss, miss, miss])
    assert (mostly_hits.median_seconds_to_hit, mostly_hits.median_seconds_to_proof) == (3, 3)
    assert half.median_seconds_to_hit == half.median_seconds_to_proof == math.inf


def test_a_run_with_no_proof_counts_with_its_limit_in_the_mean():
    table = proofs_table({"milp": [run("optimal", 100, 1), run("feasible", 100, 0.1)]})
    assert table.rows == [["milp", "2", "1", "-", "at least 8 s", "100%"]]


def test_each_figure_of_a_summary(runs):
    records = runs([(100, 10), (100, 15), (80, 10), None], seconds=0.5)
    records[0] = records[0]._replace(status="optimal", seconds=3)
    records[2] = records[2]._replace(status="infeasible", seconds=1)
    records[3] = records[3].failed("crash")
    found = summarise(records)
    assert (found.runs, found.hits, found.hit_rate, found.ofv_ties, found.proofs) == (4, 1, 0.25, 2, 2)
    assert (found.mean_ofv_gap, found.worst_ofv_gap, found.mean_cost_gap) == (0.3, 1, 0.25)
    assert (found.median_seconds, found.overruns, found.all_proven, found.uncounted) == (1, 1, True, 0)
    assert summarise(records[:3]).ofv_ties == 2
    assert [summarise(records[:k]).breaks_its_limit for k in (1, 2)] == [True, False]
    assert (summarise(records[3:]).mean_cost_gap, summarise(records[3:]).median_seconds) == (None, None)
    assert not summarise([records[0], records[1]._replace(optimum=Optimum("unknown", 100, None, ""))]).all_proven


def test_only_a_plan_under_an_evaluation_limit_needs_a_count(runs):
    assert summarise(runs([(100, 10), None], allowance=Allowance(evaluations=9), is_counted=False)).uncounted == 1


def test_cores_are_measured_on_the_runs_that_are_long_enough(runs):
    def cores(limit, *times):
        (run,) = runs([None], allowance=Allowance(limit))
        return summarise([run._replace(seconds=seconds, cpu_seconds=cpu) for seconds, cpu in times]).cores

    assert cores(9, (0.25, 1), (1.75, 2), (0.24, 9), (1, None)) == 1.5
    assert (cores(0.1, (0.05, 0.1), (0.049, 9)), cores(None, (1, 1))) == (2, None)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"plans": [(99.5, 10)] * 2}, {"plans": [(100, 10), (97, 10)]}),
        ({"plans": [(100, 11), (90, 50)]}, {"plans": [(100, 12), (90, 10)]}),
        ({"plans": [(90, 10), None]}, {"plans": [(90 + 1e-12, 11), None]}),
        ({"plans": [(90 + 1e-6, 11)]}, {"plans": [(90, 10)]}),
        ({"plans": [(100, 10)], "seconds": 0.1}, {"plans": [(100, 10)]}),
        ({"plans": [None]}, {"plans": [(100, 10)], "seconds": 2}),
        ({"plans": [None]}, {"plans": [(100, 10)], "allowance": Allowance(evaluations=9), "is_counted": False}),
    ],
)
def test_the_ranking_is_by_output_then_by_cost_then_by_time_among_those_that_keep_their_limit(runs, first, second):
    def of(solver, plans, **fields):
        return runs(plans, solver=solver, **fields)

    assert list(ranking([*of("second", **second), *of("first", **first)])) == ["first", "second"]


def test_the_standing_counts_cost_as_a_share_of_the_budget(runs):
    one, other = runs([(90, 33), (80, 0)])
    assert standing([one, other._replace(case=other.case._replace(budget=0))]) == (0.15, 0, round(1 / 6, 12))


def test_time_settles_no_tie_under_an_evaluation_limit(runs):
    slow, quick = runs([(100, 10)], solver="slow", allowance=Allowance(2, 9)), runs([(100, 10)], seconds=0.1)
    assert list(ranking([*slow, *quick])) == ["slow", ""]


def test_a_gap_gate_is_met_on_its_limits(runs):
    summary = summarise(runs([(100, 10), (50, 10)]))
    gates = [GapGate(), GapGate(0.5, 0.25), GapGate(0.51), GapGate(max_gap=0.24), GapGate(1, 0)]
    assert [len(gate.failures(summary)) for gate in gates] == [0, 0, 1, 1, 2]
