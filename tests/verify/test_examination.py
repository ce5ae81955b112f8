"""Check the checker."""

import subprocess
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from frp.bench.cases import case_id
from frp.running.supervision.supervisor import Supervisor
from frp.testing import assert_sound
from frp.verify import examination
from frp.verify.checks import CHECKS
from frp.verify.examination import Examination, replay_on
from frp.verify.pool import pool

FAULTY = Path(__file__).with_name("faulty.py")

PLANTED = [  # the function, its check, the most facilities after shrinking, and words of the explanation
    ("minus_one_for_the_last", "well-formed", 1, "-1 is negative"),
    ("too_short_when_large", "well-formed", 27, "expected 27 entries"),
    ("closed_target", "well-formed", 3, "which is closed"),
    ("over_by_a_thousandth", "budget", 2, "over the budget"),
    ("over_by_a_ten_millionth", "budget", 2, "over the budget"),
    ("over_only_when_large", "budget", 28, "over the budget"),
    ("full_sites_run_free", "budget", 2, "over the budget"),
    ("counts_overflow_as_output", "optimum", 2, "Its plan says OFV"),
    ("claims_optimal", "claims", 7, "yet by"),
    ("claims_optimal_on_ofv_alone", "claims", 3, "least cost"),
    ("claims_infeasible", "claims", 2, "no plan exists"),
    ("claims_a_low_bound", "claims", 3, "no plan has more OFV"),
    ("gives_up_on_one_facility", "finds-a-plan", 1, "no plan"),
    ("unseeded", "repeatable", 28, "called again"),
    ("keeps_state", "repeatable", 28, "called again"),
    ("seeded_at_import", "repeatable", 28, "in a new process"),
    ("hangs_without_a_plan", "stops", 1, "in hangs_without_a_plan"),
    ("ignores_the_evaluation_limit", "stops", 1, "charge for it first"),
    ("offers_two_for_one", "stops", 1, "charge for it first"),
    ("screens_with_evaluate", "stops", 1, "charge for it first"),
    ("looks_at_the_clock_seldom", "stops", 1, "plans after it"),
    ("learns_from_other_seeds", "repeatable", 28, "keep nothing from one call to the next"),
    ("ignores_the_time_limit", "stops", 1, "with a time limit"),
    ("divides_by_zero", "no-crash", 1, "1 / float(capacity)"),
    ("exits_hard", "no-crash", 4, "exited with status 0"),
    ("segfaults", "no-crash", 2, "in segfaults"),
    ("sorts_in_place", "instance-intact", 1, "read-only"),
    ("raises_its_budget", "instance-intact", 1, "changed the instance"),
]
SLOW_TO_STOP = ("hangs_without_a_plan", "ignores_the_evaluation_limit", "ignores_the_time_limit")
SLOW_TO_REPLAY = ("hangs_without_a_plan", "unseeded", "keeps_state")  # or only likely to fail again


@pytest.fixture(autouse=True)
def _no_clock(monkeypatch):
    """So that a slow machine runs the same jobs as a fast one."""
    monkeypatch.setattr(examination, "CHECKING_SECONDS", 3600)
    monkeypatch.setattr(examination, "SHRINK_SECONDS", 3600)
    monkeypatch.setattr(examination, "PATIENCE", 5)
    monkeypatch.setattr(examination, "LIGHT_EVALS", 50)
    monkeypatch.setattr(examination, "DEEP_EVALS", 200)


def examine(name):
    with closing(Supervisor(quiet=True)) as supervisor:
        return Examination(supervisor, f"{FAULTY}:{name}").examine(pool(0), 0)


def test_each_check_has_a_planted_fault():
    assert {check for _, check, _, _ in PLANTED} == set(CHECKS)


@pytest.mark.parametrize(
    ("name", "check", "most_n", "words"),
    [pytest.param(*row, id=row[0], marks=[pytest.mark.slow] * (row[0] in SLOW_TO_STOP)) for row in PLANTED],
)
def test_a_planted_fault_fails_its_own_check_and_no_other(name, check, most_n, words):
    verdict = examine(name)
    assert list(verdict.failures) == [check]
    failure = verdict.failures[check]
    assert words in failure.message + failure.traceback
    assert failure.job.instance.n <= most_n
    assert not psutil.Process().children(recursive=True)
    if name not in SLOW_TO_REPLAY:
        job = failure.job
        assert check in replay_on(job.instance, verdict.source, job.seed, job.time_limit, job.max_evals).failures


@pytest.mark.parametrize(
    "name",
    [
        "sound",
        "sound_but_weak",
        "sound_but_noisy",
        "sound_in_large_batches",
        "sound_with_true_claims",
        "sound_and_keeps_its_own_best",
    ],
)
def test_a_sound_solver_passes(name):
    verdict = examine(name)
    assert (verdict.failures, verdict.passed) == ({}, True)
    assert verdict.instances > len(pool(0))


def test_a_solver_that_ignores_its_seed_passes_with_a_remark():
    deaf, usual = examine("sound_whatever_its_seed"), examine("sound")
    assert (deaf.passed, deaf.remarks, usual.remarks) == (True, [examination.SAME_FOR_EVERY_SEED], [])


def test_the_instances_depend_on_the_seed_alone():
    code = "import sys; from frp.cli import verify; from frp.verify.pool import pool\n"
    code += "from frp.bench.cases import case_id\n"
    code += "print('hypothesis' in sys.modules, *(case_id(instance).key for instance in pool(0)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "False",
        *(case_id(i).key for i in pool(0)),
    ]


def test_a_slow_first_run_at_some_size_does_not_use_up_the_time_for_the_checks(monkeypatch):
    def observe_slowly(exam, job, patience):
        clock[0] += 10_000 * (job.time_limit is not None)
        return observe(exam, job, patience)

    clock, observe = [0], Examination._observe
    monkeypatch.setattr(Examination, "_observe", observe_slowly)
    monkeypatch.setattr(examination, "time", SimpleNamespace(perf_counter=lambda: clock[0]))
    assert examine("sound_but_weak").instances > len(pool(0))


def test_the_pool_has_every_kind_of_trap():
    instances = pool(0)
    assert {1, 2, 28} <= {instance.n for instance in instances}
    assert any(instance.budget == 0 < instance.fixed_cost.min() for instance in instances)
    assert any((instance.output == 0).any() for instance in instances)
    assert any((instance.capacity < instance.output).any() for instance in instances if instance.n > 20)
    assert (
        min(i.output.max() for i in instances if i.output.any()) < 1e-5 < 1e9 < max(i.output.max() for i in instances)
    )


def all_open(instance, run, *, careful=True):
    plan = run.offer(range(instance.n))
    return None if careful else plan


def test_the_assertion_takes_a_function_of_a_test_module(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert_sound(all_open)
    with pytest.raises(
        AssertionError, match=r"(?s)FAILED budget.*Replay: frp verify .*:all_open,careful=False --replay"
    ):
        assert_sound(all_open, careful=False)
    with pytest.raises(AssertionError, match="FAILED no-crash"):
        assert_sound(lambda instance, run: instance.n / 0)


def widest(instance, run, *, obeys):
    targets = np.where(
        instance.allowed.diagonal(), range(instance.n), (instance.allowed & instance.allowed.diagonal()).argmax(axis=1)
    )
    plan = run.offer(targets if obeys else range(instance.n))
    return plan if (plan.feasible if obeys else plan.cost <= instance.budget) else None


def test_rules_are_checked_only_when_asked_for():
    assert_sound(widest, obeys=True, with_rules=True)
    with pytest.raises(AssertionError, match=r"(?s)FAILED rules.*must close.*n = [12]\)"):
        assert_sound(widest, obeys=False, with_rules=True)
