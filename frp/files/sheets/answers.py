"""What a user says about a table: the options of the commands, as the keywords of `frp.read`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from frp.files.raw.notices import Say
from frp.problem.arrays import MAX_VALUE
from frp.problem.errors import InputError, located, shown, text, unknown
from frp.problem.numbers import number
from frp.problem.reading import BLANK

LISTS, TABLES = ("sheet", "leave_out", "confirm", "rates"), ("columns", "only", "units", "cells")
FIGURES = ("loss_per_100km", "freight_per_km", "longest_move", "freight", "years")
NUMBERS = ("transfer", *FIGURES)
KEYWORDS = (*NUMBERS, "encoding", "decimal", *LISTS, *TABLES)
RATES = ("from-rows", "from-columns", "kept", "lost", "percent", "none", "freight", "distances", "no-freight")
CHOICES = {"rates": RATES, "decimal": (".", ",")}


@dataclass(frozen=True)
class Answers:
    transfer: float | None = None
    loss_per_100km: float | None = None
    freight_per_km: float | None = None
    longest_move: float | None = None
    freight: float | None = None
    years: float | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: Sequence[str] = ()
    leave_out: Sequence[str] = ()
    confirm: Sequence[str] = ()
    rates: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    only: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    cells: Mapping[str, str] = field(default_factory=dict)
    saved: frozenset[str] = frozenset()
    """The names that come from a file of answers."""
    in_full: dict[str, str] = field(default_factory=dict)
    """The reader notes here what each letter or row number stood for, so that a saved one never hits another."""
    make_less: bool = False
    groups: Sequence[str] = ()
    """Those that the user's counts name. These two are no answers, but decide which columns are used."""

    @property
    def needs_distances(self) -> bool:
        return any(value is not None for value in (self.loss_per_100km, self.freight_per_km, self.longest_move))

    @property
    def gives_rates(self) -> bool:
        return self.transfer is not None or self.loss_per_100km is not None

    def miss(self, name: str, option: str, error: InputError, say: Say) -> None:
        """A saved answer may be about something that has gone. If it mattered, its question comes back."""
        if name not in self.saved:
            with located(option):
                raise error
        say(f"the saved answer about {shown(name)} is not used, since the table has no such thing.")


def checked(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Those that say something. One text may stand for a list."""
    found: dict[str, Any] = {}
    for key, value in keywords.items():
        if key not in KEYWORDS:
            raise unknown("answer", key, KEYWORDS)
        if value is None:
            continue
        if key in TABLES and not (isinstance(value, Mapping) and all(isinstance(x, str) for x in value.values())):
            raise InputError(f"{key}: expected texts, each under its name, found {shown(value)}.")
        items = [*value] if isinstance(value, Mapping if key in TABLES else list | tuple) else [value]
        for item in () if key in NUMBERS else items:
            if text(item, key) not in CHOICES.get(key, [item]):
                raise unknown(f"choice of --{key}", item, CHOICES[key])
            if key in TABLES and BLANK.search(pair := f"{item}={value[item]}"):
                raise InputError(f"{shown(pair)}: write your own value in place of the word in capitals.")
        if key == "sheet" and len(items) > 2:
            raise InputError("--sheet: give it at most twice, for the facilities and then for the rates.")
        if key in NUMBERS:
            most = 1 if key in ("transfer", "loss_per_100km") else MAX_VALUE
            found[key] = number(value, key, most=most, zero=key != "years")
        elif items:
            found[key] = items if key in LISTS else dict(value) if key in TABLES else text(value, key)
    return found


def together(first: Mapping[str, Any], second: Mapping[str, Any]) -> dict[str, Any]:
    """As if the second's options followed the first's in a command."""
    both = {
        key: [*first[key], *second[key]]
        for key in (*LISTS, "keep", "close", "forbid")
        if first.get(key) and key in second
    }
    return {**first, **second, **both} | {
        key: first[key] | second[key] for key in TABLES if key in first and key in second
    }
