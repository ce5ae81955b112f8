"""The report's three figures. Each takes the solvers in ranked order, under the labels to show."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from frp.bench.outcome import Outcome
from frp.bench.summary import grouped
from frp.problem.numbers import TOLERANCE, FloatArray
from frp.report.drawing import COLOURS
from frp.report.text import amount, duration

Runs = Mapping[str, Sequence[Outcome]]

EARLIEST = 1e-4
SMALL_GAP = 1e-4
"""Below this, the scale of gaps is linear, so that it can show zero."""
MOST_BANDS = 10


def hits_by_time(runs: Runs) -> Figure:
    times, curves = _times(runs), {}
    for solver, own in runs.items():
        hits = np.sort([seconds for run in own if (seconds := run.seconds_to_hit) is not None])
        curves[solver] = hits.searchsorted(times, side="right") / len(own)
    figure, axes = _curves(times, curves, "Runs at the optimum")
    axes.set_ylim(-0.02, 1.02)
    return figure


def gap_by_time(runs: Runs) -> Figure:
    times = _times(runs)
    figure, axes = _curves(times, {solver: mean_gaps(own, times) for solver, own in runs.items()}, "Mean OFV gap")
    axes.set_yscale("symlog", linthresh=SMALL_GAP, linscale=0.6)
    axes.set_ylim(-SMALL_GAP / 8, 1.3)
    axes.yaxis.set_major_formatter(FuncFormatter(_percent))
    return figure


def mean_gaps(runs: Sequence[Outcome], times: FloatArray) -> FloatArray:
    """At each time. A run has a gap of 1 until its first plan, and keeps its last gap after it has ended."""
    moments, drops = [], []
    for run in runs:
        gap, optimum = 1.0, run.optimum.ofv
        for seconds, _, ofv, _ in run.result.trace if run.result else ():
            moments.append(seconds)
            drops.append(gap - (gap := 1 - ofv / optimum if optimum else 0.0))
        if run.result and optimum is None:
            moments.append(0.0)
            drops.append(1.0)
    dropped = np.bincount(times.searchsorted(moments), drops, len(times) + 1).cumsum()[:-1]
    gaps = 1 - dropped / len(runs)
    return np.where(gaps > TOLERANCE, gaps, 0.0)


def _times(runs: Runs) -> FloatArray:
    results = [run.result for own in runs.values() for run in own if run.result]
    last = 1.02 * max([10 * EARLIEST, *(result.seconds for result in results)])
    first = min([last / 100, *(result.trace[0][0] for result in results if result.trace)])
    return np.geomspace(max(first, EARLIEST), last, 400)


def _curves(times: FloatArray, curves: Mapping[str, FloatArray], quantity: str) -> tuple[Figure, Axes]:
    figure = Figure((8, 4))
    axes = figure.subplots()
    styles = zip(cycle(COLOURS), cycle(["-", "--", "-.", ":"]))
    lines = [
        axes.plot(times, curve, color=colour, linestyle=dashes, linewidth=1.8, drawstyle="steps-post")[0]
        for curve, (colour, dashes) in zip(curves.values(), styles, strict=False)
    ]
    axes.set(xscale="log", xlim=(times[0], times[-1]), xlabel="Time since the run began", ylabel=quantity)
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda seconds, _: duration(seconds) if seconds < 1 else f"{seconds:,.0f} s")
    )
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(FuncFormatter(_percent))
    axes.grid()
    figure.legend(lines, list(curves), loc="outside right upper", handlelength=3)
    return figure, axes


def _percent(share: float, _: object = None) -> str:
    return f"{100 * share:.3g}%"


def gap_by_size_and_budget(runs: Runs) -> Figure:
    """A heat map for each solver, all on one scale."""
    cases = {run.case for own in runs.values() for run in own}
    columns, column_of = _bands([case.n for case in cases])
    rows, row_of = _bands([round(case.budget_ratio or 0.0, 2) for case in cases])
    maps = np.full((len(runs), len(rows), len(columns)), np.nan)
    place = {case: (row_of[round(case.budget_ratio or 0.0, 2)], column_of[case.n]) for case in cases}
    for k, own in enumerate(runs.values()):
        for (row, column), cell in grouped(own, lambda run: place[run.case]).items():
            maps[k, row, column] = 100 * fmean(run.gap.ofv for run in cell)
    most = float(np.nanmax(maps)) or 1.0
    across = min(len(runs), 2 if len(runs) == 4 or len(columns) > 6 else 3)
    down = math.ceil(len(runs) / across)
    width = across * max(0.55 * len(columns) + 0.7, 2.7) + 1.2
    figure = Figure((max(width, 6), max(down * (0.3 * len(rows) + 1.1), 2.4)))
    for k, (solver, gaps) in enumerate(zip(runs, maps, strict=True)):
        axes = figure.add_subplot(down, across, k + 1)
        image = axes.imshow(gaps, cmap="cividis_r", vmin=0, vmax=most, origin="lower", aspect="auto")
        axes.set_title(solver, fontsize=10 if len(solver) < 30 else 8)
        axes.set(xlabel="Facilities, n", ylabel="Budget ratio, Rc" if k % across == 0 else "")
        axes.set_xticks(range(len(columns)), [text.replace("–", "–\n") for text in columns])
        axes.set_yticks(range(len(rows)), rows)
        for row, column in np.argwhere(~np.isnan(gaps)):
            gap = gaps[row, column]
            text = "<0.01" if 0 < gap < 0.01 else f"{gap:.2f}" if 0 < gap < 10 else f"{gap:.0f}"
            colour = "white" if gap > most / 2 else "black"
            axes.text(column, row, text, ha="center", va="center", fontsize=9, color=colour, in_layout=False)
    figure.colorbar(image, ax=figure.axes, label="Mean OFV gap, %", aspect=20 + 6 * down)
    return figure


def _bands(values: Sequence[float]) -> tuple[list[str], dict[float, int]]:
    """Each value alone or, where they are many, in ranges: the labels, and which of them each value has."""
    distinct = sorted(set(values))
    bands = np.array_split(distinct, min(len(distinct), MOST_BANDS))
    labels = ["–".join(dict.fromkeys(amount(end, 3) for end in band[[0, -1]])) for band in bands]
    return labels, {value: k for k, band in enumerate(bands) for value in band.tolist()}
