"""A plan with no search: open, one by one, the facility that adds the most output for its cost. It needs no kernel."""

import heapq
from typing import NamedTuple

import numpy as np

from frp.contract.run import Run, charge
from frp.problem.instance import Instance
from frp.problem.numbers import IntArray
from frp.problem.plan import Plan, evaluate
from frp.solvers.compiled.sites import Sites

TRIES = 4
NOWHERE = -1


class _Opening(NamedTuple):
    rate: float
    """Output gained for a unit of money."""
    cost: float
    sources: IntArray
    """With the facility itself first."""


def greedy(instance: Instance, sites: Sites, run: Run) -> Plan:
    """The rules must leave some plan. What has no place at the end may cost more, so money is then held back for it."""
    held_back = 0.0
    for _ in range(TRIES):
        plan = evaluate(instance, _Construction(instance, sites, instance.budget - held_back).assignment(run))
        held_back = 2 * held_back + plan.cost - instance.budget
        if plan.feasible or held_back > instance.budget or run.seconds_left <= 0 or not run.evaluations_left:
            break
    return plan


class _Construction:
    def __init__(self, instance: Instance, sites: Sites, money: float) -> None:
        self.instance, self.sites, self.money = instance, sites, money
        self.target, self.is_open = np.full(instance.n, NOWHERE), np.zeros(instance.n, bool)
        self.adds = np.zeros(instance.n)
        """[i]: what i's output adds where it is now."""
        self.room = sites.capacity - sites.gain.diagonal()

    def assignment(self, run: Run) -> IntArray:
        """An opening only gets worse as others are made, so just the best is valued again. That is an evaluation."""
        allowed = self.sites.allowed
        must_stay_open = allowed.diagonal() & (allowed.sum(axis=0) == 1)
        for j in np.flatnonzero(must_stay_open).tolist():
            self._open(j, self._opening(j))
        queue = [(-np.inf, j) for j in np.flatnonzero(allowed.diagonal() & ~self.is_open).tolist()]
        while queue and run.evaluations_left and run.seconds_left > 0:
            charge(run, 1)
            j = heapq.heappop(queue)[1]
            opening = self._opening(j)
            if opening.rate > 0 and opening.cost <= self.money:
                if queue and opening.rate < -queue[0][0] * (1 - 1e-9):
                    heapq.heappush(queue, (-opening.rate, j))
                else:
                    self._open(j, opening)
        for i in (-self.instance.output).argsort(kind="stable"):
            if self.target[i] == NOWHERE:
                self._place(i)
        return self.target

    def _opening(self, j: int) -> _Opening:
        """It takes in those who gain the largest share by coming, while it has room and there is money."""
        gain, unit_cost = self.sites.gain[j], self.sites.unit_cost
        wanted = np.flatnonzero((gain > self.adds) & ~self.is_open)
        wanted = wanted[wanted != j]
        share = (gain[wanted] - self.adds[wanted]) / self.instance.output[wanted]
        wanted = wanted[np.lexsort((-gain[wanted], -share))]
        paid = self.adds * unit_cost[self.target]  # for each one's output, where it is now
        money = self.money + paid[j] - self.sites.fixed_cost[j] - unit_cost[j] * gain[j]
        room, sources = self.room[j], [np.array([j])]
        while len(wanted):  # take them up to the first that doesn't fit, and go on with those that still might
            extra = (unit_cost[j] * gain[wanted] - paid[wanted]).cumsum()
            fits = (gain[wanted].cumsum() <= room) & (extra <= money)
            count = int(np.logical_and.accumulate(fits).sum())
            sources.append(wanted[:count])
            room, money = room - gain[wanted[:count]].sum(), money - (extra[count - 1] if count else 0)
            wanted = wanted[count + 1 :]
            wanted = wanted[(gain[wanted] <= room) & (unit_cost[j] * gain[wanted] - paid[wanted] <= money)]
        taken = np.concatenate(sources)
        cost, more = float(self.money - money), float(gain[taken].sum() - self.adds[taken].sum())
        return _Opening(more / max(cost, 1e-200), cost, taken)

    def _open(self, j: int, opening: _Opening) -> None:
        sources, placed = opening.sources, opening.sources[self.target[opening.sources] != NOWHERE]
        np.add.at(self.room, self.target[placed], self.adds[placed])
        self.target[sources], self.adds[sources], self.is_open[j] = j, self.sites.gain[j, sources], True
        self.room[j] -= self.adds[sources[1:]].sum()
        self.money -= opening.cost

    def _place(self, i: int) -> None:
        """Where it adds the most that can be paid for, or else where it costs the least."""
        sites = self.sites
        if not (sites.allowed[:, i] & self.is_open).any():
            j = int(np.where(sites.allowed[:, i], sites.fixed_cost, np.inf).argmin())
            self._open(j, _Opening(0, sites.fixed_cost[j] + sites.unit_cost[j] * sites.gain[j, j], np.array([j])))
        if not self.is_open[i]:
            targets = np.flatnonzero(sites.allowed[:, i] & self.is_open)
            adds = np.minimum(sites.gain[targets, i], self.room[targets])
            cost = adds * sites.unit_cost[targets]
            k = np.where(cost <= self.money, adds, -1 - cost).argmax()
            self.target[i], self.adds[i], self.money = targets[k], adds[k], self.money - cost[k]
            self.room[targets[k]] -= adds[k]
