"""A plan, and what is proven about it, for a manager."""

import math

import numpy as np

from frp.contract.result import Result
from frp.files.sheets.cells import Values
from frp.planning.cheapest import Cheapest
from frp.problem.instance import Instance
from frp.problem.numbers import at_most, same
from frp.problem.plan import Plan
from frp.report.text import amount, counted, one_line, percent, table

HEADLINE_DIGITS = 10


def describe_result(result: Result, cheapest: Cheapest | None = None) -> str:
    how = f"Solver: {one_line(result.solver)}, {result.seconds:.3f} s"
    if result.evaluations:
        how += f", {counted(result.evaluations, 'evaluation')}, seed {result.seed}"
    if result.plan:
        return f"{describe_plan(result.plan)}\n\n{_what_is_proven(result, result.plan)}\n{how}."
    budget = amount(result.instance.budget, HEADLINE_DIGITS)
    if result.status == "infeasible":
        return f"No plan fits a budget of {budget}.{_cheapest(cheapest) if cheapest else ''}\n{how}."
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
        + (f" ({share(plan.ofv, today)})" if today else ""),
        f"Cost: {cost} against a budget of {budget} (today: {now})",
        "",
        _open_sites(plan),
    ]
    return "\n".join(lines if plan.x.all() else [*lines, "", _moves(plan)])


def _open_sites(plan: Plan) -> str:
    instance, received, over = plan.instance, plan.received, plan.over_capacity
    rows = []
    for j in np.flatnonzero(plan.x):
        own, made, capacity = instance.output[j], plan.production[j], instance.capacity[j]
        cost = instance.fixed_cost[j] + instance.variable_cost[j] * made
        figures = map(amount, (own, received[j], over[j], made, capacity))
        rows.append([instance.names[j], *figures, share(made, capacity), amount(cost)])
    return table(["Stays open", "Own", "Receives", "Over capacity", "Makes", "Capacity", "Load", "Cost"], rows)


def _moves(plan: Plan) -> str:
    instance, lost = plan.instance, plan.lost_in_move
    rows = []
    for i in np.flatnonzero(1 - plan.x):
        j, output = plan.assignment[i], instance.output[i]
        arrives = output * instance.transfer[i, j]
        rows.append([instance.names[i], instance.names[j], *map(amount, (output, arrives, lost[i]))])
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


def _cheapest(cheapest: Cheapest) -> str:
    what = "possible plan" if cheapest.is_proven else "plan that was found"
    return f" The cheapest {what} costs {enough(cheapest.plan.cost, cheapest.plan.instance)}."


def enough(cost: float, instance: Instance) -> str:
    """A budget and its ratio, which can be used as they are printed."""
    text = amount(cost, HEADLINE_DIGITS + 1)
    if not instance.current_cost:
        return text
    ratio = cost / instance.current_cost
    step = 10.0 ** max(math.floor(math.log10(ratio or 1.0)) - 2, -300)
    return f"{text} (budget ratio {math.ceil(ratio / step * (1 - 1e-12)) * step:.4g})"


def share(part: float, whole: float) -> str:
    return percent((1.0 if same(part, whole) else part / whole) if whole else None, 1)


def summary_rows(result: Result, plan: Plan) -> Values:
    instance = result.instance
    return [
        ["Instance", instance.name],
        ["Status", result.status],
        ["Meaning", _what_is_proven(result, plan)],
        ["Output kept", plan.ofv],
        ["Output today", float(instance.output.sum())],
        ["Cost", plan.cost],
        ["Budget", instance.budget],
        ["Cost today", instance.current_cost],
        ["Facilities open", int(plan.x.sum())],
        ["Solver", result.solver],
    ]
