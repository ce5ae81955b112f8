import numpy as np
import pytest

from frp.bench.cases import case_id
from frp.bench.record import Gap, Record, Score, recorded
from frp.contract.referee import Allowance
from frp.running.lookup.catalogue import FUNCTION, PROGRAM
from frp.running.observation import Job, Mishap, Observation


def test_a_record_has_the_plan_scored_afresh_or_else_the_failure(plants):
    best = np.array([2, 2, 2])
    seen = Observation("s", returned=best, best_in_limits=best, figures=(999, 1), evaluations=7)
    record = recorded(Job(plants, seed=3), seen)
    assert record[:3] == (case_id(plants), "s", 3)
    assert (record.failure, record.status, record.plan, record.evaluations) == (
        None,
        "feasible",
        Score(296, 3864, "2 2 2"),
        7,
    )
    failed = recorded(Job(plants), Observation("s", mishap=Mishap("died", "It died."), best=best))
    assert (failed.failure, failed.plan, failed.gap) == ("It died.", None, Gap(1, None, False))


@pytest.mark.parametrize(
    ("seconds", "evaluations", "is_late", "is_overdrawn"),
    [(52, 11, False, False), (52.01, 11, True, False), (52, 12, False, True)],
)
def test_a_run_overruns_only_beyond_its_grace_and_one_more_evaluation(seconds, evaluations, is_late, is_overdrawn):
    record = Record(None, "", 0, Allowance(50, 10, grace=1), seconds=seconds, evaluations=evaluations)
    assert (record.is_late, record.is_overdrawn, record.has_overrun) == (is_late, is_overdrawn, is_late or is_overdrawn)
    assert not record._replace(allowance=Allowance()).has_overrun


def test_only_a_proof_has_a_time_to_it_and_only_a_hit():
    miss = Record(None, "", 0, seconds=5, seconds_to_best=2)
    statuses = ("optimal", "infeasible", "feasible", "unknown")
    assert [miss._replace(status=status).seconds_to_proof for status in statuses] == [5, 5, None, None]
    hit = miss._replace(gap=Gap(0, 0, True))
    assert [run.seconds_to_hit for run in (miss, hit, hit._replace(seconds_to_best=None))] == [None, 2, 5]


def test_only_a_program_with_no_count_is_uncounted(plants):
    records = [recorded(Job(plants), Observation("", a, evaluations=k)) for a in (PROGRAM, FUNCTION) for k in (0, 1)]
    assert [(run.is_counted, run.plan) for run in records] == [(False, None), *[(True, None)] * 3]
