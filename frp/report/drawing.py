"""What all figures share: their style, their fonts, and their bytes. Importing this imports Matplotlib."""

import io
import logging
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from frp.report.text import amount, one_line

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's, which people with any kind of colour blindness can tell apart."""
LINES: list[dict[str, Any]] = [
    {"color": colour, "linestyle": dashes, "marker": marker, "linewidth": 1.7, "markersize": 5.5}
    for colour, dashes, marker in zip(
        (*COLOURS[:5], COLOURS[6]), ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), "-"), "os^Dvx", strict=True
    )
]
"""As many as can be told apart in grey too."""
BASE_FONT = "DejaVu Sans"
STYLE = {
    "figure.constrained_layout.use": True,
    "savefig.dpi": 130,
    "font.size": 10,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e2e2e2",
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "frp",
}
UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@contextmanager
def styled(names: Iterable[str]) -> Iterator[None]:
    """Draw inside this. It adds any installed fonts that these names need."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    fonts = dict.fromkeys([BASE_FONT, *filter(None, map(_font_with, sorted(set("".join(map(one_line, names))))))])
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(STYLE | {"font.family": list(fonts)})  # type: ignore[arg-type]
        yield


class Drawing(Figure):
    """Made inside `styled`, it keeps that style wherever it is saved. A notebook shows it without pyplot."""

    def __init__(self, size: tuple[float, float]) -> None:
        super().__init__(size)
        self._style: Any = STYLE | {"font.family": mpl.rcParams["font.family"]}

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with mpl.rc_context(self._style):
            super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        self.savefig(data := io.BytesIO(), format="png", dpi=100)
        return data.getvalue()


def label(name: str, fallback: str, width: int = 40) -> str:
    """The name, cut in the middle if it is long. Where no installed font can write it, the fallback."""
    name = one_line(name)
    if not all(map(_font_with, name)):
        return fallback
    return name if len(name) <= width else f"{name[: width // 2 - 1]}…{name[-(width // 2) :]}"


def show_amounts(axis: Axis, ticks: int = 6) -> None:
    axis.set(
        major_formatter=FuncFormatter(lambda value, _: amount(value)),
        major_locator=MaxNLocator(ticks, steps=(1, 2, 5, 10)),
    )


def show_logarithms(axis: Axis, as_text: Callable[[float], str], most: int = 7) -> None:
    """Round ticks on a logarithmic axis whose limits are set: at most so many, and two or more where any fit."""
    low, high = sorted(axis.get_view_interval())
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for digits in ((1, 2, 5), (1,)):
        ticks = [tick for power in powers for digit in digits if low <= (tick := float(f"{digit}e{power}")) <= high]
        if len(ticks) <= most:
            break
    axis.set_major_locator(FixedLocator(ticks[:: math.ceil(len(ticks) / most) or 1]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: as_text(value)))
    axis.set_minor_locator(NullLocator())


def is_wide(low: float, high: float) -> bool:
    """Enough for a logarithmic axis."""
    return high >= 15 * low > 0


def _grow_by_factors(values: Sequence[float]) -> bool:
    """Their logarithms are spaced more evenly than they are."""
    points = np.unique(values)
    if not is_wide(points[0], points[-1]):
        return False
    by_factors, by_steps = (np.diff(places).max() / np.ptp(places) for places in (np.log(points), points))
    return bool(by_factors < by_steps)


def show_values(axes: Axes, values: Sequence[Any], is_logarithmic: bool | None = None) -> Sequence[float]:
    """Make the x axis that of a parameter with these values, and give their places on it."""
    if not all(type(value) in (int, float) and math.isfinite(value) for value in values):
        names = list(dict.fromkeys(map(str, values)))
        is_crowded = sum(map(len, names)) > 30
        axes.set_xticks(range(len(names)), [label(name, "?", 18) for name in names], rotation=30 * is_crowded)
        axes.set_xlim(-0.5, len(names) - 0.5)
        return [names.index(str(value)) for value in values]
    if _grow_by_factors(values) if is_logarithmic is None else is_logarithmic and is_wide(min(values), max(values)):
        axes.set(xscale="log", xlim=(min(values) / 1.3, max(values) * 1.3))
        show_logarithms(axes.xaxis, amount, most=6 if min(values) >= 0.01 else 4)
    elif len(set(values)) <= 3:
        axes.set_xticks(sorted(set(values)))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=all(type(value) is int for value in values)))
    return values


def saved(figure: Figure, kind: str) -> bytes:
    figure.savefig(data := io.BytesIO(), format=kind, metadata=UNDATED.get(kind))
    return data.getvalue()


@cache
def _font_with(char: str) -> str | None:
    upright = {font.name for font in font_manager.fontManager.ttflist if font.style == "normal"}
    names = sorted(
        upright, key=lambda name: (name != BASE_FONT, "Sans" not in name or "Mono" in name, "JP" not in name, name)
    )
    return next((name for name in names if ord(char) in _characters(name)), None)


@cache
def _characters(family: str) -> set[int]:
    with suppress(OSError, RuntimeError, ValueError):
        if not family.startswith(("Last Resort", "cm", "STIX")) and "Emoji" not in family:  # placeholders and symbols
            font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
            return set(font.get_charmap())
    return set()
