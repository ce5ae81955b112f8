"""A plan, and what is proven about it, for a manager."""

import math

import numpy as np

from frp.problem.instance import Instance
from frp.problem.numbers import at_most, same
from frp.problem.plan import Plan
from frp.report.text import amount, counted, one_line, percent, table
from frp.solvers.result import Result

HEADLINE_DIGITS = 10


def describe_result(result: Result, cheapest: Plan | None = None) -> str:
    how = f"Solver: {one_line(result.solver)}, {result.seconds:.3f} s"
    if result.evaluations:
        how += f", {counted(result.evaluations, 'evaluation')}, seed {result.seed}"
    if result.plan:
        return f"{describe_plan(result.plan)}\n\n{_what_is_proven(result, result.plan)}\n{how}."
    budget = amount(result.instance.budget, HEADLINE_DIGITS)
    if result.status == "infeasible":
        return f"No plan fits a budget of {budget}.{_cheapest(result.instance, cheapest) if cheapest else ''}\n{how}."
    return (
        f"No plan was found within a budget of {budget}, and it is not proven that none exists.\n"
        f"Give it more time, or use an exact solver such as auto.\n{how}."
    )


def describe_plan(plan: Plan) -> str:
    """For a plan whose targets are all open."""
    instance = plan.instance
    today = float(instance.output.sum())
    cost, budget, now = (amount(x, HEADLINE_DIGITS) for x in (plan.cost, instance.budget, instance.current_cost))
    lines = [
        f"{one_line(instance.name)}: keep {plan.x.sum():,} of {counted(instance.n, 'facility', 'facilities')} open.",
        "",
        f"Output kept: {amount(plan.ofv, HEADLINE_DIGITS)} of {amount(today, HEADLINE_DIGITS)}"
        + (f" ({_share(plan.ofv, today)})" if today else ""),
        f"Cost: {cost} against a budget of {budget} (today: {now})",
        "",
        _open_sites(plan),
    ]
    return "\n".join(lines if plan.x.all() else [*lines, "", _moves(plan)])


def _open_sites(plan: Plan) -> str:
    instance = plan.instance
    rows = []
    for j in np.flatnonzero(plan.x):
        own, supply, made, capacity = instance.output[j], plan.supply[j], plan.production[j], instance.capacity[j]
        cost = instance.fixed_cost[j] + instance.variable_cost[j] * made
        figures = map(amount, (own, _less(supply, own), _less(supply, made), made, capacity))
        rows.append([instance.names[j], *figures, _share(made, capacity), amount(cost)])
    return table(["Stays open", "Own", "Receives", "Over capacity", "Makes", "Capacity", "Load", "Cost"], rows)


def _moves(plan: Plan) -> str:
    instance = plan.instance
    rows = []
    for i in np.flatnonzero(1 - plan.x):
        j, output = plan.assignment[i], instance.output[i]
        arrives = output * instance.transfer[i, j]
        rows.append([instance.names[i], instance.names[j], *map(amount, (output, arrives, _less(output, arrives)))])
    return table(["Closes", "Moves to", "Output", "Arrives", "Lost"], rows, left=2)


def _what_is_proven(result: Result, plan: Plan) -> str:
    if result.status == "optimal":
        return "Proven optimal: no plan within the budget keeps more output, and none keeps as much for less."
    if result.bound is None:
        return "Not proven optimal: the plan keeps every rule, but a better one may exist."
    if at_most(result.bound, plan.ofv):
        return "Not proven optimal: no plan within the budget keeps more output, but a cheaper one may keep as much."
    bound, gap = amount(result.bound, HEADLINE_DIGITS), percent(1 - plan.ofv / result.bound)
    return f"Not proven optimal: no plan keeps more than {bound}, so the gap is at most {gap}."


def _cheapest(instance: Instance, plan: Plan) -> str:
    ratio = plan.cost / instance.current_cost
    step = 10.0 ** max(math.floor(math.log10(ratio or 1.0)) - 2, -300)
    enough = math.ceil(ratio / step * (1 - 1e-12)) * step  # rounded up, so that it can be used as it is printed
    return f" The cheapest possible plan costs {amount(plan.cost, HEADLINE_DIGITS + 1)} (budget ratio {enough:.4g})."


def _share(part: float, whole: float) -> str:
    return percent((1.0 if same(part, whole) else part / whole) if whole else None, 1)


def _less(value: float, part: float) -> float:
    return 0.0 if same(value, part) else value - part
