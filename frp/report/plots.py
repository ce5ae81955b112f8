"""A plan, and a frontier, as pictures. Importing this imports Matplotlib."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from frp.planning.frontier import Frontier
from frp.problem.plan import Plan
from frp.report.drawing import COLOURS, label, saved, styled
from frp.report.frontier import marks
from frp.report.plan import share
from frp.report.text import amount

BLUE, RED, GREEN, _, ORANGE, SKY, _ = COLOURS
MOST_NAMED = 60
ROUND = (1, 2, 5, 10)
AMOUNTS = FuncFormatter(lambda value, _: amount(value))


def plan_picture(plan: Plan, *, is_optimal: bool, kind: str) -> bytes:
    """Each open site's own and received output against its capacity, and beside it what is lost."""
    instance, kept = plan.instance, np.flatnonzero(plan.x)
    own, rows = np.minimum(instance.output, instance.capacity)[kept], np.arange(len(kept))
    on_the_way = np.bincount(plan.assignment, plan.lost_in_move, instance.n)[kept]
    is_named, today = len(kept) <= MOST_NAMED, float(instance.output.sum())
    with styled([instance.name, *(instance.names[j] for j in kept[:MOST_NAMED])]):
        figure = Figure((9, 2.1 + 0.3 * len(kept) if is_named else 10))
        made, lost = figure.subplots(1, 2, sharey=True, width_ratios=(3, 1))
        height = 0.7 if is_named else 1
        made.barh(rows, instance.capacity[kept], height, color="#dddddd", label="Capacity")
        made.barh(rows, own, height, color=BLUE, label="Own output")
        made.barh(rows, plan.production[kept] - own, height, own, color=SKY, label="Received")
        lost.barh(rows, on_the_way, height, color=ORANGE, label="Lost in moves to it")
        lost.barh(rows, plan.over_capacity[kept], height, on_the_way, color=RED, hatch="//", label="Lost over capacity")
        names = [label(instance.names[j], f"facility {j + 1}", 30) for j in kept[:MOST_NAMED]]
        made.set_yticks(*(rows, names) if is_named else ([], []))
        made.set(ylim=(len(kept) - 0.4, -0.6), xlabel="Output made", ylabel="" if is_named else "Open facilities")
        lost.set(xlabel="Output lost (own scale)", xlim=(0, 1.1 * (on_the_way + plan.over_capacity[kept]).max() or 1))
        for axes, ticks in ((made, 6), (lost, 3)):
            axes.xaxis.set(major_formatter=AMOUNTS, major_locator=MaxNLocator(ticks, steps=ROUND))
            axes.grid(axis="x")
        figure.suptitle(
            f"{label(instance.name, 'The plan')}: keep {len(kept):,} of {instance.n:,} open "
            f"({'proven' if is_optimal else 'not proven'} optimal)\n"
            f"Output {amount(plan.ofv)} of {amount(today)} ({share(plan.ofv, today)}), "
            f"for {amount(plan.cost)} of a budget of {amount(instance.budget)}",
            fontsize=11,
        )
        figure.legend(loc="outside lower center", ncols=5)
        return saved(figure, kind)


def frontier_picture(found: Frontier, kind: str) -> bytes:
    instance = found.top.instance
    points = [(p.instance.budget, p.plan.ofv, p.plan.cost, p.status == "optimal") for p in found.points[::-1] if p.plan]
    budgets, ofv, cost, proven = map(np.array, zip(*points, strict=True))
    with styled([instance.name]):
        figure = Figure((8, 6.2))
        upper, lower = figure.subplots(2, sharex=True, height_ratios=(2, 1))
        for axes, values, quantity in ((upper, ofv, "Output kept"), (lower, cost, "Cost of the plan")):
            axes.plot(budgets, values, drawstyle="steps-post", color=SKY)  # a plan still fits a larger budget
            for shown, face, name in ((proven, BLUE, "Proven optimal"), (~proven, "white", "Not proven")):
                if shown.any():
                    axes.plot(budgets[shown], values[shown], "o", color=BLUE, markerfacecolor=face, label=name)
            for (mark, point), colour, dashes in zip(marks(found).items(), (GREEN, RED), ("--", ":"), strict=True):
                budget = point.instance.budget
                axes.axvline(budget, color=colour, linestyle=dashes, label=f"The {mark}: {amount(budget)}")
            axes.set(ylabel=quantity, ylim=(0, 1.08 * values.max() or 1))
            axes.yaxis.set_major_formatter(AMOUNTS)
            axes.grid()
        lower.set_xlabel("Budget")
        lower.xaxis.set(major_formatter=AMOUNTS, major_locator=MaxNLocator(6, steps=ROUND))
        if today := instance.current_cost:
            upper.secondary_xaxis("top", (lambda x: x / today, lambda x: x * today)).set_xlabel("Budget ratio")
        figure.suptitle(f"{label(instance.name, 'The firm')}: what each cut costs", fontsize=11)
        figure.legend(*upper.get_legend_handles_labels(), loc="outside lower center", ncols=2)
        return saved(figure, kind)
