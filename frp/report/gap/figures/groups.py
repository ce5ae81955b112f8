"""Each solver's results by family, by budget ratio and by size, as tables in colour."""

from collections.abc import Callable, Mapping, Sequence
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frp.bench.cases import CaseId
from frp.bench.record import Record
from frp.bench.statistics.summary import grouped
from frp.problem.numbers import FloatArray
from frp.report.drawing import Drawing, label
from frp.report.gap.figures.view import Sketch, View, bands

MOST_COLUMNS, MOST_FAMILIES, WIDE_RANGE = 8, 14, 1.5
HITS, GAP = "Hits, %", "Mean OFV gap, %"
MEASURES: dict[str, Callable[[Record], float]] = {HITS: lambda run: run.gap.hit, GAP: lambda run: run.gap.ofv}


def by_family(view: View) -> Sketch:
    """Files that are all named differently have no families."""
    cases = view.findings.optima
    families = list(dict.fromkeys(case.family for case in cases))
    names = {family: label(family, f"family {k + 1}", 22) for k, family in enumerate(families[:MOST_FAMILIES])}
    sketch = _by(view, {case: names.get(case.family, "others") for case in cases}, "family", "Family")
    return sketch._replace(is_telling=sketch.is_telling and len(families) <= MOST_FAMILIES)


def by_budget(view: View) -> Sketch:
    ratios = {case: round(case.budget_ratio or 0.0, 2) for case in view.findings.optima}
    return _by(view, bands(ratios, MOST_COLUMNS), "budget ratio", "Budget ratio, Rc")


def by_size(view: View) -> Sketch:
    sizes = {case: case.n for case in view.findings.optima}
    sketch = _by(view, bands(sizes, MOST_COLUMNS), "size", "Facilities, n")
    return sketch._replace(is_telling=sketch.is_telling and max(sizes.values()) >= WIDE_RANGE * min(sizes.values()))


def _by(view: View, group: Mapping[CaseId, str], noun: str, title: str) -> Sketch:
    """A measure that is the same everywhere is left out. Misses on just one case are no pattern."""
    columns = list(dict.fromkeys(group.values()))
    cells = [grouped(own, lambda run: group[run.case]) for own in view.runs.values()]
    tables = {
        name: np.array([[100 * fmean(map(measure, row[c])) if c in row else np.nan for c in columns] for row in cells])
        for name, measure in MEASURES.items()
    }
    varied = {name: table for name, table in tables.items() if np.nanmax(table) > np.nanmin(table)}
    if view.hits_are_rare:
        varied.pop(HITS, None)
    description = f"Results by {noun}. Darker is worse."
    missed = {run.case for own in view.runs.values() for run in own if not run.gap.hit}
    is_telling = len(columns) > 1 and len(missed) > 1 and bool(varied)
    return Sketch(is_telling, description, lambda: _tables(view, varied or tables, columns, title))


def _tables(view: View, tables: Mapping[str, FloatArray], columns: Sequence[str], title: str) -> Figure:
    labels = [view.labels[solver] for solver in view.runs]
    is_wide, longest = len(columns) > MOST_COLUMNS, max(map(len, columns))
    down, across = (len(tables), 1) if is_wide else (1, len(tables))
    is_slanted = longest > 9 or (longest > 5 and len(columns) > 4)
    height = 0.95 + len(labels) * (0.28 + 0.13 * max(text.count("\n") for text in labels)) + 0.04 * longest * is_slanted
    figure = Drawing((0.3 + view.label_inches + across * max(0.55 * len(columns), 2.8), down * height))
    for k, (name, table) in enumerate(tables.items()):
        axes = figure.add_subplot(down, across, k + 1)
        _paint(axes, table, (100 - table) / 100 if name == HITS else (table / (np.nanmax(table) or 1)) ** 0.5, name)
        axes.set_yticks(range(len(labels)), labels if is_wide or not k else [""] * len(labels), fontsize=9)
        slant = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if is_slanted else {}
        axes.set_xticks(range(len(columns)), columns, fontsize=9, **slant)  # type: ignore[arg-type]
        axes.set_xlabel(title)
    return figure


def _paint(axes: Axes, table: FloatArray, darkness: FloatArray, name: str) -> None:
    axes.imshow(darkness, cmap="Blues", vmin=-0.03, vmax=1.35, aspect="auto")
    for row, column in np.argwhere(~np.isnan(table)):
        value = table[row, column]
        text = "<0.01" if 0 < value < 0.01 else f"{value:.2f}" if name == GAP and 0 < value < 10 else f"{value:.0f}"
        text = "<1" if value > 0 and text == "0" else ">99" if value < 100 and text == "100" else text
        colour = "white" if darkness[row, column] > 0.85 else "black"
        axes.text(column, row, text, ha="center", va="center", fontsize=9, color=colour, in_layout=False)
    axes.set_title(name, fontsize=10)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
