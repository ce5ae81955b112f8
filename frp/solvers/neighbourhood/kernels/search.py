"""Annealing over the moves. The temperature and the penalty on overspending steer themselves, so they fit any data."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray
from frp.solvers.compiled.draws import State, below, chance, random_bits
from frp.solvers.compiled.jit import inlined, kernel
from frp.solvers.compiled.ranking import improves
from frp.solvers.compiled.sites import Numbers
from frp.solvers.neighbourhood.kernels.exchange import NOBODY, change_at, trade
from frp.solvers.neighbourhood.kernels.layout import COST, OFV, Layout, recount, take_back
from frp.solvers.neighbourhood.kernels.recreate import recreate
from frp.solvers.neighbourhood.kernels.ruin import ruin

TEMPERATURE, FINE_TEMPERATURE, PENALTY, BEST_OFV, BEST_COST = range(5)
TEMPERATURE_PACE = 0.05
OVERSPENDING = 0.25
"""The penalty settles where the plan in hand costs too much for this share of the time."""
DESPERATE = 30
"""With a penalty of so many times today's output for money, nothing counts but to get within the budget."""


class Search(NamedTuple):
    layout: Layout
    random: State
    budget: float
    tolerance: float
    exchange: float
    """Output for money, today."""
    enough: float
    """More OFV than this counts for nothing."""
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
        weight, penalty = _weights(style, state[PENALTY])
        ruin(layout, search.random, state[PENALTY] > DESPERATE * search.exchange)
        is_whole = recreate(layout, search.random, weight, penalty, style.aim)
        if is_whole:
            _keep_if_best(search)
        more_overspent = max(totals[COST] - style.aim, 0.0) - max(cost - style.aim, 0.0)
        loss = _lost(search, ofv, totals[OFV]) + weight * (totals[COST] - cost) + penalty * more_overspent
        if not is_whole or (loss > search.tolerance * ofv and not _accepts(search, TEMPERATURE, loss, rate)):
            take_back(layout)
            totals[OFV], totals[COST] = ofv, cost
        steered = state[PENALTY] * (1 + style.pace * ((totals[COST] > style.aim) - OVERSPENDING))
        state[PENALTY] = min(max(steered, 1e-3 * search.exchange), 1e6 * search.exchange)
        rate *= fall


@kernel
def exchange(search: Search, style: Style, moves: int, rate: float) -> None:
    """The same with the small moves, which have a temperature of their own."""
    layout, totals, n = search.layout, search.layout.totals, len(search.best)
    weight, penalty = _weights(style, search.state[PENALTY])
    for _ in range(moves):
        bits = random_bits(search.random)
        i, k = int(np.int64(below(n, bits, 0))), int(np.int64(below(n, bits, 1)))
        home, j = int(np.int64(layout.target[i])), int(np.int64(layout.target[k]))
        if home == j:
            continue
        if i != home and bits >> np.uint64(62) == 0:  # a quarter of the time, a closed i moves alone
            k = NOBODY
        ofv_at_home, cost_at_home = change_at(layout, home, i, k)
        ofv_at_j, cost_at_j = change_at(layout, j, k, i)
        more_ofv, more_cost, over = ofv_at_home + ofv_at_j, cost_at_home + cost_at_j, totals[COST] - style.aim
        loss = _lost(search, totals[OFV], totals[OFV] + more_ofv) + weight * more_cost
        loss += penalty * (max(over + more_cost, 0.0) - max(over, 0.0))
        is_allowed = more_ofv > -np.inf
        if is_allowed and (loss <= search.tolerance * totals[OFV] or _accepts(search, FINE_TEMPERATURE, loss, rate)):
            trade(layout, i, j, k)
            _keep_if_best(search)


@inlined
def _lost(search: Search, before: float, after: float) -> float:
    return min(before, search.enough) - min(after, search.enough)


@inlined
def _weights(style: Style, penalty: float) -> tuple[float, float]:
    """In output: what a unit of any cost weighs, and how much more a unit above the aim does."""
    return style.cost_weight + style.rebate * penalty, (1 - style.rebate) * penalty


@inlined
def _accepts(search: Search, kind: int, loss: float, rate: float) -> bool:
    """Whether a worse move is made. It also steers this kind of temperature towards accepting at that rate."""
    temperature = search.state[kind]
    accepted = loss < 20 * temperature and chance(search.random) < np.exp(-loss / temperature)
    search.state[kind] = max(temperature * (1 + TEMPERATURE_PACE * (rate - accepted)), 1e-300)
    return bool(accepted)


@inlined
def _keep_if_best(search: Search) -> None:
    layout = search.layout
    if _beats_best(search):
        recount(layout)
        if _beats_best(search):
            search.state[BEST_OFV], search.state[BEST_COST] = (
                min(layout.totals[OFV], search.enough),
                layout.totals[COST],
            )
            for i in range(len(search.best)):
                search.best[i] = layout.target[i]


@inlined
def _beats_best(search: Search) -> bool:
    ofv, cost, state = min(search.layout.totals[OFV], search.enough), search.layout.totals[COST], search.state
    return bool(cost <= search.budget) and improves(search.tolerance, ofv, cost, state[BEST_OFV], state[BEST_COST])
