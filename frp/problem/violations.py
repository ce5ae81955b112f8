"""Which rules a plan breaks, by equation and facility."""

from dataclasses import dataclass

import numpy as np

from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, FloatArray, IntArray, at_most, same


@dataclass(frozen=True)
class Violation:
    rule: str
    facility: str | None
    message: str

    @property
    def is_of_the_firm(self) -> bool:
        return self.rule in ("must stay open", "must close", "forbidden move", "open count")

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


def budget_violations(instance: Instance, cost: float) -> list[Violation]:
    if at_most(cost, instance.budget):
        return []
    message = f"the cost, {cost:,.12g}, is {cost - instance.budget:,.6g} over the budget of {instance.budget:,.12g}."
    return [Violation("eq. 2", None, message)]


def structure_violations(instance: Instance, x: FloatArray, y: FloatArray) -> list[Violation]:
    """Check the paper's x and y against eqs. 5–8 and 11, that each target is open, and the firm's rules."""
    found, rules = [], instance.rules
    for i, name in enumerate(instance.names):
        broken = []
        targets = [j for j in np.flatnonzero(y[i]) if j != i]
        if x[i] not in (0, 1):
            broken.append(("eq. 6", f"has x = {x[i]:g}, which is neither 0 nor 1"))
        if y[i, i]:
            broken.append(("eq. 8", "moves its production to itself"))
        if x[i] == 1 and targets:
            broken.append(("eqs. 5, 11", "stays open, yet moves its production"))
        if x[i] == 0 and len(targets) != 1:
            broken.append(("eqs. 5, 11", f"closes with {len(targets)} targets; it needs exactly one"))
        if x[i] == 0 and rules.must_stay_open[i]:
            broken.append(("must stay open", "closes, though it must stay open"))
        if x[i] == 1 and rules.must_close[i]:
            broken.append(("must close", "stays open, though it must close"))
        for j in targets:
            if rules.forbidden[i, j]:
                broken.append(("forbidden move", f"moves to {instance.names[j]}, which is forbidden"))
            if y[i, j] != 1:
                broken.append(("eq. 7", f"has y = {y[i, j]:g} towards {instance.names[j]}, which is neither 0 nor 1"))
            if x[j] == 0:
                broken.append(("open target, y(i,j) <= x(j)", f"moves to {instance.names[j]}, which is closed"))
        found += [Violation(rule, name, f"{name} {what}.") for rule, what in broken]
    return found


def count_violations(instance: Instance, is_open: BoolArray) -> list[Violation]:
    counted = ((count, int(is_open[[*count.members]].sum())) for count in instance.open_counts)
    return [
        Violation("open count", None, f"{count}, but the plan keeps {kept}.")
        for count, kept in counted
        if not count.at_least <= kept <= count.at_most
    ]


def amount_violations(instance: Instance, target: IntArray, sent: FloatArray, made: FloatArray) -> list[Violation]:
    """Beside those of the assignment."""
    found, names = [], instance.names
    for i, (name, output, total) in enumerate(zip(names, instance.output, sent.sum(axis=1), strict=True)):
        broken, room = [], instance.capacity[i] + instance.extra_capacity[i]
        if not at_most(total, output):
            broken.append(("output", f"gives {total:,.12g} in all, though its output is {output:,.12g}"))
        elif not (instance.make_less or same(total, output)):
            broken.append(("eq. 3", f"gives only {total:,.12g} of its {output:,.12g}, which needs --make-less"))
        if not at_most(made[i], room):
            broken.append(("capacity", f"makes {made[i]:,.12g}, though it has room for {room:,.12g}"))
        for j in (j for j in np.flatnonzero(sent[i]) if j != target[i]):
            if target[i] == i:
                broken.append(("eqs. 5, 11", f"stays open, yet sends work to {names[j]}"))
            elif j == i:
                broken.append(("eqs. 5, 11", "closes, yet makes some of its output"))
            elif not instance.split:
                broken.append(("eqs. 5, 11", f"sends to {names[j]} beside {names[target[i]]}, which needs --split"))
            elif instance.rules.forbidden[i, j]:
                broken.append(("forbidden move", f"moves to {names[j]}, which is forbidden"))
            elif target[j] != j:
                broken.append(("open target, y(i,j) <= x(j)", f"moves to {names[j]}, which is closed"))
        found += [Violation(rule, name, f"{name} {what}.") for rule, what in broken]
    return found
