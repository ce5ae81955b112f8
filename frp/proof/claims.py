"""What a proof must show, in the floats that its search works with. The checker works it out again, exactly."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple

import numpy as np

from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, FloatArray, at_most
from frp.problem.plan import Plan
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.steps import Step, steps_of

SLACK, MORE_SLACK = 0.02, 1.5
"""A bound gives away this share of its gap, so that it is quick to prove. The share grows each time."""
HAIR, DIGITS = 1e-7, 10
"""What counts as a gap where there is none yet, and how many digits a bound is written with."""


class Bounds(NamedTuple):
    """As in a `Result`: on the OFV and, once that is proven or there is a share to keep, on the cost."""

    output: float | None
    cost: float | None


class Steps(NamedTuple):
    output: Step
    cost: Step


@dataclass
class Claim:
    """No plan has an OFV of `floor` for a cost of `budget`."""

    name: str
    floor: float
    budget: float
    plan: Plan | None
    steps: Steps
    enough: float | None = None
    """The output to keep, if that is the question."""
    bound: float | None = None
    """Once it is weakened: no rival has more OFV than this or, unless the claim is about output, costs less."""
    slack: float = SLACK

    @property
    def is_plain(self) -> bool:
        """Nothing costs less than 0, or there is no output at all."""
        return self.budget < 0 or self.floor == math.inf

    @property
    def bounds(self) -> Bounds | None:
        if self.plan is None or self.bound is None:
            return None
        if self.name == "output":
            return Bounds(self.bound, None)
        return Bounds(self.plan.ofv if self.enough is None else None, self.bound)

    def weaken(self, bound: float | None) -> None:
        """To a little beyond this bound, and beyond the one before."""
        assert self.plan
        is_output = self.name == "output"
        own = self.plan.ofv if is_output else self.plan.cost
        known = [value for value in (own, self.bound, bound) if value is not None and math.isfinite(value)]
        weakest = max(known) if is_output else min(known)
        if self.slack == SLACK and at_most(*((weakest, own) if is_output else (own, weakest))):
            self.slack *= MORE_SLACK
            return
        beyond = weakest + self.slack * (weakest - own + (HAIR if is_output else -HAIR) * own)
        if is_output:
            beyond = min(beyond, float(self.plan.instance.output.sum()) * (1 + SLACK * HAIR))
        rounding = Context(DIGITS, ROUND_CEILING if is_output else ROUND_FLOOR)
        self.bound, self.slack = float(rounding.create_decimal(max(beyond, 0.0))), min(self.slack * MORE_SLACK, 1.0)
        if is_output:
            self.floor = max(self.floor, self.steps.output.up_from(self.bound))
        else:
            self.budget = min(self.budget, self.steps.cost.down_from(self.bound) if self.bound else -1.0)

    def is_refuted_by(self, found: Plan) -> bool:
        """The search allows for rounding, so it may come to a plan that is not quite a rival."""
        if self.enough is not None:
            is_rival = at_most(self.enough, found.ofv) and not (self.plan and at_most(self.plan.cost, found.cost))
        else:
            is_rival = found.feasible and found.better_than(self.plan)
        if self.bound is None:
            return is_rival
        return is_rival and (found.ofv > self.bound if self.name == "output" else found.cost < self.bound)


def steps_as_checked(sites: Sites) -> Steps:
    """With the errors as the checker reckons them. It may also read digits in a file that a float doesn't hold."""
    outputs = np.column_stack([sites.gain, np.minimum(sites.capacity, sites.gain.sum(axis=1))])
    costs = np.column_stack([sites.unit_cost[:, None] * outputs, sites.fixed_cost])

    def as_checked(size: float, terms: FloatArray) -> Step:
        error = abs(terms - np.rint(terms / size) * size).max() + 2e-15 * terms.max() if size else 0.0
        return Step(size, 2 * len(terms) * float(error))

    output, cost = (float(f"{step.size:.12g}") for step in steps_of(sites))
    return Steps(as_checked(output, outputs), as_checked(cost, costs))


def claims_of(instance: Instance, sites: Sites, steps: Steps, plan: Plan | None, share: float | None) -> list[Claim]:
    output, cost = steps
    budget = cost.down_from(instance.budget / (1 - TOLERANCE))
    less = cost.down_from(plan.cost * (1 - TOLERANCE)) if plan and plan.cost else -1.0
    if share is not None:
        enough = share * float(instance.output.sum())
        dearest = 2 * float(sites.fixed_cost.sum() + sites.unit_cost @ sites.capacity)
        name, most = ("keep", less) if plan else ("share", dearest)
        return [Claim(name, output.up_from(enough * (1 - TOLERANCE)), most, plan, steps, enough)]
    if plan is None:
        return [Claim("budget", 0.0, budget, plan, steps)]
    least_output = float(sites.gain[sites.gain > 0].min(initial=math.inf))
    return [
        Claim("output", output.up_from(plan.ofv / (1 - TOLERANCE)) or least_output, budget, plan, steps),
        Claim("cost", output.up_from(plan.ofv * (1 - TOLERANCE)), less, plan, steps),
    ]
