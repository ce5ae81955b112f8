"""Figures that put the solvers in order: the critical-difference diagram, and the primal integral."""

from statistics import fmean

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from frp.bench.statistics.ranks import alike, mean_ranks
from frp.report.drawing import COLOURS, Drawing, show_logarithms
from frp.report.gap.figures.view import Sketch, View, as_percent

BLUE = COLOURS[0]


def critical_difference(view: View) -> Sketch:
    """The bars come from the report's own tests, and not from one critical distance, so the two never disagree."""
    tests = [test for test in view.findings.tests if {test.first, test.second} <= view.runs.keys()]
    ranks = mean_ranks(list(view.runs), tests)
    description = (
        "Critical-difference diagram: each solver's mean rank over the instances, by output and then by cost. Two "
        "solvers have dots on one bar if the tests below call neither the better."
    )
    is_telling = len(ranks) > 2 and any(test.is_real for test in tests)
    return Sketch(is_telling, description, lambda: _diagram(view, ranks, alike(list(ranks), tests)))


def _diagram(view: View, ranks: dict[str, float], sets: list[list[str]]) -> Figure:
    count, last = len(ranks), max(len(ranks), 2)
    row, half = 1.0 + 0.6 * max(view.labels[solver].count("\n") for solver in ranks), (count + 1) // 2
    top = 0.6 + 0.55 * len(sets)
    bottom = top + row * half
    figure = Drawing((6.5 + 2 * view.label_inches, 0.8 + 0.27 * bottom))
    axes, margin = figure.subplots(), 0.04 * (last - 1)
    for k, (solver, rank) in enumerate(ranks.items()):
        is_left = k < half
        end, y = (1 - margin, top + row * (k + 0.5)) if is_left else (last + margin, top + row * (count - k - 0.5))
        axes.plot([rank, rank, end], [0, y, y], color="#555555", linewidth=0.9, clip_on=False)
        text = f"{view.labels[solver]}  ({rank:.1f}) " if is_left else f" ({rank:.1f})  {view.labels[solver]}"
        axes.text(end, y, text, ha="right" if is_left else "left", va="center", fontsize=9)
    for k, members in enumerate(sets):
        places = [ranks[solver] for solver in members]
        axes.plot(places, [0.6 + 0.55 * k] * len(places), "o-", color=BLUE, linewidth=2.5, markersize=6, clip_on=False)
    axes.set(xlim=(1, last), ylim=(bottom, 0), xticks=range(1, last + 1), yticks=[], xlabel="Mean rank; 1 is the best")
    axes.xaxis.set(ticks_position="top", label_position="top")
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    return figure


def primal_integral(view: View) -> Sketch:
    found = view.findings.primal_integrals
    integrals = {s: found[s] for s in sorted(view.timed, key=lambda solver: fmean(found[solver]))}
    description = (
        f"The primal integral, divided by the limit: a run's OFV gap, averaged over its {view.effort.noun}. "
        "It is small for a solver that finds good plans early. Cost plays no part in it."
    )
    means = [fmean(own) for own in integrals.values()]
    is_telling = len(means) > 1 and means[-1] > 1.01 * means[0] and means[-1] > 1e-6
    return Sketch(is_telling, description, lambda: _dots(view, integrals))


def _dots(view: View, integrals: dict[str, list[float]]) -> Figure:
    row = 0.32 + 0.14 * max((view.labels[solver].count("\n") for solver in integrals), default=0)
    figure = Drawing((7 + view.label_inches, 1.2 + row * len(integrals)))
    axes = figure.subplots()
    for k, own in enumerate(integrals.values()):
        spread = np.linspace(-0.2, 0.2, len(own) + 2)[1:-1]
        axes.plot(own, k + spread, "o", color=BLUE, alpha=0.4, markersize=4, markeredgewidth=0, label="An instance")
        axes.plot(fmean(own), k, "D", color="white", markeredgecolor="black", markeredgewidth=1.5, label="The mean")
    values = np.concatenate([np.zeros(0), *integrals.values()])
    if len(values) and values.max() > 20 * values.min() > 0:
        axes.set_xscale("log")
        show_logarithms(axes.xaxis, as_percent)
    else:
        axes.set_xlim(left=0)
        axes.xaxis.set_major_formatter(FuncFormatter(as_percent))
    axes.set_yticks(range(len(integrals)), [view.labels[solver] for solver in integrals], fontsize=9)
    axes.set(ylim=(len(integrals) - 0.4, -0.6), xlabel="Primal integral; less is better")
    axes.grid(axis="x")
    figure.legend(handles=axes.lines[:2], loc="outside upper right", ncols=2)
    return figure
