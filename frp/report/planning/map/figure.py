"""The map: who stays and who closes, sized by output, with arrows as wide as what moves."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.transforms import Affine2D

from frp.problem.instance import Instance
from frp.problem.numbers import FloatArray
from frp.problem.plan import Plan
from frp.report.drawing import COLOURS, label
from frp.report.planning.figures import goods
from frp.report.planning.map.arrows import arrow
from frp.report.planning.map.labels import placed
from frp.report.planning.map.land import land_within
from frp.report.planning.map.views import View, in_one_piece, regions, squeeze, view_of
from frp.report.text import counted

BLUE, RED, *_ = COLOURS
LAND, SEA, BORDER, ARROW = "#f6f4ee", "#d8e3ea", "#b4b4b4", "#333333"
WIDTH, GAP, FOOT, HEAD = 680.0, 6.0, 44.0, 40.0
"""In points, as is all that is drawn."""
WIDEST = 0.55
"""An arrow, as a share of the largest facility's radius."""
FINEST_DEGREES, MOST_NAMED, NAME_SIZE = 1.5, 120, 8.5
"""On a smaller map than this the coasts would be off by a tenth of it, so it has none."""


def has_a_map(instance: Instance) -> bool:
    """Most of its facilities have coordinates."""
    return bool(2 * np.isfinite(instance.latitude).sum() > instance.n)


def map_figure(plan: Plan, title: str = "") -> Figure:
    """Draw it inside `styled`."""
    return _Map(plan).figure(title)


class _Map:
    def __init__(self, plan: Plan) -> None:
        instance = plan.instance
        self.known = known = np.flatnonzero(np.isfinite(instance.latitude))
        self.points = np.column_stack([in_one_piece(instance.longitude), instance.latitude])[known]
        self.names = [label(instance.names[i], f"facility {i + 1}", 22) for i in known]
        self.instance, self.is_open = instance, plan.x[known] == 1
        self.output = np.where(plan.x, plan.production, instance.output)[known]
        self.sent = (plan.sent - np.diag(plan.sent.diagonal()))[np.ix_(known, known)]
        self.largest_radius = float(np.clip(48 / math.sqrt(len(known)), 3, 12))
        self.unnamed, self.parts, self.together = 0, regions(self.points), np.zeros(self.sent.shape, bool)
        """The moves within a part are left off the overview."""
        for members in self.parts:
            self.together[np.ix_(members, members)] = True

    def figure(self, title: str) -> Figure:
        parts, everyone = self.parts, range(len(self.points))
        span = np.ptp(self.points, axis=0)
        height = WIDTH * float(np.clip(span[1] / (span[0] * squeeze(self.points) or 1), 0.34 if parts else 0.55, 0.85))
        across = min(len(parts), 2) or 1
        part_width, part_height = (WIDTH - GAP * (across - 1)) / across, 290.0 if parts[1:] else 440.0
        below = math.ceil(len(parts) / across) * (part_height + GAP)
        self.size = (WIDTH + 2 * GAP, FOOT + below + height + (HEAD if title else GAP))
        figure = Figure((self.size[0] / 72, self.size[1] / 72), dpi=72, layout="none")  # type: ignore[arg-type]
        self.renderer = FigureCanvasAgg(figure).get_renderer()  # type: ignore[no-untyped-call]
        outside = {*everyone} - {i for members in parts for i in members.tolist()}
        whole = view_of(self.points, WIDTH / height)
        overview = self._panel(figure, (GAP, FOOT + below, WIDTH, height), whole, outside, 0.45 if parts else 1)
        for k, members in enumerate(parts):
            width = WIDTH if k == len(parts) - 1 and k % across == 0 else part_width
            box = (
                GAP + k % across * (width + GAP),
                FOOT + below - (k // across + 1) * (part_height + GAP),
                width,
                part_height,
            )
            view = view_of(self.points[members], width / part_height)
            axes = self._panel(figure, box, view, members.tolist(), 1)
            corners = _to_points(whole, WIDTH, height).transform([view[::2], view[1::2]])
            overview.add_patch(
                Rectangle(corners[0], *(corners[1] - corners[0]), fill=False, edgecolor=ARROW, linewidth=0.7)
            )
            for where, corner in ((overview, (corners[0, 0], corners[1, 1])), (axes, (0, part_height))):
                where.annotate(
                    "ABCD"[k], corner, (3, -3), textcoords="offset points", va="top", weight="bold", zorder=6
                )
        figure.suptitle(title, y=1 - 5 / self.size[1], fontsize=11)
        self._explain(figure, has_land=whole.north - whole.south > FINEST_DEGREES)
        return figure

    def _panel(
        self, figure: Figure, box: tuple[float, float, float, float], view: View, named: Collection[int], scale: float
    ) -> Axes:
        *_, width, height = box
        axes = figure.add_axes(
            tuple(np.divide(box, self.size * 2)), xlim=(0, width), ylim=(0, height), xticks=[], yticks=[]
        )
        axes.spines[:].set(visible=True, color=BORDER)
        to_points, has_land = _to_points(view, width, height), view.north - view.south > FINEST_DEGREES
        axes.set_facecolor(SEA if has_land else LAND)
        if has_land and len((land := land_within(*view)).vertices):  # type: ignore[arg-type]
            axes.add_artist(PathPatch(to_points.transform_path(land), facecolor=LAND, edgecolor=BORDER, linewidth=0.5))
        centres = to_points.transform(self.points)
        radii = scale * np.maximum(self.largest_radius * np.sqrt(self.output / (self.output.max() or 1)), 2.5)
        look: dict[str, Any] = {"linewidths": 1.2 * scale, "zorder": 3}
        for shown, face, edge in ((self.is_open, BLUE, "white"), (~self.is_open, "white", RED)):
            x, y = centres[shown].T
            axes.scatter(x, y, (2 * radii[shown]) ** 2, face, edgecolors=edge, **look)
        axes.scatter(x, y, (1.2 * radii[~self.is_open]) ** 2, RED, marker="x", **look)
        bar = _scale_bar(axes, view, width) if view.north - view.south < 50 else np.zeros((0, 2))
        self._name(axes, centres, radii, named, np.vstack([self._arrows(axes, centres, radii, scale), *[bar] * 4]))
        return axes

    def _arrows(self, axes: Axes, centres: FloatArray, radii: FloatArray, scale: float) -> FloatArray:
        """Returns points along them."""
        moves = np.argwhere(self.sent * ~(self.together & (scale < 1))).tolist()
        widths = [scale * max(WIDEST * self.largest_radius * self.sent[i, j] / self.sent.max(), 0.6) for i, j in moves]
        drawn = [
            arrow(centres, radii, i, j, 1.4 * width + 3.5 * scale) for (i, j), width in zip(moves, widths, strict=True)
        ]
        shafts, heads = [shaft for shaft, _ in drawn], [head for _, head in drawn]
        axes.add_collection(LineCollection(shafts, linewidths=widths or 1, colors=ARROW, zorder=2), autolim=False)
        axes.add_collection(PolyCollection(heads, facecolors=ARROW, linewidths=0, zorder=2), autolim=False)
        return np.vstack([np.zeros((0, 2)), *shafts[:MOST_NAMED], *heads[:MOST_NAMED]])

    def _name(
        self, axes: Axes, centres: FloatArray, radii: FloatArray, named: Collection[int], lines: FloatArray
    ) -> None:
        sizes, font = np.zeros_like(centres), FontProperties(size=NAME_SIZE)
        for i in sorted(named, key=lambda i: (self.is_open[i], -self.output[i]))[:MOST_NAMED]:
            sizes[i] = 1.04 * self.renderer.get_text_width_height_descent(self.names[i], font, False)[0], NAME_SIZE + 1
        middles = placed(centres, radii, sizes, (axes.get_xlim()[1], axes.get_ylim()[1]), lines)
        shown, leaders = np.flatnonzero(np.isfinite(middles[:, 0])).tolist(), []
        for i in shown:
            plate = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
            axes.text(*middles[i], self.names[i], size=NAME_SIZE, ha="center", va="center", bbox=plate, zorder=5)  # type: ignore[call-arg]
            nearest = np.clip(centres[i], middles[i] - sizes[i] / 2, middles[i] + sizes[i] / 2)
            leaders += [[centres[i], nearest]] * bool(np.linalg.norm(nearest - centres[i]) > radii[i] + 5.5)
        axes.add_collection(LineCollection(leaders, linewidths=0.5, colors="#666666", zorder=2), autolim=False)
        self.unnamed += len(named) - len(shown)

    def _explain(self, figure: Figure, *, has_land: bool) -> None:
        instance = self.instance
        entries: dict[str, Any] = {
            "Stays open, sized by what it makes": Line2D([], [], ls="", marker="o", ms=9, color=BLUE),
            "Closes, sized by its output today": (
                Line2D([], [], ls="", marker="o", ms=9, color=RED, mfc="white"),
                Line2D([], [], ls="", marker="x", ms=5.5, color=RED),
            ),
        }
        if self.sent.any():
            most = label(goods(float(f"{self.sent.max():.3g}"), instance, 3), f"{self.sent.max():.3g}")
            entries[f"Moves, {most} at this width"] = Line2D([], [], lw=WIDEST * self.largest_radius, color=ARROW)
        figure.legend(
            entries.values(), entries, loc="lower center", bbox_to_anchor=(0.5, 12 / self.size[1]), ncols=3, fontsize=9
        )
        notes = [f"No room for {counted(self.unnamed, 'name')}."] * bool(self.unnamed)
        if missing := instance.n - len(self.known):
            notes.append(f"Not shown, for lack of coordinates: {counted(missing, 'facility', 'facilities')}.")
        notes += ["Coasts and borders: Natural Earth."] * has_land
        figure.text(0.99, 4 / self.size[1], " ".join(notes), ha="right", size=7.5, color="#555555")


def _to_points(view: View, width: float, height: float) -> Affine2D:
    size = width / (view.east - view.west), height / (view.north - view.south)
    return Affine2D().translate(-view.west, -view.south).scale(*size)


def _scale_bar(axes: Axes, view: View, width: float) -> FloatArray:
    """Returns points on it."""
    km = (view.east - view.west) * view.km_a_degree
    power = 10.0 ** math.floor(math.log10(km / 6))
    length = max(digit * power for digit in (1, 2, 5) if digit * power <= km / 6)
    axes.plot([10, end := 10 + width * length / km], [9, 9], color=ARROW, linewidth=1.2, marker="|", markersize=5)
    axes.text(12, 13, f"{length:,g} km", size=7.5)
    return np.linspace((10, 14), (end, 14), 12)
