"""The linearisation that one would write first, in two stages, with a solver's own settings but for a zero gap.

It is a yardstick for speed. It has none of the guards of `milp`, so its answers are not relied on.
"""

import time
from itertools import permutations
from typing import Any

import pulp

import frp
from frp.problem.numbers import TOLERANCE


def seconds_to_a_proof(instance: frp.Instance, backend: str, limit: float) -> float:
    """At most the limit. Building the model is not counted."""
    model, ofv, cost = (_with_amounts if instance.make_less else _model)(instance)
    model.setObjective(-ofv)
    seconds = _solve(model, backend, limit)
    if seconds < limit and model.status == pulp.LpStatusOptimal:
        model += ofv >= ofv.value() * (1 - 100 * TOLERANCE)
        model.setObjective(cost)
        seconds += _solve(model, backend, limit - seconds)
    return min(seconds, limit)


def seconds_to_keep(instance: frp.Instance, share: float, limit: float) -> float:
    """To prove the cheapest plan that keeps this share, under HiGHS."""
    model, ofv, cost = _model(instance.with_budget(2 * instance.current_cost))
    model += ofv >= share * instance.output.sum()
    model.setObjective(cost)
    return _solve(model, "highs", limit)


def _model(instance: frp.Instance) -> tuple[Any, Any, Any]:
    """Eq. 3 takes one binary for each facility, which says whether it is full."""
    model, everyone = pulp.LpProblem("plain"), range(instance.n)
    x, full = ([model.add_variable(f"{name}_{j}", cat="Binary") for j in everyone] for name in ("x", "full"))
    y = {(i, j): model.add_variable(f"y_{i}_{j}", cat="Binary") for i, j in permutations(everyone, 2)}
    p = [model.add_variable(f"p_{j}", 0) for j in everyone]
    arrives = (instance.output[:, None] * instance.transfer).tolist()
    for j, capacity in enumerate(instance.capacity.tolist()):
        others = [i for i in everyone if i != j]
        supply = arrives[j][j] * x[j] + pulp.lpSum(arrives[i][j] * y[i, j] for i in others)
        model += x[j] + pulp.lpSum(y[j, i] for i in others) == 1
        model += p[j] <= supply
        model += p[j] <= capacity * x[j]
        model += p[j] >= capacity * full[j]
        model += p[j] >= supply - max(sum(row[j] for row in arrives) - capacity, 0) * full[j]
        for i in others:
            model += y[i, j] <= x[j]
    cost = pulp.lpDot(instance.fixed_cost.tolist(), x) + pulp.lpDot(instance.variable_cost.tolist(), p)
    if instance.features:
        cost += pulp.lpSum(float(instance.closing_charge[i]) * (1 - x[i]) for i in everyone)
        cost += pulp.lpSum(float(instance.freight[i, j] * instance.output[i]) * y[i, j] for i, j in y)
    for i, j in zip(*(~instance.allowed).nonzero(), strict=True):
        (x[i] if i == j else y[i, j]).upBound = 0
    model += cost <= instance.budget
    return model, pulp.lpSum(p), cost


def _with_amounts(instance: frp.Instance) -> tuple[Any, Any, Any]:
    """For instances with no rules and no counts."""
    model, everyone, q = pulp.LpProblem("plain"), range(instance.n), instance.output.tolist()
    x = [model.add_variable(f"x_{j}", cat="Binary") for j in everyone]
    sent = {(i, j): model.add_variable(f"sent_{i}_{j}", 0) for i in everyone for j in everyone}
    p = [pulp.lpSum(float(instance.transfer[i, j]) * sent[i, j] for i in everyone) for j in everyone]
    extra = [model.add_variable(f"extra_{j}", 0) for j in everyone]
    for i in everyone:
        others = [j for j in everyone if j != i]
        y = {j: x[j] if instance.split else model.add_variable(f"y_{i}_{j}", cat="Binary") for j in others}
        model += p[i] <= float(instance.capacity[i]) * x[i] + extra[i]
        model += extra[i] <= float(instance.extra_capacity[i]) * x[i]
        model += sent[i, i] <= q[i] * x[i]
        if instance.split:
            model += pulp.lpSum(sent[i, j] for j in others) <= q[i] * (1 - x[i])
        else:
            model += x[i] + pulp.lpSum(y.values()) == 1
        for j in others:
            model += sent[i, j] <= q[i] * y[j]
            if not instance.split:
                model += y[j] <= x[j]
    cost = pulp.lpDot((instance.fixed_cost - instance.closing_charge).tolist(), x) + instance.closing_charge.sum()
    cost += pulp.lpDot(instance.variable_cost.tolist(), p) + pulp.lpDot(instance.extra_cost.tolist(), extra)
    cost += pulp.lpSum(float(instance.freight[move]) * amount for move, amount in sent.items())
    model += cost <= instance.budget
    return model, pulp.lpSum(p), cost


def _solve(model: Any, backend: str, limit: float) -> float:
    start, kind = time.perf_counter(), pulp.PULP_CBC_CMD if backend == "cbc" else pulp.HiGHS
    model.solve(kind(msg=False, timeLimit=limit, gapRel=0, **{"threads": 1} if backend == "highs" else {}))
    is_proven = model.sol_status == pulp.LpSolutionOptimal or model.status == pulp.LpStatusInfeasible
    return time.perf_counter() - start if is_proven else limit
