"""The transfer rates: in the facilities' own table, as a matrix apart from it, or as a list of moves."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from frp.files.raw.notices import Say
from frp.files.sheets.cells import Cell, Row, as_text, folded, quoted, word_set
from frp.files.sheets.notation import FORBIDDEN, Notation, is_number, is_share, reading_of
from frp.files.sheets.units import words_of
from frp.problem.errors import InputError, shown
from frp.problem.numbers import BoolArray, FloatArray

LOSS = word_set("loss losses lost verlust perte")
PERCENT = word_set("% percent percentage pct")
ABOUT_RATES = LOSS | word_set("transfer transfers rate rates move moves moved from to")
LABEL = word_set(
    "transfer transfers rate rates move moves moved moving share of output production that which survives survival "
    "kept retained retention yield efficiency matrix when if in on a the from to row rows column columns plant plants "
    "site sites facility facilities name source target destination origin r / \\ → > ↓"
).union(LOSS, PERCENT)
NO_RATE = frozenset(["", "–", "—", "n/a", "na", *FORBIDDEN])
"""What the diagonal may hold, once folded."""
SMALL = 0.5


class Grid(NamedTuple):
    """Rates as they are written."""

    cells: list[list[Cell]]
    place: Callable[[int, int], str]
    labels: list[str]
    """The words about them that are understood."""


def label_words(text: str) -> list[str] | None:
    """None unless it is just about rates, as "Loss when moved (%)" is."""
    words = words_of(text)
    return words if set(words) <= LABEL else None


def understood(texts: Collection[str], say: Say) -> list[str]:
    words = []
    for text in dict.fromkeys(texts):
        if (known := label_words(text)) is None:
            say(f"{quoted(text)}, by the rates, is not understood. They are read as the shares that survive a move.")
        words += known or []
    return words


def rate_columns(
    header: Row, parts: Sequence[Sequence[str]], names: Collection[str], taken: Collection[int]
) -> tuple[dict[str, int], list[str]]:
    """The column of each facility that has one, and what else their headings say. Its exact name counts first."""
    free = {k: headings for k, headings in enumerate(parts) if k not in taken and headings}
    columns: dict[str, int] = {}
    rest: list[str] = []
    for form, split in ((str, _whole), (folded, _whole), (folded, _name_and_label)):
        wanted = {form(name): name for name in names if name not in columns}
        for k, headings in list(free.items()):
            for heading in headings[::-1]:
                core, label = split(heading)
                if (name := wanted.get(form(core))) is None:
                    continue
                if name not in columns:
                    columns[name] = k
                    rest += filter(None, [label, *(part for part in headings if part is not heading)])
                    del free[k]
                elif not re.fullmatch("budget(_ratio)?|must_(stay_open|close)", heading):
                    cells = f"{header.reference(columns[name])} and {header.reference(k)}"
                    raise InputError(
                        f"{header.place}: cells {cells} both head a {header.across} for {shown(name)}. Keep one."
                    )
                break
    return columns, rest


def _whole(heading: str) -> tuple[str, str]:
    return heading, ""


def _name_and_label(heading: str) -> tuple[str, str]:
    """As in "Rate to Osaka (%)"."""
    found = re.fullmatch(r"(?is)((?:.*?[\s_])??(?:to|from)[\s_:]+|→|->)?(.*?)(\s*(?:\([^()]*\)|%))?", heading[:300])
    label = f"{found[1] or ''} {found[3] or ''}".strip() if found else ""
    return (found[2], label) if found and label_words(label) is not None else (heading, "")


def grid_of(rows: Sequence[Row], columns: Sequence[int], place: Callable[[Row, int], str], labels: list[str]) -> Grid:
    width = max(columns) + 1
    padded = (row.cells + [""] * (width - len(row.cells)) for row in rows)
    cells = [[row[k] for k in columns] for row in padded]
    return Grid(cells, lambda i, j: place(rows[i], columns[j]), labels)


def turned(grid: Grid) -> Grid:
    return Grid([list(row) for row in zip(*grid.cells, strict=True)], lambda i, j: grid.place(j, i), grid.labels)


def shares_of(grid: Grid, notation: Notation, say: Say) -> FloatArray:
    """What survives each move, from 0 to 1, and NaN where it is forbidden."""
    diagonal = [row[i] for i, row in enumerate(grid.cells)]

    def row_of(i: int, cells: list[Cell]) -> FloatArray:
        if isinstance(cells[i], str) and folded(cells[i]) in NO_RATE:
            cells = [*cells[:i], 0.0 if isinstance(cells[i - 1], float) else "0", *cells[i + 1 :]]
        return notation.rates(cells, lambda j: grid.place(i, j))

    rates = np.array([row_of(i, cells) for i, cells in enumerate(grid.cells)])
    own = {min(reading_of(cell).values.values()) for cell in diagonal if is_number(cell)}
    np.fill_diagonal(rates, np.nan)
    if _is_in_percent(grid, rates, own, say):
        rates, own = np.round(rates / 100, 15), {rate / 100 if rate > 1 else rate for rate in own}
    if odd := [i for i, cell in enumerate(diagonal) if own - {0, 1} and is_number(cell)]:
        say(f"the diagonal of the rates, from {grid.place(odd[0], odd[0])} on, is not used: what stays loses nothing.")
    given = rates[~np.isnan(rates)]
    if len(given) and _are_losses(grid, given, own, say):
        rates = np.round(1 - rates, 15)
    np.fill_diagonal(rates, 1)
    return rates


def _is_in_percent(grid: Grid, rates: FloatArray, own: set[float], say: Say) -> bool:
    is_said = bool(PERCENT & {*grid.labels}) or 100 in own
    has_signs = (is_said or bool((rates > 1).any())) and any(map(is_share, chain(*grid.cells)))
    if not (rates > 1).any():
        if is_said and not has_signs and (rates > 0).any():
            if LOSS & {*grid.labels} or 100 in own:
                raise InputError(
                    f"{_first(grid, rates > 0)} could be a share or a percentage. Write the % sign in each cell."
                )
            say("the rates are headed as percentages, but none is above 1. They are read as shares: 0.9 is 90%.")
        return False
    small = (rates > 0) & (rates <= 1)
    if has_signs or (small.any() and not (is_said and LOSS & {*grid.labels})):
        other = f", though {_first(grid, small)} is one" if small.any() else ""
        raise InputError(f"{_first(grid, rates > 1)} is not a rate from 0 to 1{other}. Write all as 0.9, or all as 90.")
    if not is_said:
        say(f"the rates are read as percentages, since {_first(grid, rates > 1)} is above 1.")
    return True


def _are_losses(grid: Grid, given: FloatArray, own: set[float], say: Say) -> bool:
    """Nothing is lost by staying, so losses have 0 on the diagonal, and shares that survive have 1."""
    looks_so = 1 not in own and float(np.median(given)) < SMALL
    if LOSS & {*grid.labels}:
        if not looks_so:
            raise InputError(
                "the rates are called losses, but they look like the shares that survive a move. "
                "Write the shares that survive, with 1 on the diagonal, and call them rates."
            )
        say("the rates are read as losses: what survives a move is 1 less each.")
        return True
    doubt = "the rates are small" + ", with 0 on the diagonal" * (own == {0}) + ", so they look like losses"
    advice = 'If they are, call them "Losses" above them. If they are what survives a move, write 1 on the diagonal.'
    if looks_so and own == {0} and 0 < given.max() <= SMALL:
        raise InputError(f"from {grid.place(0, 0)} on, {doubt}. {advice}")
    if looks_so and (given.any() or own == {0}):
        say(f'{doubt}. They are read as the shares that survive a move. If they are losses, head them "Loss".')
    return False


def _first(grid: Grid, where: BoolArray) -> str:
    i, j = np.argwhere(where)[0].tolist()
    return f"{grid.place(i, j)}: {shown(as_text(grid.cells[i][j]))}"
