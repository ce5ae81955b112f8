"""A firm's figures in its own units."""

import math

from frp.problem.instance import Instance
from frp.problem.numbers import same
from frp.report.text import amount, percent

HEADLINE_DIGITS = 10


def money(value: float, instance: Instance, digits: int = HEADLINE_DIGITS) -> str:
    return f"{amount(value, digits)} {instance.origin.cost_unit}".strip()


def goods(value: float, instance: Instance, digits: int = HEADLINE_DIGITS) -> str:
    return f"{amount(value, digits)} {instance.origin.output_unit}".strip()


def headed(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if unit else heading


def share(part: float, whole: float) -> str:
    return percent((1.0 if same(part, whole) else part / whole) if whole else None, 1)


def enough(cost: float, instance: Instance) -> str:
    """A budget and its ratio, which can be used as they are printed."""
    text = money(cost, instance, HEADLINE_DIGITS + 1)
    if not instance.current_cost:
        return text
    ratio = cost / instance.current_cost
    step = 10.0 ** max(math.floor(math.log10(ratio or 1.0)) - 2, -300)
    return f"{text} (budget ratio {math.ceil(ratio / step * (1 - 1e-12)) * step:.4g})"
