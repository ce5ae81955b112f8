"""What a square of rates means: which way it runs, and whether it has shares, percentages or losses."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.cells import Cell, Row, as_code, as_text, folded, quoted, word_set
from frp.files.sheets.notation import FORBIDDEN, Notation, is_number, is_share, reading_of
from frp.files.sheets.units import CURRENCIES, words_of
from frp.problem.errors import InputError, listed, shown
from frp.problem.numbers import BoolArray, FloatArray
from frp.problem.reading import Answer, Question

LOSS, PERCENT = word_set("loss losses lost verlust perte"), word_set("% percent percentage pct")
KEPT = word_set("transfer transfers rate rates share survives survival kept retained retention yield efficiency r")
ENDS = dict.fromkeys(word_set("from source origin closing closed sending sender von"), "from") | dict.fromkeys(
    word_set("to target destination receiving receiver nach"), "to"
)
AXES = {"row": "row", "rows": "row", "↓": "row", "column": "column", "columns": "column", "→": "column"}
LABEL = word_set(
    "move moves moved moving of output production that which matrix when if in on a the plant plants site sites "
    "facility facilities name / \\ > ="
).union(LOSS, PERCENT, KEPT, ENDS, AXES)
MEANINGS = KEPT | LOSS | PERCENT
UNNAMED = re.compile(r"(?i)(sheet|tabelle|feuil|hoja)? ?\d*")
NOT_RATES = re.compile(r"(?i)distanc|\b(km|kilomet\w+|miles?|costs?|prices?|times?|hours?|days?|freight)\b")
NO_RATE = frozenset(["", "–", "—", "n/a", "na", *FORBIDDEN])
"""What the diagonal may hold, once folded."""
SMALL = 0.5
OURS = (
    "budget(_ratio)?|must_(stay_open|close)|closing_cost|extra_(capacity|cost)|latitude|longitude"
    "|make_less|split_work|spread_over"
)
"""Headings that we write, and which may be a facility's name too."""
NONE = Answer("If they are no transfer rates", {"rates": ["none"]})


class Grid(NamedTuple):
    """Rates as they are written."""

    cells: list[list[Cell]]
    span: str
    place: Callable[[int, int], str]
    is_turned: bool | None
    """Its rows are the sheet's columns. None for a list, which has no direction to doubt."""
    beside: Sequence[str] = ()
    """The labels of the rows."""
    above: Sequence[str] = ()
    """The labels of the columns, and titles."""
    sheet: str = ""


def label_words(text: str) -> list[str] | None:
    """None unless it is just about rates, as "Loss when moved (%)" is."""
    words = words_of(text)
    return words if set(words) <= LABEL else None


def is_about_rates(title: str) -> bool:
    return bool(
        {*(label_words(title) or ())} & {*LOSS, *ENDS, "transfer", "transfers", "rate", "rates", "move", "moves"}
    )


def names_something_else(text: str) -> bool:
    return bool(NOT_RATES.search(text) or CURRENCIES.keys() & {*words_of(text)} - {"\\"})


def rate_columns(
    header: Row, parts: Sequence[Sequence[str]], names: Collection[str], taken: Collection[int]
) -> tuple[dict[str, int], list[str]]:
    """The column of each facility that has one, and what else their headings say. Its exact name counts first."""
    free = {k: headings for k, headings in enumerate(parts) if k not in taken and headings}
    columns: dict[str, int] = {}
    rest: list[str] = []
    for form, split in ((str, _whole), (folded, _whole), (as_code, _name_and_label)):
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
                elif not re.fullmatch(OURS, heading):
                    cells = f"{header.reference(columns[name])} and {header.reference(k)}"
                    raise InputError(
                        f"{header.place}: cells {cells} both head a {header.across} for {shown(name)}. Keep one."
                    )
                break
    return columns, [*dict.fromkeys(rest)]


def _whole(heading: str) -> tuple[str, str]:
    return heading, ""


def _name_and_label(heading: str) -> tuple[str, str]:
    """As in "Rate to Osaka (%)"."""
    found = re.fullmatch(r"(?is)((?:.*?[\s_])??(?:to|from)[\s_:]+|→|->)?(.*?)(\s*(?:\([^()]*\)|%))?", heading[:300])
    label = re.sub("→|->", "to", f"{found[1] or ''} {found[3] or ''}").strip() if found else ""
    return (found[2], label) if found and label_words(label) is not None else (heading, "")


def shares_of(grid: Grid, notation: Notation, stated: Collection[str], say: Notices) -> FloatArray:
    """What survives each move, from 0 to 1, and NaN where it is forbidden. `stated` is what `--rates` says."""
    labels = [*grid.beside, *grid.above]
    words = {word for text in (*labels, grid.sheet) for word in label_words(text) or ()} | {*stated}
    try:
        rates, own = _written(grid, notation)
        is_percent = _is_in_percent(grid, rates, own, words)
    except InputError as error:
        raise Question(str(error), NONE) if grid.sheet or labels else error from None
    if is_percent:
        rates, own = np.round(rates / 100, 15), {rate / 100 if rate > 1 else rate for rate in own}
    if own - {0, 1}:
        say("the diagonal of the rates is not used: what stays loses nothing.")
    is_lost = _are_losses(grid, rates[~np.isnan(rates)], own, words, stated, say)
    is_symmetric = grid.is_turned is None or np.array_equal(rates, rates.T, equal_nan=True)
    told = [(word == "from-columns") != grid.is_turned for word in stated if word.startswith("from-")]
    is_back = False if is_symmetric else told[-1] if told else is_reversed(grid)
    source, target = ("column", "row") if bool(is_back) != bool(grid.is_turned) else ("row", "column")
    way = "" if grid.is_turned is None else f" from each {source} to each {target}"
    how = f"{'percentages' if is_percent else 'shares'} that {'are lost in' if is_lost else 'survive'} a move{way}"

    is_named = 1 in own or bool(words & MEANINGS)
    titles = labels if is_named or UNNAMED.fullmatch(grid.sheet) else [*labels, grid.sheet]
    strange = [text for text in dict.fromkeys(titles) if label_words(text) is None]
    if (strange or is_back is None or (is_percent and not is_named)) and not (told or (stated and is_symmetric)):
        cause = f"{listed(map(quoted, strange))} is not understood" if strange else "no label clearly says so"
        right = Answer("If that is right", {"rates": [f"from-{source}s"]})
        other = [] if is_symmetric else [Answer(f"If work moves from each {target}", {"rates": [f"from-{target}s"]})]
        stops = not is_named and any(map(names_something_else, strange))
        answers = [NONE, right] if stops else [right, *other, NONE]
        say.ask("", f"the rates in {grid.span} are read as {how}, but {cause}.", *answers, stops=stops)
    elif is_lost or is_back:
        say(f"the rates are read as {how}.")
    say.source("transfer", grid.span, " / ".join(labels), how)
    rates = np.round(1 - rates, 15) if is_lost else rates
    np.fill_diagonal(rates, 1)
    return rates.T if is_back else rates


def _written(grid: Grid, notation: Notation) -> tuple[FloatArray, set[float]]:
    """The moves' numbers, and those on the diagonal."""

    def row_of(i: int, cells: list[Cell]) -> FloatArray:
        if isinstance(cells[i], str) and folded(cells[i]) in NO_RATE:
            cells = [*cells[:i], 0.0 if isinstance(cells[i - 1], float) else "0", *cells[i + 1 :]]
        return notation.rates(cells, lambda j: grid.place(i, j))

    rates = np.array([row_of(i, cells) for i, cells in enumerate(grid.cells)])
    np.fill_diagonal(rates, np.nan)
    return rates, {min(reading_of(row[i]).values.values()) for i, row in enumerate(grid.cells) if is_number(row[i])}


def is_reversed(grid: Grid) -> bool | None:
    """The rows are the sources, unless the labels say that they are the targets. None if they may mean either."""
    sides: list[list[str]] = [[], []]
    for side, labels in zip(sides, (grid.beside, grid.above), strict=True):
        for words in filter(None, map(label_words, labels)):
            ends, axes = [ENDS[word] for word in words if word in ENDS], [AXES[word] for word in words if word in AXES]
            if ends and "row" in axes:
                return ((ends[0] == "to") == (axes[0] == "row")) != grid.is_turned
            side += ends if len(words) < 4 or len({*ends}) > 1 or side is sides[0] else []
    beside, above = ([*dict.fromkeys(side)] for side in sides)
    if beside == ["to", "from"] or (above == ["from"] and "from" not in beside):
        return True
    return None if beside == ["to"] or above == ["to", "from"] or (grid.is_turned and not beside + above) else False


def _is_in_percent(grid: Grid, rates: FloatArray, own: set[float], words: Collection[str]) -> bool:
    is_said, is_loss = bool(PERCENT & {*words}) or 100 in own, bool(LOSS & {*words})
    has_signs = (is_said or bool((rates > 1).any())) and any(map(is_share, chain(*grid.cells)))
    if not (rates > 1).any():
        if is_said and not has_signs and (rates > 0).any() and (is_loss or 100 in own):
            raise InputError(
                f"{_first(grid, rates > 0)} could be a share or a percentage. Write the % sign in each cell."
            )
        return False
    small = (rates > 0) & (rates <= 1)
    if has_signs or (small.any() and not (is_said and is_loss)):
        other = f", though {_first(grid, small)} is one" if small.any() else ""
        raise InputError(f"{_first(grid, rates > 1)} is not a rate from 0 to 1{other}. Write all as 0.9, or all as 90.")
    return True


def _are_losses(
    grid: Grid, given: FloatArray, own: set[float], words: Collection[str], stated: Collection[str], say: Notices
) -> bool:
    """Nothing is lost by staying, so losses have 0 on the diagonal, and shares that survive have 1."""
    if {"kept", "lost"} & {*stated} or not len(given):
        return [word for word in stated if word in ("kept", "lost")][-1:] == ["lost"]
    looks_so, is_said = 1 not in own and float(np.median(given)) < SMALL, bool(LOSS & {*words})
    answers = (
        Answer("If they are what a move loses", {"rates": ["lost"]}),
        Answer("If they are what survives it", {"rates": ["kept"]}),
    )
    if is_said and not looks_so:
        say.ask(
            "",
            "the rates are called losses, but they look like the shares that survive a move.",
            *answers[::-1],
            stops=True,
        )
    elif looks_so and not is_said and (given.any() or own == {0}):
        sign = ", with 0 on the diagonal" if own == {0} else ""
        text = f"the rates in {grid.span} are small{sign}, so they look like losses."
        say.ask("", text, *answers, NONE, stops=own == {0} and 0 < given.max() <= SMALL)
    return is_said


def _first(grid: Grid, where: BoolArray) -> str:
    i, j = np.argwhere(where)[0].tolist()
    return f"{grid.place(i, j)}: {shown(as_text(grid.cells[i][j]))}"
