"""Each parameter's effect in a tuning. Importing this imports Matplotlib."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from frp.bench.tuning.ranges import Choices, Span
from frp.bench.tuning.search import best_of
from frp.report.drawing import COLOURS, Drawing, label, show_logarithms, show_values, styled
from frp.report.gap.figures.view import as_percent
from frp.report.tuning.findings import Tuned

DESCRIPTION = (
    "Each trial's loss on the training instances, against each parameter. The loss is the mean OFV gap, with up to "
    "0.1% more for cost. The other parameters vary too, and good values were tried most."
)
BLUE, RED = COLOURS[:2]
MARKS: dict[str, dict[str, Any]] = {
    "A trial": {"marker": "o", "color": BLUE, "markersize": 5},
    "Stopped early (estimate)": {"marker": "o", "color": BLUE, "markersize": 5, "markerfacecolor": "none"},
    "Failed runs": {"marker": "x", "color": "black"},
    "The defaults": {"marker": "s", "color": "black", "markerfacecolor": "white", "markersize": 9, "zorder": 3},
    "The best trial": {"marker": "*", "color": "black", "markerfacecolor": RED, "markersize": 15, "zorder": 4},
}
STATES = dict(zip(("complete", "pruned", "failed"), MARKS, strict=False))


def effects_figure(tuned: Tuned) -> Figure:
    across = 2 if len(tuned.ranges) == 4 else min(len(tuned.ranges), 3)
    down = math.ceil(len(tuned.ranges) / across)
    with styled([*tuned.ranges, *(trial.solver.label for trial in tuned.trials)]):
        figure = Drawing((max(3.2 * across, 7.5), 0.6 + 2.8 * down))
        for k, name in enumerate(tuned.ranges):
            _effect(axes := figure.add_subplot(down, across, k + 1), tuned, name)
            axes.set(xlabel=label(name, f"parameter {k + 1}"), ylabel="" if k % across else "Loss; less is better")
        handles = {line.get_label(): line for axes in figure.axes for line in axes.lines}
        figure.legend(handles=list(handles.values()), loc="outside upper center", ncols=5, fontsize=9, columnspacing=1)
    return figure


def _effect(axes: Axes, tuned: Tuned, name: str) -> None:
    best, is_categorical = best_of(tuned.trials), isinstance(tuned.ranges[name], Choices)
    kinds = ["The defaults", *("The best trial" if a is best else STATES[a.state] for a in tuned.trials[1:])]
    points = [(tuned.values(a.solver)[name], a.loss, kind) for a, kind in zip(tuned.trials, kinds, strict=True)]
    values, losses, marks = zip(
        *(point for point in points if is_categorical or type(point[0]) in (int, float)), strict=True
    )
    is_logarithmic = span.is_logarithmic if isinstance(span := tuned.ranges[name], Span) else None
    x, y = np.array(show_values(axes, values, is_logarithmic)), np.array(losses)
    for kind, style in MARKS.items():
        if (shown := np.array(marks) == kind).any():
            axes.plot(x[shown], y[shown], linestyle="", label=kind, **style)
    if y.max() > 8 * y.min() > 0:
        axes.set_yscale("log")
        show_logarithms(axes.yaxis, as_percent)
    else:
        axes.yaxis.set_major_formatter(FuncFormatter(as_percent))
    axes.grid()
