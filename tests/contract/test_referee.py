"""What counts as an evaluation, and which plan a comparison credits."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial

import pytest

import frp
from frp.bench.record import recorded
from frp.contract import referee as referees
from frp.contract.run import appoint_referee, charge
from frp.problem.plan import Shipment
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


def test_only_a_better_feasible_plan_of_this_instance_is_credited(plants, record):
    def solver(instance, run):
        run.offer(FAIR), run.offer([0, 1, 2]), frp.evaluate(instance.with_budget(1e9), GOOD), run.offer(POOR)
        return BEST

    assert record(solver, max_evals=4).plan.ofv == 260
    assert record(lambda instance, run: run.offer([0, 1, 2]) and BEST, max_evals=1).plan is None


def test_the_limit_and_the_deadline_are_themselves_in_time(plants, wait):
    referee = appoint_referee(run := frp.Run(plants, time_limit=50), grace=1, counts=True)
    wait(50)
    run.offer(POOR)
    wait(2)
    run.offer(BEST)
    assert (referee.late, referee.best.ofv) == (1, 296)


def test_our_own_solvers_are_held_to_what_they_charge(plants):
    referee = appoint_referee(run := frp.Run(plants, max_evals=1), grace=0, counts=False)
    charge(run, 2)
    for plan in (POOR, FAIR, BEST):
        run.offer(plan)
    assert (referee.evaluations, referee.best.ofv) == (2, 296)


@pytest.mark.parametrize("ways", ["eeo", "eoo", "oee", "eeooo", "ooeee", "eeoooo"])
def test_evaluating_and_offering_a_plan_counts_as_often_as_the_more_frequent(plants, ways):
    def solver(instance, run):
        for way in ways:
            frp.evaluate(instance, BEST) if way == "e" else run.offer(BEST)

    assert frp.solve(plants, solver, max_evals=9).evaluations == max(map(ways.count, "eo"))


def test_a_returned_plan_is_an_evaluation_just_if_it_is_new(plants):
    counts = [
        frp.solve(plants, lambda i, run, p=p: run.offer(POOR) and p, max_evals=9).evaluations for p in (POOR, BEST)
    ]
    assert counts == [1, 2]


@pytest.mark.parametrize(("order", "evaluations"), [((BEST, FAIR), 3), ((POOR,), 4)])
def test_the_oldest_plans_are_forgotten(plants, monkeypatch, order, evaluations):
    def solver(instance, run):
        for plan in (POOR, FAIR, BEST):
            frp.evaluate(instance, plan)
        for plan in order:
            run.offer(plan)

    monkeypatch.setattr(referees, "REMEMBERED", 2)
    assert frp.solve(plants, solver, max_evals=9).evaluations == evaluations


def test_a_referee_is_on_duty_only_while_it_watches_and_never_counts_itself_twice(plants, monkeypatch):
    referee = appoint_referee(run := frp.Run(plants), grace=0, counts=True)
    with referees.watching(referee):
        run.offer(BEST)
    assert referees.on_duty() is None
    monkeypatch.setattr(referees, "for_all_threads", referee)
    with referees.watching(referee):
        pass
    assert (referees.on_duty(), referee.evaluations) == (referee, 1)


def test_plans_that_differ_only_in_their_amounts_count_apart(plants):
    def solver(instance, run):
        whole = frp.evaluate(instance, [0, 1, 2])
        run.offer(Shipment(whole.assignment, whole.sent / 2))

    solver.features = {"make_less"}
    assert frp.solve(plants.replace(make_less=True), solver).evaluations == 2
