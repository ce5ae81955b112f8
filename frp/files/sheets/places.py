"""A table's coordinates: 53.55, "53,55", "9.99 E", degrees with minutes and seconds, or both in one cell."""

import re
from typing import Any

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import Cell, as_text
from frp.files.sheets.columns import IGNORED, Frame
from frp.files.sheets.headings import PLACES
from frp.files.sheets.notation import reading_of
from frp.files.sheets.table import span
from frp.problem.errors import InputError, shown
from frp.problem.geography import LIMITS, degrees, kilometres
from frp.problem.numbers import FloatArray
from frp.problem.reading import Answer, Question

_PART = r"\d{1,3}(?:[.,]\d+)?"
ANGLE = re.compile(
    rf"(?i)([NSEW]?) ?([-+\u2212]?)({_PART}) ?"
    rf"(?:[°º] ?(?:({_PART}) ?['\u2032\u2019] ?(?:({_PART}) ?[^\w\s]+)?)?)? ?([NSEW]?)"
)
FAR = 4
"""A facility is out of place when it is so many times as far from the middle as most are, and as it is if swapped."""


def coordinates_in(frame: Frame, answers: Answers, say: Notices) -> dict[str, Any]:
    """Those that are no angles are only a remark, unless distances are needed."""
    columns = {name: frame.fields[name][0] for name in PLACES if name in frame.fields}
    north, east = (columns.get(name, columns.get("coordinates")) for name in LIMITS)
    if not columns:
        return {}
    ignoring = [] if answers.needs_distances else [frame.answer("If they don't matter", IGNORED, *columns.values())]
    try:
        if north is None or east is None:
            raise InputError(f"{frame.called(*columns.values())} needs both a latitude and a longitude.")
        points = np.array([_point(frame, i, north, east) for i in range(len(frame.rows))]).T
    except InputError as error:
        if answers.needs_distances:
            raise
        say(f"the coordinates are not used: {error}")
        return {}
    try:
        for i, point in enumerate(points.T):
            for value, field, k in zip(point, LIMITS, (north, east), strict=True):
                degrees(value, field, frame.place(i, k))
    except InputError as error:
        swap = Answer(
            "If the columns are swapped", {"columns": {frame.key(north): "longitude", frame.key(east): "latitude"}}
        )
        are_all_swapped = north != east and np.nanmax(abs(points[1])) <= 90 and (abs(points[0]) > 90).sum() > 1
        raise Question(str(error), *[swap] * bool(are_all_swapped), *ignoring) from None
    for i, cause in _out_of_place(points).items():
        text = f"{frame.place(i, north)}: {points[0, i]:g}, {points[1, i]:g} is far from the other facilities. {cause}"
        if answers.needs_distances:
            say.ask(f"{frame.names[i]}: place", text, stops=True)
        else:
            say(text)
    for name, k in columns.items():
        say.source(name, span(frame.rows, k, k), frame.columns[k].heading)
    return dict(zip(LIMITS, points, strict=True))


def _point(frame: Frame, i: int, north: int, east: int) -> list[float]:
    cells = [frame.rows[i].at(north), frame.rows[i].at(east)]
    if cells == ["", ""]:
        return [np.nan, np.nan]
    if north == east:
        parts = re.split(r"\s*[;/]\s*|,\s+|(?<=[NS])\s+", text := as_text(cells[0]).strip("()"))
        if len(parts := parts if parts[1:] else re.split(r",|\s+", text)) != 2:
            raise InputError(f"{frame.place(i, north)}: {shown(text)} is not a latitude and a longitude.")
        cells = [*parts]
    return [
        _angle(cell, sides, frame.place(i, k))
        for cell, sides, k in zip(cells, ("NS", "EW"), (north, east), strict=True)
    ]


def _angle(cell: Cell, sides: str, place: str) -> float:
    if (plain := reading_of(cell)).values and not plain.unit:
        return min(plain.values.values(), key=abs)  # no angle has thousands
    found = ANGLE.fullmatch(as_text(cell))
    if not found or (side := (found[1] + found[6]).upper()) not in ("", *sides):
        raise InputError(f"{place}: {shown(as_text(cell))} is no {'latitude' if sides == 'NS' else 'longitude'}.")
    size = sum(float((found[3 + k] or "0").replace(",", ".")) / 60**k for k in range(3))
    return float(-size if found[2] not in ("", "+") or side == sides[1] else size)


def _out_of_place(points: FloatArray) -> dict[int, str]:
    known = np.flatnonzero(np.isfinite(points[0]))
    if len(known) < 4:
        return {}
    own = points[:, known]
    middle = np.median(own, axis=1)[:, None]
    away, if_swapped = (kilometres(each, middle)[:, 0] for each in (own, own[::-1]))
    is_far = away > FAR * np.median(away)
    causes = dict.fromkeys(known[is_far & ~own.any(axis=0)].tolist(), "Is it missing?")
    is_swapped = is_far & (away > FAR * if_swapped) & (abs(own[1]) <= 90)
    return causes | dict.fromkeys(known[is_swapped].tolist(), "Are its latitude and longitude swapped?")
