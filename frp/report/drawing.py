"""What all figures share: their style, their fonts, and their bytes. Importing this imports Matplotlib."""

import io
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from frp.report.text import amount, one_line

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's, which people with any kind of colour blindness can tell apart."""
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
    """Draw and save inside this. It adds any installed fonts that these names need."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    fonts = dict.fromkeys([BASE_FONT, *filter(None, map(_font_with, sorted(set("".join(map(one_line, names))))))])
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(STYLE | {"font.family": list(fonts)})  # type: ignore[arg-type]
        yield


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
