"""The kernel is run one evaluation at a time, and watched."""

from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
import pytest

import frp
from frp.solvers.genetic import inner
from frp.solvers.genetic.kernels import tabu, walk
from frp.solvers.genetic.tabu import tabu_search

INSTANCE = frp.generate("tight", 14, budget_ratio=1)
IS_OPEN = np.arange(14) < 6


class Step(NamedTuple):
    plan: frp.Plan
    must_restart: bool
    added: int
    marks: list
    best: frp.Plan


def watch(instance=INSTANCE, is_open=IS_OPEN, length=5, steps=3000):
    """Pairs of states, before and after each evaluation."""
    state, memory, seen = walk.start(instance, is_open, seed=1), tabu.new_memory(length), []
    for _ in range(steps):
        plan, best = (frp.evaluate(instance, walk.assignment(is_open, t)) for t in (state.target, state.best_target))
        seen.append(Step(plan, memory.counts[tabu.MUST_RESTART], memory.counts[tabu.ADDED], memory.tabu.tolist(), best))
        tabu.search(state, memory, 1)
    return list(pairwise(seen))


@pytest.fixture(scope="module")
def steps():
    return watch()


def changed(old, new):
    return int(np.sum(old.plan.assignment != new.plan.assignment))


@pytest.mark.parametrize("closed", range(1, 13))
def test_t0_enumerates_when_at_most_5_close_or_more_than_n_minus_4(closed, monkeypatch):
    calls = []
    monkeypatch.setattr(inner, "enumerate_all", lambda *_: calls.append(1))
    tabu_search(INSTANCE, np.arange(14) >= closed, frp.Run(INSTANCE, max_evals=9))
    assert bool(calls) == (closed <= 5 or closed > 14 - 4)


def test_t0_is_bounded_by_the_share():
    instance = frp.generate("paper", 28, budget_ratio=0.3)
    run = frp.Run(instance, max_evals=500)
    tabu_search(instance, np.arange(28) < 3, run)
    assert run.evaluations == 500


def test_t1_a_restart_draws_y_at_random_and_empties_the_tabu_list(steps):
    restarts = [new for old, new in steps if old.must_restart]
    assert all(step.added == 0 for step in restarts)
    targets = np.array([step.plan.assignment[6:] for step in restarts])
    assert np.bincount(targets.flat) / targets.size == pytest.approx([1 / 6] * 6, abs=0.02)


def test_t2_a_neighbour_sends_one_closed_facility_to_another_open_one(steps):
    moves = [(old, new) for old, new in steps if not old.must_restart and not new.must_restart]
    assert len(moves) > 300
    assert all(changed(old, new) == 1 and new.plan.feasible for old, new in moves)


def one_of_two_targets():
    """One closed facility and two open ones, so each plan has one neighbour. Returns that neighbour's mark too."""
    instance, is_open = frp.generate("paper", 3, budget_ratio=1), np.array([True, True, False])
    memory = tabu.new_memory(5)
    tabu.search(walk.start(instance, is_open, seed=1), memory, 1)
    return walk.start(instance, is_open, seed=1), memory.tabu[0]


def test_t3_a_tabu_neighbour_is_drawn_again():
    def first_mark(forbidden):
        memory = tabu.new_memory(5)
        memory.tabu[: len(forbidden)], memory.counts[tabu.ADDED] = forbidden, len(forbidden)
        tabu.search(walk.start(INSTANCE, IS_OPEN, seed=1), memory, 1)
        return memory.tabu[len(forbidden)]

    usual = first_mark([])
    assert first_mark([np.uint64(1)]) == usual
    assert first_mark([usual]) not in (usual, 0)


def test_t3_restarts_when_every_neighbour_is_tabu():
    state, mark = one_of_two_targets()
    memory = tabu.new_memory(5)
    memory.tabu[0], memory.counts[tabu.ADDED] = mark, 1
    tabu.search(state, memory, 1)
    assert memory.counts[tabu.ADDED] == 0


def test_t4_only_a_better_neighbour_is_kept(steps):
    tries = [(old, new) for old, new in steps if not old.must_restart]
    assert all(new.plan.better_than(old.plan) for old, new in tries if changed(old, new))
    assert any(changed(old, new) and new.plan.ofv == pytest.approx(old.plan.ofv) for old, new in tries)  # by cost


def test_t5_the_tabu_list_is_first_in_first_out():
    tries = [(old, new) for old, new in watch(length=2) if not old.must_restart]
    assert max(new.added for _, new in tries) > 4
    for old, new in tries:
        oldest, other = old.added % 2, 1 - old.added % 2
        assert (new.added, new.marks[other]) == (old.added + 1, old.marks[other])
        assert new.marks[oldest] != old.marks[oldest] or old.added < 2


def test_t6_the_search_goes_on_just_when_it_improved(steps):
    assert all(new.must_restart == (not changed(old, new)) for old, new in steps if not old.must_restart)


def test_t7_restarts_until_the_share_is_used():
    run = frp.Run(INSTANCE, max_evals=100_000)
    tabu_search(INSTANCE, IS_OPEN, run.share(0.001))
    assert run.evaluations == 100


@pytest.mark.parametrize("ratio", [1, 0.7])
def test_t8_hands_over_the_best_plan_within_the_budget(ratio):
    steps = [new for _, new in watch(INSTANCE.with_budget_ratio(ratio))]
    assert steps[-1].best.ofv == pytest.approx(max(step.plan.ofv for step in steps if step.plan.feasible))


@pytest.mark.parametrize("share", [1e-9, 1e-4])
def test_a_tiny_share_of_the_time_still_goes_into_searching(monkeypatch, caplog, share):
    def inner_search(instance, is_open, run):
        limits.append(run.time_limit)
        return tabu_search(instance, is_open, run)

    inner.load_inner_searches()
    ticks, limits = count(), []
    monkeypatch.setattr("time.perf_counter", lambda: next(ticks) * 1e-3)  # as if each look at the clock took 1 ms
    instance = frp.generate("paper", 20, budget_ratio=1)
    frp.genetic_algorithm(instance, run := frp.Run(instance, time_limit=0.5), inner_search, time_share=share)
    assert (limits[0], run.evaluations > 100 * len(limits)) == (pytest.approx(2.5e-4), True)
    frp.solve(instance, "ga-ts", time_limit=0.5, time_share=share)
    assert "The GA gives it 0.25 ms" in caplog.text
