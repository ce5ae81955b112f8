"""Where no move adds any output, a plan is just a selection of facilities: a 0/1 knapsack problem.

It is solved by dynamic programming over the selections that no other beats in both output and cost (Nemhauser and
Ullmann, 1969), without those that cannot reach the best output known even with a fraction of a facility.
"""

import numpy as np

from frp.contract.run import Run, charge
from frp.problem.instance import Instance, enough_of
from frp.problem.numbers import TOLERANCE, FloatArray, IntArray
from frp.problem.plan import Plan, evaluate
from frp.solvers.compiled.sites import Sites

MOST_AT_ONCE, MOST_IN_ALL = 200_000, 20_000_000
ROUNDING = 1e-12


def best_selection(instance: Instance, sites: Sites, run: Run) -> Plan | None:
    """The optimum. None for any other instance, or if it would take half of the run's limit, or too much memory."""
    own = sites.gain.diagonal()
    if instance.has_rules or enough_of(instance) < np.inf or np.count_nonzero(sites.gain) > np.count_nonzero(own):
        return None
    price, budget = sites.fixed_cost + sites.unit_cost * own, instance.budget / (1 - TOLERANCE) * (1 + ROUNDING)
    useful = np.flatnonzero((own > 0) & (price <= budget))
    with np.errstate(all="ignore"):
        order = useful[(price[useful] / own[useful]).argsort(kind="stable")]
    chosen = _chosen(own[order], price[order], budget, run)
    if not chosen:
        return None
    assignment = np.full(instance.n, order[chosen[0]])
    assignment[order[chosen]] = order[chosen]
    plan = evaluate(instance, assignment)
    return plan if plan.feasible else None


def _chosen(own: FloatArray, price: FloatArray, budget: float, run: Run) -> list[int]:
    """The best selection, or none if it takes too long. The facilities come by falling output for their price."""
    made, paid = (np.append(0, values.cumsum()) for values in (own, price))  # by the first k together
    slack = ROUNDING * made[-1]
    ofv, cost = np.zeros(1), np.zeros(1)  # of each selection so far
    best, stored, allowance = 0.0, 0, min(MOST_IN_ALL, run.evaluations_left / 2)
    parents: list[IntArray] = []
    """[k][s]: the selection before step k that s came from; or, if s took k, −1 less that one."""
    for k in range(len(own)):
        before = len(ofv)
        ofv, cost = np.append(ofv, ofv + own[k]), np.append(cost, cost + price[k])
        fits = cost <= budget
        # The money that is left pays for the next facilities, up to `reach` on the scale of `paid`.
        reach = paid[k + 1] + budget - cost
        whole = np.searchsorted(paid, reach * (1 - ROUNDING), side="right") - 1
        with_whole_ones = ofv + made[np.maximum(whole, k + 1)] - made[k + 1]
        with_a_fraction = ofv + np.interp(reach * (1 + ROUNDING), paid, made) - made[k + 1] + slack
        best = max(best, with_whole_ones[fits].max(initial=0) - slack)
        is_hopeless = with_a_fraction < best * (1 - 2 * TOLERANCE)
        kept = _unbeaten(ofv, cost, np.flatnonzero(fits & ~is_hopeless))
        parents.append(np.where(kept < before, kept, before - 1 - kept).astype(np.int32))
        ofv, cost, stored = ofv[kept], cost[kept], stored + len(kept)
        if not 0 < len(kept) <= MOST_AT_ONCE or stored > allowance or run.progress > 0.5:
            return []
        charge(run, len(kept))
    cheapest_of_the_best = int((ofv >= ofv[-1] * (1 - TOLERANCE)).argmax())
    return _traced_back(parents, cheapest_of_the_best)


def _unbeaten(ofv: FloatArray, cost: FloatArray, among: IntArray) -> IntArray:
    """Those that make more than every cheaper one, by rising cost."""
    ranked = among[np.lexsort((-ofv[among], cost[among]))]
    most_for_less = np.append(-1, np.maximum.accumulate(ofv[ranked])[:-1])
    return ranked[ofv[ranked] > most_for_less]


def _traced_back(parents: list[IntArray], selection: int) -> list[int]:
    chosen = []
    for k in reversed(range(len(parents))):
        selection = int(parents[k][selection])
        if selection < 0:
            selection = -1 - selection
            chosen.append(k)
    return chosen
