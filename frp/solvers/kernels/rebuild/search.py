"""Annealing over the moves, with a temperature and a price on overspending that both steer themselves."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray
from frp.solvers.kernels.draws import State
from frp.solvers.kernels.jit import inlined, kernel
from frp.solvers.kernels.rebuild.layout import COST, OFV, Layout, recount, take_back
from frp.solvers.kernels.rebuild.moves import chance, rebuild, ruin
from frp.solvers.kernels.sites import Numbers

TEMPERATURE, PENALTY, COST_WEIGHT, AIM, BEST_OFV, BEST_COST = range(6)


class Search(NamedTuple):
    layout: Layout
    random: State
    budget: float
    tolerance: float
    state: FloatArray
    """A plan's worth is OFV − COST_WEIGHT × cost − PENALTY × (cost above AIM)."""
    best: Numbers
    P: FloatArray


@kernel
def anneal(search: Search, steps: int, first_rate: float, last_rate: float) -> int:
    """Make moves, of which a falling share of the worse ones is accepted. Returns their number: it stops at a new best."""
    layout, state, totals, P = search.layout, search.state, search.layout.totals, search.P
    recount(layout)
    rate, fall = first_rate, (last_rate / first_rate) ** (1 / steps)
    for done in range(steps):
        ofv, cost = totals[OFV], totals[COST]
        ruin(layout, search.random, P)
        rebuild(layout, search.random, state[COST_WEIGHT], state[PENALTY], state[AIM], P)
        if _beats_best(search):
            _keep_if_best(search)
        loss = _worth(state, ofv, cost) - _worth(state, totals[OFV], totals[COST])
        if loss > search.tolerance * ofv:
            accepted = loss < 20 * state[TEMPERATURE] and chance(search.random) < np.exp(-loss / state[TEMPERATURE])
            state[TEMPERATURE] = max(state[TEMPERATURE] * (1 + P[11] * (rate - accepted)), 1e-300)
            if not accepted:
                take_back(layout)
                totals[OFV], totals[COST] = ofv, cost
        state[PENALTY] *= 1 + P[12] * ((totals[COST] > state[AIM]) - P[13])
        state[PENALTY] = min(max(state[PENALTY], P[18]), P[19])
        rate *= fall
    return steps


@inlined
def _worth(state: FloatArray, ofv: float, cost: float) -> float:
    return float(ofv - state[COST_WEIGHT] * cost - state[PENALTY] * max(cost - state[AIM], 0.0))


@inlined
def _beats_best(search: Search) -> bool:
    ofv, cost, keep = search.layout.totals[OFV], search.layout.totals[COST], 1 - search.tolerance
    best_ofv, best_cost = search.state[BEST_OFV], search.state[BEST_COST]
    return bool(cost <= search.budget and (ofv * keep > best_ofv or (ofv >= best_ofv * keep and cost < best_cost * keep)))


@inlined
def _keep_if_best(search: Search) -> None:
    layout = search.layout
    recount(layout)
    if _beats_best(search):
        search.state[BEST_OFV], search.state[BEST_COST] = layout.totals[OFV], layout.totals[COST]
        for i in range(len(search.best)):
            search.best[i] = layout.target[i]
