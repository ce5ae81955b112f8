"""Which rows of a table are facilities, and which are totals or notes."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

import numpy as np

from frp.files.raw.notices import Say
from frp.files.sheets.cells import Row, as_text, folded
from frp.files.sheets.notation import is_number, reading_of
from frp.files.sheets.table import place_of
from frp.problem.errors import InputError, listed
from frp.problem.instance import COLUMNS
from frp.problem.numbers import BoolArray, FloatArray

TOTAL = re.compile(r"((grand|sub)?totals?|totale|sum|summe|gesamt|totaal|average|mean|合計|小計|総計|計|平均)[:.]?")
TOTALLING = re.compile(r"(?i)\b((sub-?)?totals?|sum|\w*summe|gesamt|average)\b|[合小総]計")
GROUPING = re.compile(r"(?i)\b(all|overall|combined|company|group|region|area|division|zone|cluster)\b")
REMARKS = re.compile(r"(?i)(notes?|remarks?|comments?|sources?):?")
SUMMED = ("fixed_cost", "output", "capacity")
ROUNDED = 1e-3
"""A total next to its rows may be off by this share. Elsewhere so near a match is often chance."""
SEARCH_UP_TO = 100


def facilities_and_notes(
    rows: Sequence[Row], fields: Mapping[str, int], rates: Mapping[str, int], header: Row, say: Say
) -> tuple[list[Row], list[Row]]:
    """A row with a column of rates is a facility, whatever it looks like."""
    candidates, notes, last = [], [], header.number
    for row in rows:
        name = as_text(row.at(fields["name"]))
        is_bare = name not in rates and all(
            row.at(k) == "" for k in (*map(fields.__getitem__, COLUMNS), *rates.values())
        )
        is_apart = rates or row.number > last + 1 or name[:1] in "#*※" or len(name.split()) > 3
        is_remarks = REMARKS.fullmatch(name) and not any(is_number(row.at(fields[field])) for field in COLUMNS)
        is_an_aside = rates and name not in rates and row.number > last + 1 and len(row.texts) == 2  # Budget, 4544
        if is_remarks or is_an_aside or (is_bare and is_apart and (name or row.at(fields["name"]) == "")):
            notes.append(row)
        else:
            candidates.append(row)
            last = row.number
    return _without_totals(candidates, fields, rates.keys(), say), notes


def _without_totals(rows: list[Row], fields: Mapping[str, int], certain: Collection[str], say: Say) -> list[Row]:
    names = [as_text(row.at(fields["name"])) for row in rows]
    amounts = np.array([[_rough(row, fields[field]) for field in SUMMED] for row in rows]).reshape(-1, len(SUMMED))
    kept = list(range(len(rows)))
    for k in sorted(kept, key=lambda k: amounts[k].sum() if np.isfinite(amounts[k]).all() else 0):  # subtotals first
        row, name, place = rows[k], names[k], place_of(rows[k], fields["name"])
        if name in certain:
            continue
        others = [other for other in kept if other != k]
        parts = [names[others[i]] for i in _summed(amounts[k], amounts[others], kept.index(k))]
        has_no_unit_cost, is_named_so = row.at(fields["variable_cost"]) == "", TOTAL.fullmatch(folded(name))
        is_suspect = certain or has_no_unit_cost
        if (is_suspect and (is_named_so or TOTALLING.search(name))) or (
            parts and (is_suspect or not name or is_named_so or TOTALLING.search(name) or GROUPING.search(name))
        ):
            say(f"{place} is left out, as a totals row" + f": it is the sum of {listed(parts, 5)}" * bool(parts) + ".")
            kept.remove(k)
        elif is_named_so:
            raise InputError(
                f"{place}, cell {row.reference(fields['name'])}: this could be a totals row or a facility. "
                "Delete it, or rename it."
            )
        elif parts or TOTALLING.search(name):
            what = f"is the sum of {listed(parts, 5)}" if parts else "is named like a total"
            say(f"{place} {what}, but is read as a facility. If it is a total, delete it.")
    return [rows[k] for k in kept]


def _rough(row: Row, column: int) -> float:
    """The notation isn't settled yet. Where a cell could be either, a thousand is likelier than three decimals."""
    return min(max(reading_of(row.at(column)).values.values(), default=np.nan), 1e100)


def _summed(total: FloatArray, others: FloatArray, place: int) -> Sequence[int]:
    """Two or more of the others that add up to it: a run just above or below or, in a short table, any run or few."""
    n = len(others)
    if not (total > 0).all():
        return ()
    for run in (np.arange(place)[::-1], np.arange(place, n), np.arange(n)):
        for last in np.flatnonzero((abs(others[run].cumsum(axis=0) - total) <= ROUNDED * total).all(axis=1)):
            if last:
                return sorted(run[: last + 1].tolist())
    smaller = np.flatnonzero((others < total).all(axis=1)).tolist() if n <= SEARCH_UP_TO else []
    sums = np.vstack([np.zeros(len(total)), others.cumsum(axis=0)])
    for first, end in np.argwhere(_is_near(sums - sums[:, None], total)).tolist() if smaller else ():
        if end > first + 1:
            return range(first, end)
    for size in (2, 3, 4) if n <= 25 else (2,):
        few = np.array(list(combinations(smaller, size)), int).reshape(-1, size)
        for chosen in few[_is_near(others[few].sum(axis=1), total)].tolist():
            return list(chosen)
    return ()


def _is_near(sums: FloatArray, total: FloatArray) -> BoolArray:
    return np.asarray((abs(sums - total) <= 1e-9 * total).all(axis=-1))
