"""The forms that the public functions' arguments may take."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from frp.problem.errors import InputError, shown, text

Place = str | os.PathLike[str]


def as_path(given: object, place: str) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{place}: expected the name of a file, found {shown(given)}.")
    return Path(text(os.fspath(given), place))


def entries(given: Any, place: str) -> list[Any]:
    """One, or any number. A path becomes text."""
    if given is None:
        return []
    is_many = isinstance(given, Iterable) and not (isinstance(given, str | Mapping) or callable(given))
    if not (listed := list(given) if is_many else [given]):
        raise InputError(f"{place}: the list is empty.")
    return [os.fspath(entry) if isinstance(entry, os.PathLike) else entry for entry in listed]


def seconds_or(default: float, time_limit: float | None, max_evals: int | None) -> float | None:
    """The default holds only where no limit of either kind is given."""
    return default if time_limit is None and max_evals is None else time_limit
