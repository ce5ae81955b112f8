import math

from frp.bench.cases import CaseId
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.bench.statistics.summary import summarise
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
