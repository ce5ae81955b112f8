"""What counts as an evaluation, and which plan a comparison credits."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial

import pytest

import frp
from frp.bench.record import recorded
from frp.running.lookup.catalogue import find
from frp.running.observation import Job
from frp.running.solve import perform
from frp.running.supervision.supervisor import Patience, Supervisor

POOR, FAIR, GOOD, BEST = [1, 1, 1], [0, 0, 0], [0, 1, 0], [2, 2, 2]  # 150, 260, 288 and 296 units


@pytest.fixture
def record(plants):
    def of(solver, **limits):
        job = Job(plants, **limits)
        return recorded(job, perform(find(solver), job))

    return of


@pytest.fixture
def wait(monkeypatch):
    def advance(seconds):
        now[0] += seconds

    now = [0.0]
    monkeypatch.setattr("time.perf_counter", lambda: now[0])
    return advance


@pytest.mark.parametrize(
    ("solver", "evaluations"),
    [
        (lambda i, run: (run.keep_going(), frp.evaluate(i, BEST), run.offer(BEST))[-1], 1),
        (lambda i, run: (run.keep_going(), run.offer(frp.evaluate(i, BEST)))[-1].assignment, 1),
        (lambda i, run: (run.offer(BEST), frp.evaluate(i, BEST))[-1], 1),
        (lambda i, run: [run.offer(BEST) for _ in range(3)][-1], 3),
        (lambda i, run: [frp.evaluate(i.with_budget(1e9), BEST) for _ in range(3)][-1], 3),
        (lambda i, run: [run.share(0.5).offer(plan) for plan in (POOR, BEST)][-1], 2),
        (lambda i, run: run.offer(replace(run.offer(POOR), assignment=BEST)), 2),
        (lambda i, run: (run.keep_going(7), BEST)[-1], 7),
        (lambda i, run: frp.solve(i, "fast", max_evals=40), 40),
        (lambda i, run: (frp.Run(i).keep_going(40), BEST)[-1], 40),
    ],
)
def test_each_plan_that_is_scored_counts_once(plants, solver, evaluations):
    assert frp.solve(plants, solver, max_evals=100).evaluations == evaluations


def in_threads(instance, run):
    with ThreadPoolExecutor(1) as threads:
        list(threads.map(frp.evaluate, [instance] * 5, [BEST] * 5))


def test_plans_that_a_solvers_threads_score_count_too(plants):
    with closing(Supervisor()) as supervisor:
        seen = supervisor.run("", partial(find, f"{__file__}:in_threads"), Job(plants), Patience(600))
    assert seen.evaluations == 5


@pytest.mark.parametrize("way", ["offer", "evaluate"])
def test_plans_past_the_evaluation_limit_are_not_credited_but_solve_still_gives_them(plants, record, way):
    def solver(instance, run):
        run.keep_going()
        return [run.offer(a) if way == "offer" else frp.evaluate(instance, a) for a in (POOR, FAIR, GOOD, BEST)][-1]

    found = record(solver, max_evals=2)
    assert (found.plan.ofv, found.evaluations, found.trace[-1][2]) == (260, 4, 260)
    assert frp.solve(plants, solver, max_evals=2).plan.ofv == 296


def test_a_plan_that_is_only_evaluated_is_not_the_solvers_answer(record):
    assert record(lambda instance, run: (frp.evaluate(instance, BEST), POOR)[-1], max_evals=9).plan.ofv == 150


@pytest.mark.parametrize(("late", "ofv"), [(0.06, 296), (0.08, 150)])
@pytest.mark.parametrize("hands_over", [lambda run: BEST, lambda run: run.offer(BEST) and None])
def test_a_solver_may_hand_over_its_own_best_within_the_grace(record, wait, hands_over, late, ofv):
    def solver(instance, run):
        run.offer(POOR)
        wait(1 + late)
        run.offer(POOR)  # the step that was under way
        return hands_over(run)

    assert record(solver, time_limit=1).plan.ofv == ofv


def test_the_grace_is_no_time_to_search_on(record, wait):
    def solver(instance, run):
        wait(1.001)
        for plan in (POOR, FAIR, GOOD, BEST):
            run.offer(plan)

    assert record(solver, time_limit=1).plan.ofv == 260


def test_a_plan_that_was_evaluated_in_time_counts_whenever_it_is_returned(record, wait):
    assert record(lambda i, run: (frp.evaluate(i, BEST), wait(9))[0], time_limit=1).plan.ofv == 296


def test_untimed_work_is_recorded(record, wait):
    def solver(instance, run):
        with run.untimed():
            wait(5)
        return BEST

    found = record(solver, time_limit=1)
    assert (found.plan.ofv, found.seconds, found.untimed) == (296, 0, 5)


def test_a_share_too_short_for_anything_still_gets_one_step(plants, wait):
    run = frp.Run(plants, time_limit=1)
    part = run.share(1e-9)
    wait(0.1)
    assert [part.keep_going(), part.keep_going()] == [True, False]
    wait(1)
    assert not run.share(0.5).keep_going()
