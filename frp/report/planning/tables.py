"""A plan's two tables: who stays open, and where the work of the others goes."""

from collections.abc import Callable
from functools import partial

import numpy as np

from frp.problem.plan import Plan, targets
from frp.problem.saving import cost_at
from frp.report import text
from frp.report.document import Table
from frp.report.planning.figures import share


def tables(plan: Plan) -> list[Table]:
    return [_open_sites(plan)] if plan.x.all() else [_open_sites(plan), _moves(plan)]


def _figures(plan: Plan) -> Callable[[float], str]:
    """Amounts are seldom round, so they get fewer digits."""
    return partial(text.amount, digits=4 if plan.instance.make_less else 6)


def _open_sites(plan: Plan) -> Table:
    instance, amount = plan.instance, _figures(plan)
    columns = {"Own": instance.output, "Receives": plan.received}
    if instance.make_less:
        columns |= {"Gives up": plan.given_up} | ({"Extra": plan.extra} if instance.extra_capacity.any() else {})
    else:
        columns |= {"Over capacity": plan.over_capacity}
    columns |= {"Makes": plan.production, "Capacity": instance.capacity}
    rows, costs = [], cost_at(plan)
    for j in np.flatnonzero(plan.x):
        load = share(plan.production[j], instance.capacity[j])
        rows.append([instance.names[j], *(amount(own[j]) for own in columns.values()), load, amount(costs[j])])
    return Table(["Stays open", *columns, "Load", "Cost"], rows)


def _moves(plan: Plan) -> Table:
    """A row for each move, and one for what a facility doesn't send."""
    instance, sent, distance, given_up = plan.instance, plan.sent, plan.instance.distance, plan.given_up
    columns = {"Sent" if instance.make_less else "Output": sent, "Arrives": sent * instance.transfer}
    columns |= {"Lost": sent * (1 - instance.transfer)}
    columns |= {} if distance is None else {"km": np.where(distance < 100, distance.round(1), distance.round())}
    columns |= {"Freight": sent * instance.freight} if "freight" in instance.features else {}
    rows, amount = [], _figures(plan)
    for i in np.flatnonzero(1 - plan.x).tolist():
        for j in targets(plan, i) or [plan.assignment[i]] * (not given_up[i]):
            rows.append([instance.names[i], instance.names[j], *(amount(own[i, j]) for own in columns.values())])
        if given_up[i]:
            rows.append([instance.names[i], "(given up)", "", "", amount(given_up[i]), *[""] * (len(columns) - 3)])
    return Table(["Closes", "Moves to", *columns], rows, left=2)


def decision(plan: Plan, i: int) -> str:
    """For one cell."""
    receivers = text.joined(plan.instance.names[j] for j in sorted(targets(plan, i)))
    return "keep" if plan.x[i] else f"close, to {receivers}" if receivers else "close, and give up its output"
