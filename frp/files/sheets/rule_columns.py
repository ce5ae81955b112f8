"""The columns that say which facilities must stay open, and which must close."""

from collections.abc import Sequence

import numpy as np

from frp.files.sheets.cells import Cell, Unsaved, folded, word_set
from frp.files.sheets.columns import Frame
from frp.files.sheets.headings import RULES, meaning_of
from frp.files.sheets.notation import never_calculated
from frp.problem.errors import InputError, shown
from frp.problem.numbers import BoolArray

YES = word_set("yes y x 1 1.0 true t ✓ ✔ ☑ ja j oui sí si sim wahr vrai はい ○")
NO = word_set("no n 0 0.0 false f – — ☐ nein non não falsch faux いいえ") | {""}
DECISIONS = {"open": True, "closed": False, "shut": False}


def musts(frame: Frame) -> tuple[BoolArray, BoolArray]:
    """Who must stay open, and who must close."""
    stay, close = np.zeros((2, len(frame.rows)), bool)
    for field, k in [(rule, k) for rule in RULES for k in frame.fields[rule]]:
        for i, cell in enumerate(frame.cells(k)):
            is_open = _decision(field, cell, place := frame.place(i, k))
            stay[i], close[i] = stay[i] or is_open is True, close[i] or is_open is False
            if stay[i] and close[i]:
                raise InputError(f"{place}: this facility must both stay open and close. Take one rule away.")
    return stay, close


def holds_rules(cells: Sequence[Cell]) -> bool:
    """Some cell says "must stay open" or the like."""
    meanings = (
        meaning_of(cell) for cell in cells if isinstance(cell, str) and folded(cell).startswith(("must", "cannot"))
    )
    return any(meaning and meaning.field in RULES for meaning in meanings)


def _decision(field: str, cell: Cell, place: str) -> bool | None:
    """True for open, False for closed, and None where the plan may choose."""
    if isinstance(cell, Unsaved):
        raise never_calculated(place)
    word = folded(cell)
    if field == "must":
        meaning = meaning_of(word)
        decision = DECISIONS.get(word, meaning and {"must_stay_open": True, "must_close": False}.get(meaning.field))
        if decision is None and word not in (*NO, "none", "free"):
            raise InputError(f"{place}: {shown(cell)} is not a rule. Write open, close, or nothing.")
        return decision
    if field == "may_close" and not word:
        raise InputError(f"{place}: {shown(cell)} is neither yes nor no.")
    if field == "may_close":
        return None if is_yes(cell, place) else True
    return field == "must_stay_open" if is_yes(cell, place) else None


def is_yes(cell: Cell, place: str) -> bool:
    if folded(cell) not in YES | NO:
        raise InputError(f"{place}: {shown(cell)} is neither yes nor no.")
    return folded(cell) in YES
