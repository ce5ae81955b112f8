"""A plan as a picture: who closes, where the work goes, and how full that leaves the rest. This imports Matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from frp.problem.numbers import FloatArray, IntArray
from frp.problem.plan import Plan, targets
from frp.report.drawing import COLOURS, label, saved, show_amounts, styled
from frp.report.planning.figures import goods, headed, money, share
from frp.report.planning.map.figure import has_a_map, map_figure
from frp.report.text import amount

BLUE, RED, _, _, ORANGE, SKY, _ = COLOURS
MOST_NAMED = 70
GAP = 0.35
"""Between one open facility's lines and the next one's."""


def plan_picture(plan: Plan, *, is_optimal: bool, kind: str, has_title: bool = True) -> bytes:
    """A map, where there are coordinates."""
    instance = plan.instance
    with styled([instance.name, *instance.origin[:2], *instance.names]):
        title = _title(plan, is_optimal) if has_title else ""
        return saved((map_figure if has_a_map(instance) else _bars)(plan, title), kind)


def _title(plan: Plan, is_optimal: bool) -> str:
    instance, today = plan.instance, float(plan.instance.output.sum())
    figures = f"Output {amount(plan.ofv)} of {goods(today, instance, 6)} ({share(plan.ofv, today)}), "
    figures += f"for {amount(plan.cost)} of a budget of {money(instance.budget, instance, 6)}"
    return (
        f"{label(instance.name, 'The plan')}: keep {plan.x.sum():,} of {instance.n:,} open "
        f"({'proven' if is_optimal else 'not proven'} optimal)\n{label(figures, '', 130)}"
    )


def _bars(plan: Plan, title: str) -> Figure:
    instance, kept, closed = plan.instance, np.flatnonzero(plan.x), np.flatnonzero(1 - plan.x)
    line = _lines(plan)
    is_named = max(len(kept), len(closed)) <= MOST_NAMED
    figure = Figure((9.5, 1.7 + 0.5 * bool(title) + 0.3 * (line.max() + 1) if is_named else 11))
    left, arrows, right = figure.subplots(1, 3, sharey=True, width_ratios=(2, 1.3, 4))
    height = 0.72 if is_named else 1
    _closed(left, plan, closed, line[closed], height)
    _open(right, plan, kept, line[kept], height)
    moves = np.array([(i, j) for i in closed.tolist() for j in targets(plan, i)], np.int64).reshape(-1, 2)
    _arrows(arrows, line[moves[:, 0]], line[moves[:, 1]], is_named=is_named)
    left.set_ylim(line.max() + 0.7, -0.7)
    for axes, which, side, heading in ((left, closed, "right", "Closes"), (right, kept, "left", "Stays open")):
        axes.set(yticks=[], title=heading, xlabel=label(headed("Output", instance.origin.output_unit), "Output"))
        axes.spines.left.set_visible(False)
        axes.grid(axis="x")
        show_amounts(axes.xaxis, 3 if axes is left else 5)
        edge, shift = (0, -4) if axes is left else (1, 4)
        beside = offset_copy(axes.get_yaxis_transform(), figure, shift, units="points")
        for i in which.tolist() if is_named else ():
            axes.text(edge, line[i], _name(plan, i), transform=beside, ha=side, va="center")
        for bar in axes.patches:
            bar.set_in_layout(False)
    for axes in (left, arrows) if not len(closed) else ():
        axes.set_visible(False)
    if title:
        figure.suptitle(title, fontsize=11)
    entries = {
        text: handle for axes in (right, left) for handle, text in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=6)
    return figure


def _lines(plan: Plan) -> FloatArray:
    """Each facility's height. Those that move to one facility come together, with that one beside their middle."""
    line, top = np.zeros(plan.instance.n), 0.0
    for j in np.flatnonzero(plan.x):
        sources = np.flatnonzero((plan.assignment == j) & (plan.x == 0))
        count = max(len(sources), 1)
        line[sources], line[j] = top + np.arange(len(sources)), top + (count - 1) / 2
        top += count + GAP
    return line


def _name(plan: Plan, i: int) -> str:
    rules = plan.instance.rules
    return label(plan.instance.names[i], f"facility {i + 1}", 26) + " (rule)" * bool(
        rules.must_stay_open[i] or rules.must_close[i]
    )


def _closed(axes: Axes, plan: Plan, closed: IntArray, lines: FloatArray, height: float) -> None:
    output, lost, given_up = plan.instance.output[closed], plan.lost_in_move[closed], plan.given_up[closed]
    sent = output - given_up
    if len(closed):
        axes.barh(lines, sent - lost, height, color=SKY, label="Moved")
        axes.barh(lines, lost, height, sent - lost, color=ORANGE, hatch="xxx", label="Lost in the move")
        if given_up.any():
            axes.barh(lines, given_up, height, sent, color=RED, hatch="///", label="Given up")
        axes.set_xlim(0, 1.03 * output.max() or 1)


def _open(axes: Axes, plan: Plan, kept: IntArray, lines: FloatArray, height: float) -> None:
    capacity, over = plan.instance.capacity[kept], plan.over_capacity[kept]
    own, made, given_up = (
        np.minimum(plan.sent.diagonal(), plan.production)[kept],
        plan.production[kept],
        plan.given_up[kept],
    )
    axes.barh(lines, capacity, height, color="#dddddd", label="Spare capacity")
    axes.barh(lines, own, height, color=BLUE, label="Own output")
    axes.barh(lines, made - own, height, own, color=SKY, label="Moved")
    if over.any():
        axes.barh(lines, over, height, capacity, color=RED, hatch="///", label="Lost over capacity")
    if given_up.any():
        axes.barh(lines, given_up, height, made, color=RED, hatch="///", label="Given up")
    if (used := plan.extra[kept] > 0).any():
        extra, start = plan.extra[kept][used], capacity[used]
        axes.barh(lines[used], extra, height, start, fill=False, hatch="...", label="Extra capacity")
    axes.set_xlim(0, 1.03 * np.maximum(capacity + over, made + given_up).max() or 1)


def _arrows(axes: Axes, starts: FloatArray, ends: FloatArray, *, is_named: bool) -> None:
    along = np.linspace(0, 1, 24)
    bend = (1 - np.cos(np.pi * np.clip(1.25 * along, 0, 1))) / 2
    if len(starts):
        axes.plot(along, starts + np.outer(bend, ends - starts), color="#555555", linewidth=1.1 if is_named else 0.3)
    if is_named:
        axes.plot(np.ones(len(ends)), ends, ">", color="#555555", markersize=6)
    axes.set(xlim=(0, 1.07), title="Moves to")
    axes.set_axis_off()
