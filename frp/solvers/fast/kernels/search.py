"""Annealing over the moves. The temperature and the penalty on overspending steer themselves, so they fit any data."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray
from frp.solvers.compiled.draws import State, chance
from frp.solvers.compiled.jit import inlined, kernel
from frp.solvers.compiled.ranking import improves
from frp.solvers.compiled.sites import Numbers
from frp.solvers.fast.kernels.layout import COST, OFV, Layout, recount, take_back
from frp.solvers.fast.kernels.recreate import recreate
from frp.solvers.fast.kernels.ruin import ruin

TEMPERATURE, PENALTY, BEST_OFV, BEST_COST = range(4)
TEMPERATURE_PACE = 0.05
OVERSPENDING = 0.25
"""The penalty settles where the plan in hand costs too much for this share of the time."""


class Search(NamedTuple):
    layout: Layout
    random: State
    budget: float
    tolerance: float
    exchange: float
    """Output for money, today."""
    state: FloatArray
    best: Numbers


class Style(NamedTuple):
    aim: float
    """Cost above this is penalised."""
    cost_weight: float
    rebate: float
    """Cost below the aim earns this share of the penalty."""
    pace: float
    """How fast the penalty changes."""


@kernel
def anneal(search: Search, style: Style, moves: int, first_rate: float, last_rate: float) -> None:
    """Make moves, and accept a falling share of the worse ones."""
    layout, state, totals = search.layout, search.state, search.layout.totals
    recount(layout)
    rate, fall = first_rate, (last_rate / first_rate) ** (1 / moves)
    for _ in range(moves):
        ofv, cost = totals[OFV], totals[COST]
        weight, penalty = style.cost_weight + style.rebate * state[PENALTY], (1 - style.rebate) * state[PENALTY]
        ruin(layout, search.random)
        is_whole = recreate(layout, search.random, weight, penalty, style.aim)
        if is_whole:
            _keep_if_best(search)
        more_overspent = max(totals[COST] - style.aim, 0.0) - max(cost - style.aim, 0.0)
        loss = ofv - totals[OFV] + weight * (totals[COST] - cost) + penalty * more_overspent
        if not is_whole or (loss > search.tolerance * ofv and not _accepts(search, loss, rate)):
            take_back(layout)
            totals[OFV], totals[COST] = ofv, cost
        steered = state[PENALTY] * (1 + style.pace * ((totals[COST] > style.aim) - OVERSPENDING))
        state[PENALTY] = min(max(steered, 1e-3 * search.exchange), 1e6 * search.exchange)
        rate *= fall


@inlined
def _accepts(search: Search, loss: float, rate: float) -> bool:
    temperature = search.state[TEMPERATURE]
    accepted = loss < 20 * temperature and chance(search.random) < np.exp(-loss / temperature)
    search.state[TEMPERATURE] = max(temperature * (1 + TEMPERATURE_PACE * (rate - accepted)), 1e-300)
    return bool(accepted)


@inlined
def _keep_if_best(search: Search) -> None:
    layout = search.layout
    if _beats_best(search):
        recount(layout)
        if _beats_best(search):
            search.state[BEST_OFV], search.state[BEST_COST] = layout.totals[OFV], layout.totals[COST]
            for i in range(len(search.best)):
                search.best[i] = layout.target[i]


@inlined
def _beats_best(search: Search) -> bool:
    ofv, cost, state = search.layout.totals[OFV], search.layout.totals[COST], search.state
    return bool(cost <= search.budget) and improves(search.tolerance, ofv, cost, state[BEST_OFV], state[BEST_COST])
