"""A frontier as a picture. Importing this imports Matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frp.planning.frontier import Frontier
from frp.problem.numbers import BoolArray, FloatArray
from frp.report.drawing import COLOURS, Drawing, label, show_amounts, styled
from frp.report.planning.figures import headed
from frp.report.planning.frontier import marks
from frp.report.planning.plan import is_settled
from frp.report.text import amount

BLUE, RED, GREEN, _, _, SKY, _ = COLOURS
MOST_NAMED = 60


def frontier_figure(found: Frontier) -> Figure:
    instance, solved = found.top.instance, [(point, point.plan) for point in found.shown[::-1] if point.plan]
    points = [(point.instance.budget, plan.ofv, plan.cost, is_settled(point)) for point, plan in solved]
    budgets, ofv, cost, proven = map(np.array, zip(*points, strict=True))
    is_named, (cost_unit, output_unit, _) = instance.n <= MOST_NAMED, instance.origin
    with styled([instance.name, cost_unit, output_unit, *(instance.names if is_named else ())]):
        heights = (3, 1.4, 0.3 + 0.22 * instance.n)[: 2 + is_named]
        figure = Drawing((9, 2.3 + sum(heights)))
        panels = figure.subplots(len(heights), sharex=True, height_ratios=heights)
        curves = ((ofv, "Output kept", output_unit), (cost, "Cost of the plan", cost_unit))
        for axes, (values, quantity, unit) in zip(panels, curves, strict=False):
            axes.plot(budgets, values, drawstyle="steps-post", color=SKY)  # a plan still fits a larger budget
            for shown, face, name in ((proven, BLUE, "Proven optimal"), (~proven, "white", "Not proven")):
                if shown.any():
                    axes.plot(budgets[shown], values[shown], "o", color=BLUE, markerfacecolor=face, label=name)
            axes.set(ylabel=quantity + f"\n({label(unit, '?')})" * bool(unit), ylim=(0, 1.08 * values.max() or 1))
            show_amounts(axes.yaxis, 5 if axes is panels[0] else 3)
            axes.grid()
        for axes in panels:
            for (mark, point), colour, dashes in zip(marks(found).items(), (GREEN, RED), ("--", ":"), strict=True):
                budget = point.instance.budget
                if budget >= budgets.min():
                    axes.axvline(budget, color=colour, ls=dashes, label=f"The {mark}: {amount(budget)}", zorder=1)
        handles = panels[0].get_legend_handles_labels()[0]
        if is_named:
            _decisions(panels[-1], instance.names, budgets, np.array([plan.x for _, plan in solved]) == 1)
            handles += panels[-1].collections
        panels[-1].set_xlabel(label(headed("Budget", cost_unit), "Budget"))
        show_amounts(panels[-1].xaxis)
        if today := instance.current_cost:
            panels[0].secondary_xaxis("top", (lambda x: x / today, lambda x: x * today)).set_xlabel("Budget ratio")
        figure.suptitle(f"{label(instance.name, 'The firm')}: what each cut costs", fontsize=11)
        handles.sort(key=lambda handle: handle.get_label().startswith("The "), reverse=True)
        figure.legend(handles=handles, loc="outside lower center", ncols=2 if len(handles) < 5 else 3, fontsize=9)
        return figure


def _decisions(axes: Axes, names: tuple[str, ...], budgets: FloatArray, is_open: BoolArray) -> None:
    """A line for each facility, the one that stays open most often first."""
    order = (-is_open.sum(axis=0)).argsort(kind="stable")
    for shown, marker, colour, name in ((is_open, "s", BLUE, "Stays open"), (~is_open, "x", RED, "Closes")):
        point, line = np.nonzero(shown[:, order])
        axes.scatter(budgets[point], line, 34, colour, marker=marker, linewidths=1.2, label=name, zorder=2)
    axes.set_yticks(range(len(names)), [label(names[i], f"facility {i + 1}", 26) for i in order])
    axes.set_ylim(len(names) - 0.3, -0.7)
    axes.grid(axis="y")
