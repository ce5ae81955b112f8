"""Which column of an instance's table is which."""

import re
from collections.abc import Collection, Sequence

from frp.files.sheets.cells import Cell, Row, as_text, folded
from frp.problem.errors import InputError, shown

FIELDS = {
    "name": ("facility", "facilityname", "施設", "施設名"),
    "fixed_cost": ("cf", "fixedcosts", "固定費"),
    "variable_cost": ("cv", "variablecosts", "変動費"),
    "output": ("q", "生産量"),
    "capacity": ("qmax", "生産能力上限"),
}
BUDGETS = ("budget", "budget_ratio")
_FIELD_OF = {folded(name): field for field, names in FIELDS.items() for name in (field, *names)}
SCALED = re.compile(r"[(\[].*(000|thousand|illion|mio|千|万|億|(?<![a-z])[kmt]([$€£¥]|eur|usd)|[$€£¥][km]\b)")


def field_of(heading: Cell) -> str | None:
    """A unit in brackets is left aside."""
    return _FIELD_OF.get(re.split(r"[(\[]", folded(heading))[0])


def likeness(cells: Sequence[Cell]) -> int:
    count = len({field_of(cell) for cell in cells if isinstance(cell, str) and cell[:1].isalpha()} - {None})
    return count if count > 1 else 0


def field_column(header: Row, field: str, facilities: Collection[str] | None) -> int:
    """A heading such as Q may be a facility's as well. With no facilities known, the first that fits is taken."""
    found = [k for k, cell in enumerate(header.cells) if field_of(cell) == field]
    if not found:
        raise InputError(f"row {header.number}: the header has no column {field} (or {FIELDS[field][0]}).")
    own = found[:1] if facilities is None else [k for k in found if header.cells[k] not in facilities] or found[:1]
    if len(own) > 1:
        cells = " and ".join(f"{header.reference(k)} ({header.cells[k]})" for k in own[:2])
        raise InputError(f"row {header.number}: cells {cells} both head the column {field}. Keep one.")
    if SCALED.search(folded(header.cells[own[0]])):
        raise InputError(
            f"cell {header.reference(own[0])}: {shown(header.cells[own[0]])} has a scale. Write the amounts in full."
        )
    return own[0]


def rate_columns(header: Row, names: Sequence[str], taken: Collection[int]) -> dict[str, int]:
    """The column of each facility that has one. Its exact name counts first."""
    free = {k: as_text(cell) for k, cell in enumerate(header.cells) if k not in taken and cell != ""}
    columns: dict[str, int] = {}
    for form in (as_text, folded):
        wanted = {form(name): name for name in names if name not in columns}
        for k, heading in list(free.items()):
            if (name := wanted.get(form(heading))) is None:
                continue
            if name not in columns:
                columns[name] = k
                del free[k]
            elif heading not in BUDGETS:
                cells = f"{header.reference(columns[name])} and {header.reference(k)}"
                raise InputError(f"row {header.number}: cells {cells} both head a column for {shown(name)}. Keep one.")
    return columns
