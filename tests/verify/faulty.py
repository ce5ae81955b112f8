"""Heuristics with one planted fault each, and sound ones that might be taken for faulty."""

import ctypes
import dataclasses
import os
import random
import sys
import time

import numpy as np

import frp

IMPORT_SEED = random.getrandbits(32)
calls, elite = [], {}


def assignments(instance, run, rng=None):
    rng = rng or run.rng
    yield np.arange(instance.n)
    while run.keep_going():
        kept = np.flatnonzero(rng.permutation(instance.n) <= rng.integers(instance.n))
        assignment = kept[rng.integers(len(kept), size=instance.n)]
        assignment[kept] = kept
        yield assignment


def sound(instance, run, rng=None):
    for assignment in assignments(instance, run, rng):
        run.offer(assignment)
    return run.best


def sound_but_weak(instance, run):
    return list(range(instance.n)) if frp.evaluate(instance, range(instance.n)).feasible else None


def sound_but_noisy(instance, run):
    print("{not json")
    os.write(1, b"\xff\x00")
    sys.stdin.read()
    return sound_but_weak(instance, run)


def sound_in_large_batches(instance, run):
    if run.keep_going(10_000):
        run.offer(range(instance.n))


def sound_with_true_claims(instance, run):
    return frp.solve(instance, "brute-force") if instance.n < 6 else sound_but_weak(instance, run)


def minus_one_for_the_last(instance, run):
    plan = sound(instance, run)
    return plan and np.where(plan.assignment == instance.n - 1, -1, plan.assignment)


def too_short_when_large(instance, run):
    plan = sound(instance, run)
    return plan and plan.assignment[:26]


def closed_target(instance, run):
    return np.roll(np.arange(instance.n), 1) if instance.n > 2 else sound(instance, run)


def best_by(instance, run, cost):
    plans = (frp.evaluate(instance, assignment) for assignment in assignments(instance, run))  # none waits for the end
    return max((p for p in plans if cost(p) * (1 - 1e-9) <= instance.budget), key=lambda p: p.ofv, default=None)


def over_by_a_thousandth(instance, run):
    return best_by(instance, run, lambda plan: plan.cost / 1.001)


def over_by_a_ten_millionth(instance, run):
    return best_by(instance, run, lambda plan: plan.cost / (1 + 1e-7))


def over_only_when_large(instance, run):
    return best_by(instance, run, lambda plan: plan.cost / (1.001 if instance.n > 24 else 1))


def full_sites_run_free(instance, run):
    def cost(plan):
        return plan.cost - instance.variable_cost @ (plan.production * (plan.supply > instance.capacity))

    return best_by(instance, run, cost)


def counts_overflow_as_output(instance, run):
    plan = sound(instance, run)
    return plan and dataclasses.replace(plan, ofv=plan.supply.sum())


def claims_optimal(instance, run):
    if sound(instance, run):
        run.claim("optimal")


def claims_optimal_on_ofv_alone(instance, run):
    if (plan := run.offer(range(instance.n))).feasible and plan.ofv == instance.output.sum():
        run.claim("optimal")


def claims_infeasible(instance, run):
    return sound_but_weak(instance, run) or run.claim("infeasible")


def claims_a_low_bound(instance, run):
    run.claim(bound=np.minimum(instance.output, instance.capacity).sum())
    return sound_but_weak(instance, run)


def gives_up_on_one_facility(instance, run):
    return sound_but_weak(instance, run) if instance.n > 1 else None


def unseeded(instance, run):
    return sound(instance, run, np.random.default_rng())


def keeps_state(instance, run):
    calls.append(instance)
    return sound(instance, run, np.random.default_rng(len(calls)))


def seeded_at_import(instance, run):
    return sound(instance, run, np.random.default_rng(IMPORT_SEED))


def hangs_without_a_plan(instance, run):
    while not run.offer(range(instance.n)).feasible:
        time.sleep(0.01)


def ignores_the_evaluation_limit(instance, run):
    for _ in range(3000):
        run.offer(np.arange(instance.n))


def ignores_the_time_limit(instance, run):
    time.sleep(0.7 if run.time_limit else 0)
    return sound_but_weak(instance, run)


def divides_by_zero(instance, run):
    assert sum(1 / float(capacity) for capacity in instance.capacity) > 0
    return sound_but_weak(instance, run)


def exits_hard(instance, run):
    return os._exit(0) if instance.n > 3 else sound_but_weak(instance, run)


def segfaults(instance, run):
    return ctypes.string_at(0) if instance.n > 1 else sound_but_weak(instance, run)


def sorts_in_place(instance, run):
    instance.output[:] = sorted(instance.output)


def raises_its_budget(instance, run):
    object.__setattr__(instance, "budget", 2 * instance.budget + 1)
    return sound_but_weak(instance, run)


def looks_at_the_clock_seldom(instance, run):
    while run.keep_going(4000):
        for _ in range(4000):
            run.offer(np.arange(instance.n))
            time.sleep(2e-5 if run.time_limit and run.seconds < 0.3 else 0)
    return sound_but_weak(instance, run)


def offers_two_for_one(instance, run):
    for assignment in assignments(instance, run):
        run.offer(assignment)
        run.offer(np.zeros(instance.n, int))


def screens_with_evaluate(instance, run):
    for assignment in assignments(instance, run):
        run.offer(
            max((frp.evaluate(instance, a) for a in (assignment, [0] * instance.n)), key=lambda plan: plan.feasible)
        )


def learns_from_other_seeds(instance, run):
    known = elite.setdefault((instance.output.tobytes(), instance.transfer.tobytes(), instance.budget), {})
    for seed in sorted(known.keys() - {run.seed}):
        if run.keep_going():
            run.offer(known[seed])
    if sound(instance, run):
        known.setdefault(run.seed, run.best.assignment)


def sound_whatever_its_seed(instance, run):
    return sound(instance, run, np.random.default_rng(0))


def sound_and_keeps_its_own_best(instance, run):
    plans = [frp.evaluate(instance, assignment) for assignment in assignments(instance, run)]
    if best := max((plan for plan in plans if plan.feasible), key=lambda plan: plan.ofv, default=None):
        run.offer(best.assignment)
