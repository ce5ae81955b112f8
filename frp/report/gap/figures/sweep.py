"""A sweep, drawn against its parameter."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from frp.bench.campaign.sweeps import Axis
from frp.bench.cases import CaseId
from frp.bench.record import Record
from frp.bench.statistics.intervals import Interval, gap_interval, hit_rate_interval
from frp.report.drawing import LINES, Drawing, label, show_values
from frp.report.gap.figures.view import Sketch, View, as_percent, bands

Samples = Sequence[Sequence[Record]]
"""The runs at each value."""
Panel = Callable[[Axes, Sequence[float]], None]


def sweep(view: View, axis: Axis) -> Sketch:
    samples = [[run for solver in labels for run in view.findings.runs.get(solver, ())] for labels in axis.labels]
    values = [value for value, runs in zip(axis.values, samples, strict=True) if runs]
    samples = list(filter(None, samples))
    measures = {
        "Mean OFV gap": ([fmean(run.gap.ofv for run in runs) for runs in samples], gap_interval),
        "Hits": ([fmean(run.gap.hit for run in runs) for runs in samples], hit_rate_interval),
    }
    varied = {name: pair for name, pair in measures.items() if len(set(pair[0])) > 1}
    if view.hits_are_rare:
        varied.pop("Hits", None)
    panels: list[Panel] = [
        partial(_with_intervals, name, *pair, samples) for name, pair in (varied or measures).items()
    ]
    if "Mean OFV gap" in varied:
        sizes = bands({case: case.n for case in view.findings.optima}, len(LINES))
        families = {case: label(case.family, "?", 22) for case in view.findings.optima}
        for group in (families, {case: f"n = {size}" for case, size in sizes.items()}):
            panels += [partial(_by_group, group, samples)] * (1 < len(set(group.values())) <= len(LINES))
    pooled = " Each point is the mean over the other swept parameters." * (len(axis.labels[0]) > 1)
    description = (
        f"{axis.solver} against {axis.parameter}, with 95% intervals across the instances.{pooled} The tests compare "
        "settings on the same instances, so they can tell apart two whose intervals overlap."
    )
    return Sketch(bool(varied), description, partial(_draw, axis.parameter, values, panels))


def _draw(parameter: str, values: Sequence[Any], panels: Sequence[Panel]) -> Figure:
    down, across = (2, 2) if len(panels) == 4 else (1, len(panels))
    figure = Drawing((max(3.4 * across, 4.5 * min(across, 2), 6), 3.2 * down))
    for k, panel in enumerate(panels):
        axes = figure.add_subplot(down, across, k + 1)
        panel(axes, show_values(axes, values))
        axes.set_xlabel(label(parameter, "The parameter"))
        axes.set_ylim(bottom=0)
        axes.yaxis.set_major_formatter(FuncFormatter(as_percent))
        axes.grid()
    return figure


def _with_intervals(
    name: str,
    means: Sequence[float],
    interval: Callable[[Sequence[Record]], Interval | None],
    samples: Samples,
    axes: Axes,
    x: Sequence[float],
) -> None:
    ends = np.array([interval(runs) or (mean, mean) for runs, mean in zip(samples, means, strict=True)]).T
    axes.errorbar(x, means, abs(ends - means), capsize=3, elinewidth=1, **LINES[0])
    axes.set_ylabel(name)


def _by_group(group: Mapping[CaseId, str], samples: Samples, axes: Axes, x: Sequence[float]) -> None:
    names = list(dict.fromkeys(group.values()))
    for name, style in zip(names, LINES, strict=False):
        axes.plot(
            x, [fmean([r.gap.ofv for r in runs if group[r.case] == name] or [np.nan]) for runs in samples], **style
        )
    above = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": 2 + (len(names) != 4), "columnspacing": 0.8}
    axes.legend(axes.lines, names, fontsize=8, handlelength=2.6, borderaxespad=0, **above)  # type: ignore[call-overload]
    axes.set_ylabel("Mean OFV gap")
