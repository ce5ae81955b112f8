"""For brute force: the best amounts for a set of open facilities, with no MILP solver and none of its tolerances."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from frp.problem.instance import Instance, enough_of
from frp.problem.numbers import IntArray, at_most
from frp.problem.plan import Shipment

Move = tuple[int, int]
Outcome = tuple[float, float, dict[Move, float]]
"""The OFV, the cost of making and sending it, and the amounts."""


def best_amounts(instance: Instance, kept: IntArray) -> Iterator[tuple[float, float, Shipment]]:
    """With the OFV and the cost of each plan that may be the best."""
    opened = kept.tolist()
    targets = [[i] if i in opened else [j for j in opened if instance.allowed[i, j]] for i in range(instance.n)]
    charges = instance.closing_cost / instance.spread_over
    fixed = math.fsum(instance.fixed_cost[i] if i in opened else charges[i] for i in range(instance.n))
    if not (all(targets) and at_most(fixed, instance.budget)):
        return
    money, most = max(instance.budget * (1 - 4e-15) - fixed, 0.0), 0.0
    for assignment in [tuple(own[0] for own in targets)] if instance.split else product(*targets):
        moves = [(i, j) for i, own in enumerate(targets) for j in (own if instance.split else [assignment[i]])]
        useful = [move for move in moves if instance.transfer[move]]
        ofv, cost, amounts = (_by_simplex if instance.split else _cheapest_first)(instance, useful, money)
        if at_most(most := max(most, ofv), ofv):
            sent = np.zeros((instance.n, instance.n))
            for move, amount in amounts.items():
                sent[move] = amount
            yield ofv, fixed + cost, Shipment(np.array(assignment), sent)


def _cheapest_first(instance: Instance, moves: Sequence[Move], money: float) -> Outcome:
    """With one target each, a facility's units only get dearer as it makes more. So buy the cheapest until the end."""
    lots, made = [], [0.0] * instance.n
    for freight, i, j in sorted((instance.freight[move] / instance.transfer[move], *move) for move in moves):
        left, capacity = instance.output[i] * instance.transfer[i, j], instance.capacity[j]
        for limit, surcharge in ((capacity, 0.0), (capacity + instance.extra_capacity[j], instance.extra_cost[j])):
            if (size := min(left, limit - made[j])) > 0:
                lots.append((instance.variable_cost[j] + freight + surcharge, size, i, j))
                left, made[j] = left - size, made[j] + size
    ofv, cost, amounts = 0.0, 0.0, dict.fromkeys(moves, 0.0)
    for price, size, i, j in sorted(lots):
        bought = max(min(size, (money - cost) / price if price else size, enough_of(instance) - ofv), 0.0)
        ofv, cost = ofv + bought, cost + bought * price
        amounts[i, j] += bought / instance.transfer[i, j]
    return ofv, cost, amounts


def _by_simplex(instance: Instance, moves: Sequence[Move], money: float) -> Outcome:
    """A variable for each move, and one for each facility's extra capacity."""
    everyone, extra = range(instance.n), np.flatnonzero(instance.extra_capacity).tolist()
    rates = [Fraction(instance.transfer[move]) for move in moves]
    prices = [
        Fraction(instance.freight[m]) + r * Fraction(instance.variable_cost[m[1]])
        for m, r in zip(moves, rates, strict=True)
    ]
    ofv, cost = [*rates, *[0] * len(extra)], [*prices, *instance.extra_cost[extra]]
    rows: list[list[Any]] = [[*cost, money], [*ofv, min(enough_of(instance), 2 * instance.output.sum())]]
    for k in everyone:
        rows.append([*(i == k for i, _ in moves), *[0] * len(extra), instance.output[k]])
        arrivals = (rate * (j == k) for (_, j), rate in zip(moves, rates, strict=True))
        rows.append([*arrivals, *(-(j == k) for j in extra), instance.capacity[k]])
    rows += [[*[0] * len(moves), *(j == k for j in extra), instance.extra_capacity[k]] for k in extra]
    values, most, least = _simplex([row for row in rows if any(row[:-1])], ofv, cost)
    return float(most), float(least), {move: float(values.get(k, 0)) for k, move in enumerate(moves)}


def _simplex(rows: list[list[Any]], gain: list[Any], cost: list[Any]) -> tuple[dict[int, Fraction], Fraction, Fraction]:
    """The most gain, then the least cost, in exact fractions. Each row ends in a limit ≥ 0. Bland's rule ends it."""
    table = [[*map(Fraction, row)] for row in (*rows, [*gain, 0], [*cost, 0])]
    table[-2] = [-value for value in table[-2]]
    outside, basis = list(range(len(gain))), list(range(len(gain), len(gain) + len(rows)))
    while better := [k for k in range(len(gain)) if (table[-2][k], table[-1][k]) < (Fraction(), Fraction())]:
        k = min(better, key=outside.__getitem__)
        *_, r = min((table[r][-1] / table[r][k], basis[r], r) for r in range(len(rows)) if table[r][k] > 0)
        pivot, table[r][k] = table[r][k], Fraction(1)
        table[r] = [value / pivot for value in table[r]]
        for row in table:
            if row is not table[r] and (factor := row[k]):
                row[k] = Fraction(0)
                row[:] = [own - factor * other if other else own for own, other in zip(row, table[r], strict=True)]
        outside[k], basis[r] = basis[r], outside[k]
    return {variable: row[-1] for variable, row in zip(basis, table, strict=False)}, table[-2][-1], -table[-1][-1]
