"""Figures with a curve for each solver: time to a target, the gap over time, and the performance profile."""

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from frp.bench.record import Record
from frp.bench.statistics.anytime import Effort, Target, effort_to, mean_gaps, performance_ratios, spent
from frp.bench.statistics.intervals import Interval, band, of_a_gap, of_a_rate
from frp.bench.statistics.summary import grouped
from frp.problem.numbers import FloatArray
from frp.report.drawing import LINES, Drawing, is_wide, show_logarithms
from frp.report.gap.figures.view import Sketch, View, as_percent
from frp.report.text import amount, duration

POINTS, FEW_CASES = 400, 5
Curves = Mapping[str, FloatArray]
Bands = Callable[[str], FloatArray]
"""A solver's lower and upper ends."""
BANDS = " The bands are 95% intervals across the instances."


def hits_by_time(view: View) -> Sketch:
    sketch = _time_to(view, None)
    return sketch._replace(is_telling=sketch.is_telling and not view.hits_are_rare)


def time_to_target(view: View) -> Sketch:
    """For solvers that mostly miss the optimum."""
    sketch = _time_to(view, view.target)
    return sketch._replace(is_telling=sketch.is_telling and view.target is not None)


def _time_to(view: View, target: Target) -> Sketch:
    every = np.array([effort_to(run, target, view.effort) for own in view.timed.values() for run in own])
    reached = every[np.isfinite(every)]
    last = 1.5 * reached.max(initial=view.effort.least) if len(reached) == len(every) else _last(view)
    moments = _spaced(max(min(reached.min(initial=last) / 1.5, last / 10), view.effort.least / 1.5), last)

    def curve(runs: Sequence[Record]) -> FloatArray:
        own = np.sort([effort_to(run, target, view.effort) for run in runs])
        return own.searchsorted(moments, side="right") / len(own)

    curves, bands = {solver: curve(own) for solver, own in view.timed.items()}, _bands(view, curve, of_a_rate)
    description = (
        f"{view.effort.noun.capitalize()} to target: the share of all runs that have reached {_goal(target)}. "
        "Misses count, so a curve ends below 100% by their share." + BANDS * bool(bands)
    )
    labels = (_effort_label(view.effort), f"Runs at {_goal(target)}")
    draw = partial(_curves, view, moments, curves, labels, _effort_ticks(view.effort), _as_shares, bands)
    return Sketch(len(np.unique(reached)) > 1, description, draw)


def gap_by_time(view: View) -> Sketch:
    traces = (run.trace for own in view.timed.values() for run in own if run.trace)
    first = max(min([_last(view) / 10, *(trace[0][view.effort] for trace in traces)]), view.effort.least)
    moments = _spaced(first, max(_last(view), 2 * first))
    curve = partial(mean_gaps, moments=moments, effort=view.effort)
    curves, bands = {solver: curve(own) for solver, own in view.timed.items()}, _bands(view, curve, of_a_gap)
    improves = any(np.ptp(curve[curve < 1]) > 0 for curve in curves.values() if curve[-1] < 1)
    description = (
        f"The mean OFV gap against {view.effort.noun}. Until its first plan, a run has 100%.{BANDS * bool(bands)}"
    )
    labels = (_effort_label(view.effort), "Mean OFV gap")
    draw = partial(_curves, view, moments, curves, labels, _effort_ticks(view.effort), partial(_as_gaps, curves), bands)
    return Sketch(improves and any(curve[-1] > 0 for curve in curves.values()), description, draw)


def performance_profile(view: View) -> Sketch:
    """Of the time to a proof, if all the solvers are exact."""
    is_exact = all(solver.is_exact for solver in view.findings.results.outline.solvers)

    def effort(run: Record) -> float:
        if is_exact:
            return math.inf if run.seconds_to_proof is None else max(run.seconds_to_proof, Effort.SECONDS.least)
        return effort_to(run, view.target, view.effort)

    by_case = {s: grouped(own, lambda run: run.case) for s, own in (view.runs if is_exact else view.timed).items()}
    efforts = {s: {case: list(map(effort, runs)) for case, runs in own.items()} for s, own in by_case.items()}
    ratios = {s: own for s, own in performance_ratios(efforts).items() if len(own)} if efforts else {}
    most = max((own[np.isfinite(own)].max(initial=1) for own in ratios.values()), default=1)
    factors = _spaced(1, max(1.5 * most, 2))
    curves = {solver: np.sort(own).searchsorted(factors, side="right") / len(own) for solver, own in ratios.items()}
    what = "time to a proof" if is_exact else f"{view.effort.noun} to reach {_goal(view.target)}"
    description = (
        f"Performance profile, of the median {what}: the share of the cases on which a solver is within a factor "
        "of the best one. At the left is how often it is the best, and at the right how often it gets there at all."
    )
    labels = (f"Factor over the best solver's {what}", "Cases within that factor")
    draw = partial(_curves, view, factors, curves, labels, lambda factor: f"{amount(factor)}×", _as_shares)
    return Sketch(most > 1 and all(len(own) >= FEW_CASES for own in ratios.values()), description, draw)


def _spaced(first: float, last: float) -> FloatArray:
    return (np.geomspace if is_wide(first, last) else np.linspace)(first, last, POINTS)


def _bands(
    view: View, curve: Callable[[Sequence[Record]], FloatArray], interval: Callable[..., Interval | None]
) -> Bands | None:
    instances = {run.case.instance for own in view.timed.values() for run in own}
    return (lambda solver: band(view.timed[solver], curve, interval)) if len(instances) > 1 else None


def _goal(target: Target) -> str:
    if target is None:
        return "the optimum"
    return f"{as_percent(1 - target)} of the optimal output" if target else "the optimal output"


def _effort_label(effort: Effort) -> str:
    return "Evaluations" if effort else "Time since the run began"


def _effort_ticks(effort: Effort) -> Callable[[float], str]:
    if effort:
        return lambda count: (
            f"{count / 1e6:g}M" if count >= 1e6 else f"{count / 1e3:g}k" if count >= 1e3 else f"{count:g}"
        )
    return lambda seconds: duration(seconds) if seconds < 1 else f"{amount(seconds, 3)} s"


def _last(view: View) -> float:
    efforts = (spent(run, view.effort) for own in view.timed.values() for run in own)
    return 1.02 * max([2 * view.effort.least, *efforts])


def _as_shares(axes: Axes) -> None:
    axes.set_ylim(-0.03, 1.03)
    axes.yaxis.set_major_formatter(FuncFormatter(as_percent))


def _as_gaps(curves: Curves, axes: Axes) -> None:
    """Logarithmic if they span a wide range, but then linear near zero if a curve gets there."""
    gaps = np.concatenate([np.ones(1), *curves.values()])
    if not is_wide(gaps[gaps > 0].min(), 1):
        _as_shares(axes)
    elif gaps.min() > 1e-5:
        axes.set(yscale="log", ylim=(gaps.min() / 2.5, 1.3))
        show_logarithms(axes.yaxis, as_percent)
    else:
        axes.set_yscale("symlog", linthresh=1e-4, linscale=0.6)
        axes.set_ylim(-2e-5, 1.3)
        axes.yaxis.set_major_formatter(FuncFormatter(as_percent))


def _curves(
    view: View,
    x: FloatArray,
    curves: Curves,
    labels: tuple[str, str],
    ticks: Callable[[float], str],
    scale: Callable[[Axes], None],
    bands: Bands | None = None,
) -> Figure:
    """More lines than can be told apart get a panel each, with the others in grey."""
    if len(curves) <= len(LINES):
        figure = Drawing((7.2 + view.label_inches, 4))
        panels = [figure.subplots()]
        for k, (curve, style) in enumerate(zip(curves.values(), LINES, strict=False)):
            panels[0].plot(x, curve, drawstyle="steps-post", markevery=(10 + 11 * k, 70), **style)
        panels[0].set(xlabel=labels[0], ylabel=labels[1])
        figure.legend(panels[0].lines, [view.labels[s] for s in curves], loc="outside right upper", handlelength=3.5)
    else:
        figure, panels = _panels(view, x, curves, labels)
    for k, (low, high) in enumerate(map(bands, curves) if bands else ()):
        axes, style = (panels[0], LINES[k]) if len(panels) == 1 else (panels[k], LINES[0])
        axes.fill_between(x, low, high, step="post", color=style["color"], alpha=0.16, linewidth=0)
    for axes in panels:
        axes.set(xscale="log" if is_wide(x[0], x[-1]) else "linear", xlim=(x[0], x[-1]))
        most = 7 if len(panels) == 1 else 3
        if is_wide(x[0], x[-1]):
            show_logarithms(axes.xaxis, ticks, most)
        else:
            axes.xaxis.set(major_locator=MaxNLocator(most), major_formatter=FuncFormatter(lambda at, _: ticks(at)))
        scale(axes)
        axes.grid()
    return figure


def _panels(view: View, x: FloatArray, curves: Curves, labels: tuple[str, str]) -> tuple[Drawing, list[Axes]]:
    down = math.ceil(len(curves) / 4)
    figure = Drawing((9.5, 0.6 + 1.9 * down))
    panels = [figure.add_subplot(down, 4, k + 1) for k in range(len(curves))]
    for k, (axes, (solver, curve)) in enumerate(zip(panels, curves.items(), strict=True)):
        axes.plot(x, np.array([*curves.values()]).T, color="#cfcfcf", linewidth=0.7, drawstyle="steps-post")
        axes.plot(x, curve, color=LINES[0]["color"], linewidth=2, drawstyle="steps-post")
        axes.set_title(textwrap.fill(view.labels[solver], 26, break_on_hyphens=False), fontsize=9)
        axes.tick_params(labelsize=8, labelleft=k % 4 == 0)
    figure.supxlabel(labels[0], fontsize=10)
    figure.supylabel(labels[1], fontsize=10)
    return figure, panels
