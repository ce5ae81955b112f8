"""Freight and distances: a number for each move, from a matrix, a list, or columns beside the facilities."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.amounts import Amounts
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import folded, quoted
from frp.files.sheets.columns import Column, Frame
from frp.files.sheets.conversion import Stated, factor_beside
from frp.files.sheets.headings import split_off_unit
from frp.files.sheets.notation import FORBIDDEN, Notation, reading_of, rough
from frp.files.sheets.rates import Grid, is_reversed
from frp.files.sheets.units import redefined, unit_of
from frp.problem.errors import InputError, listed, located
from frp.problem.numbers import FloatArray
from frp.problem.reading import Answer, Question

KINDS = {
    "freight": re.compile(
        r"(?i)freight|haulage|fracht|輸送費|(transport\w*|shipping|logistics)[ _]?(cost|price|rate|kost)"
    ),
    "distance": re.compile(r"(?i)distan[cz]|entfernung|距離|(?<![a-z])(kms?|kilomet\w+|miles?|mileage)(?![a-z])"),
}
KM_A_MILE, DEAR = 1.609344, 3
NO_FREIGHT = Answer("If freight doesn't matter", {"rates": ["no-freight"]})


def kind_of(labels: Iterable[str]) -> str:
    text = " ".join(labels)
    return next((kind for kind, words in KINDS.items() if words.search(text)), "")


def columns_of_moves(frame: Frame) -> dict[str, tuple[dict[str, int], str]]:
    """Those headed "freight to Leeds", or "Leeds" under "Distance": for each kind, each facility's and their label."""
    found: dict[str, tuple[dict[str, int], str]] = {}
    names = {form(name): name for form in (folded, str) for name in (*frame.names, *frame.gone)}
    for k in (k for k in frame.spare() if not frame.columns[k].is_chosen and frame.columns[k].heading not in names):
        pieces = [piece for part in frame.columns[k].parts for piece in re.split(r"(?i)[ _]to[ _]", part, maxsplit=1)]
        for at, piece in enumerate(pieces[1:], start=1):
            bare, unit = (piece, "") if folded(piece) in names else split_off_unit(piece)
            if (kind := kind_of(pieces[:at])) and (name := names.get(bare) or names.get(folded(bare))):
                label = " ".join([*pieces[:at], unit, *pieces[at + 1 :]]).strip()
                found.setdefault(kind, ({}, label))[0][name] = k
    return found


def _numbers_of(
    kind: str, grid: Grid, amounts: Amounts, notation: Notation, answers: Answers, say: Notices
) -> FloatArray:
    """In km, or in the result's units. NaN where a move has none. One that is blank has that of the way back."""
    labels = [*grid.beside, *grid.above, grid.sheet]
    values, units = np.full((len(grid.cells),) * 2, np.nan), set[str]()
    notation.learn(cell for row in grid.cells for cell in row)
    for i, j in np.argwhere(~np.eye(len(values), dtype=bool)).tolist():
        cell = grid.cells[i][j]
        if isinstance(cell, str) and kind == "distance":
            cell = cell.removesuffix("km").strip()
        if cell != "" and not (isinstance(cell, str) and folded(cell) in FORBIDDEN):
            values[i, j] = notation.amount(cell, grid.place(i, j))
            units.add(reading_of(cell).unit)
    is_blank = np.array([[cell == "" for cell in row] for row in grid.cells])
    steps = ["a move that is left out has that of the way back"] * bool((is_blank & np.isfinite(values.T)).any())
    values = np.where(is_blank, values.T, values)
    np.fill_diagonal(values, 0)
    if kind == "distance":
        factor = KM_A_MILE if re.search(r"(?i)\bmi(les?|leage)?\b", " ".join([*labels, *units])) else 1.0
        steps.append("km" if factor == 1 else "miles")
    else:
        factor = float(_price_factor([*labels, *units], amounts, answers))
        steps.append("for each unit that is sent" + f", multiplied by {factor:,.10g}" * (factor != 1))
    is_turned = grid.is_turned is not None and is_reversed(grid)
    say.source(kind, grid.span, " / ".join(filter(None, labels[:-1])), "; ".join(steps))
    return np.asarray(factor * (values.T if is_turned else values))


def _price_factor(labels: list[str], amounts: Amounts, answers: Answers) -> Fraction:
    bare = (re.sub(r"(?i)\b(from|to)\W*(from|to)\b|\\", "", label) for label in labels)  # or its slash would be a "per"
    words = [word for label in bare for word in Column((label,), None).unit_words]
    unit, factor = redefined(unit_of(tuple(words), of_money=True), answers.units)
    stated = Stated("freight", unit, quoted(" ".join(labels).strip()), "", factor=factor)
    try:
        return factor_beside(stated, amounts.usual.get("variable_cost"), amounts.conversion)
    except Question as question:
        raise Question(question.text, *(answer for answer in question.answers if "units" in answer.keywords)) from None


def square_of(
    kind: str,
    grid: Callable[[], Grid],
    frame: Frame,
    amounts: Amounts,
    notation: Notation,
    answers: Answers,
    say: Notices,
) -> FloatArray | None:
    """None if it can't be read, and the plan can do without."""
    written = None
    try:
        values = _numbers_of(kind, written := grid(), amounts, notation, answers, say)
        moves = listed((f"{frame.names[i]} to {frame.names[j]}" for i, j in np.argwhere(np.isnan(values))), 5)
        if moves and kind == "distance":
            raise InputError(f"there is no distance from {moves}.")
    except InputError as error:
        is_negative = written is not None and any((rough(row) < 0).any() for row in written.cells)
        if kind == "freight":
            text = error.args[0] + " So freight is not used." * (not is_negative)
            offered = (answer for answer in getattr(error, "answers", ()) if "rates" not in answer.keywords)
            say.ask("", text, *offered, NO_FREIGHT, stops=is_negative)
        elif answers.needs_distances or is_negative:
            with located(say.sheet):
                raise InputError(error.args[0]) from None
        else:
            say(f"the distances are not used: {error.args[0]}")
        return None
    if moves:
        say.ask("no freight", f"the moves that have no freight ({moves}) are taken as forbidden.")
    elif kind == "freight" and np.median(values) > DEAR * np.median(amounts.values["variable_cost"]) > 0:
        text = f"freight is typically over {DEAR} times the cost of a unit. Is it for each unit, and not for a load?"
        say.ask("dear freight", text, NO_FREIGHT)
    return values
