"""Users' solvers: `path/file.py:function`, `module:function`, and the names that installed packages register."""

import importlib
import inspect
import os
import traceback
from collections.abc import Callable
from contextlib import suppress
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from frp.problem.errors import InputError, located, unknown
from frp.running.lookup.in_memory import noting_imports
from frp.running.lookup.plugin_file import load_file, search_last

ENTRY_POINTS = "frp.solvers"
_NOT_THEIRS = (f"{Path(__file__).parents[2]}{os.sep}", "<frozen", f"{Path(importlib.__file__).parent}{os.sep}")


def registered() -> dict[str, str]:
    """Each registered name, with the `module:function` that it stands for."""
    from importlib.metadata import entry_points

    return {entry.name: f"{entry.module}:{entry.attr or ''}" for entry in entry_points(group=ENTRY_POINTS)}


def load_registered(name: str) -> Callable[..., Any]:
    with located(f"solver {name}"):
        return load(registered()[name])


def load(name: str) -> Callable[..., Any]:
    place, _, attribute = (name, "", "") if name.endswith(".py") else name.rpartition(":")
    try:
        with noting_imports():
            module = load_file(Path(place).expanduser()) if place.endswith(".py") else _module(place)
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and not their_frames(error):
            raise
        raise InputError(f"{place}: loading it failed.\n{their_traceback(error)}") from None
    with suppress(AttributeError):
        if callable(function := attrgetter(attribute)(module)):
            return cast(Callable[..., Any], function)
    own = inspect.getmembers(module, lambda x: inspect.isfunction(x) and x.__module__ == module.__name__)
    choices = [key for key, _ in own if not key.startswith("_")]
    with located(place):
        if not attribute:
            raise InputError(f"add the function, as in {place}:FUNCTION. Choices: {', '.join(choices) or 'none'}.")
        raise unknown("function", attribute, choices)


def _module(name: str) -> ModuleType:
    search_last(Path.cwd())
    try:
        if all(part.isidentifier() for part in name.split(".")):
            return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise
    raise unknown("module", name, sorted(file.stem for file in Path.cwd().glob("*.py")))


def is_theirs(filename: str) -> bool:
    return not filename.startswith(_NOT_THEIRS)


def their_frames(error: BaseException) -> list[traceback.FrameSummary]:
    return [frame for frame in traceback.extract_tb(error.__traceback__) if is_theirs(frame.filename)]


def their_traceback(error: BaseException) -> str:
    """The lines of a traceback that are in a user's code, and the error."""
    return "".join([*traceback.format_list(their_frames(error)), *traceback.format_exception_only(error)]).rstrip()
