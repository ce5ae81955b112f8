"""Every plan, scored with arithmetic of its own: the check on the MILP."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from frp.contract.run import Run
from frp.problem.instance import Instance, enough_of
from frp.problem.numbers import TOLERANCE, BoolArray, FloatArray, IntArray
from frp.problem.plan import Plan, evaluate, output_ceiling
from frp.solvers.brute_amounts import best_amounts


def brute_force(instance: Instance, run: Run) -> Plan | None:
    """Scores every plan, up to n = 10 (2.2 million plans)."""
    run.claim(bound=output_ceiling(instance))
    most, contenders = 0.0, []
    for size in range(instance.n, 0, -1):
        for kept in map(np.array, combinations(range(instance.n), size)):
            if run.seconds_left <= 0:
                return run.best
            counts = (
                (least, len({*members} & {*kept.tolist()}), at_most)
                for _, members, least, at_most in instance.open_counts
            )
            if not instance.allowed[kept, kept].all() or not all(low <= count <= high for low, count, high in counts):
                continue
            for ofv, cost, choice in (best_amounts if instance.make_less else _best_moves)(instance, kept):
                if ofv >= most * (1 - TOLERANCE) and (plan := run.offer(choice)).feasible:
                    most = max(most, ofv)
                    contenders.append((ofv, cost, plan))
    tied = [(cost, plan) for ofv, cost, plan in contenders if ofv >= most * (1 - TOLERANCE)]
    run.claim("optimal" if tied else "infeasible")
    return min(tied, key=lambda pair: pair[0])[1] if tied else None


def _best_moves(instance: Instance, kept: IntArray) -> Iterator[tuple[float, float, IntArray]]:
    ofv, cost = _scores(instance, kept)
    ofv = np.minimum(ofv, enough_of(instance))
    if instance.features:
        cost = cost + _cost_of_the_moves(instance, kept)
    if instance.has_rules:
        cost[~_is_allowed(instance, kept)] = np.inf
    for index in _front(ofv, cost, _affordable(instance, kept, cost)):
        yield ofv[index], cost[index], _assignment(instance, kept, index)


def _closed(instance: Instance, kept: IntArray) -> list[int]:
    return sorted(set(range(instance.n)) - set(kept.tolist()))


def _scores(instance: Instance, kept: IntArray) -> tuple[FloatArray, FloatArray]:
    """OFV and cost of each plan that keeps just these facilities open, in the order that `_assignment` counts."""
    supply = instance.output[kept][None, :]
    for i in _closed(instance, kept):
        arrivals = np.diag(instance.output[i] * instance.transfer[i, kept])
        supply = (supply[:, None, :] + arrivals).reshape(-1, len(kept))
    made = np.minimum(supply, instance.capacity[kept])
    return made.sum(axis=1), (instance.fixed_cost[kept] + instance.variable_cost[kept] * made).sum(axis=1)


def _cost_of_the_moves(instance: Instance, kept: IntArray) -> FloatArray:
    """Closing costs and freight, for the same plans in the same order."""
    cost = np.zeros(1)
    for i in _closed(instance, kept):
        own = instance.closing_cost[i] / instance.spread_over + instance.output[i] * instance.freight[i, kept]
        cost = (cost[:, None] + own).ravel()
    return cost


def _is_allowed(instance: Instance, kept: IntArray) -> BoolArray:
    """Whether the rules allow every move, for the same plans in the same order."""
    allowed = np.ones(1, bool)
    for i in _closed(instance, kept):
        allowed = (allowed[:, None] & instance.allowed[i, kept]).ravel()
    return allowed


def _assignment(instance: Instance, kept: IntArray, index: int) -> IntArray:
    assignment = np.arange(instance.n)
    for i in reversed(_closed(instance, kept)):
        index, digit = divmod(index, len(kept))
        assignment[i] = kept[digit]
    return assignment


def _affordable(instance: Instance, kept: IntArray, cost: FloatArray) -> IntArray:
    excess = cost * (1 - TOLERANCE) - instance.budget
    fits = excess <= 0
    for index in np.flatnonzero(abs(excess) < 1e-14 * cost).tolist():  # the order of a sum decides: ask the evaluator
        fits[index] = evaluate(instance, _assignment(instance, kept, index)).feasible
    return np.flatnonzero(fits)


def _front(ofv: FloatArray, cost: FloatArray, among: IntArray) -> list[int]:
    """Of the plans that tie for the most OFV, those that no other beats on both criteria."""
    tied = among[ofv[among] >= ofv[among].max(initial=0) * (1 - TOLERANCE)]
    ranked = tied[np.lexsort((cost[tied], -ofv[tied]))]
    least_so_far = np.minimum.accumulate(np.append(np.inf, cost[ranked]))[:-1]
    return [int(index) for index in ranked[cost[ranked] < least_so_far]]
