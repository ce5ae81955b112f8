"""Users' solvers: `path/file.py:function`, `module:function`, and the names that installed packages register."""

import hashlib
import importlib
import inspect
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from frp.problem.errors import InputError, located, unknown

ENTRY_POINTS = "frp.solvers"
_NOT_THEIRS = (f"{Path(__file__).parents[1]}{os.sep}", "<frozen", f"{Path(importlib.__file__).parent}{os.sep}")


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
        module = _file(Path(place).expanduser()) if place.endswith(".py") else _module(place)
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


def _file(path: Path) -> ModuleType:
    """The file as a module, run once for each content. As with a script, it can import the files beside it."""
    with located(path):
        try:
            source = path.read_bytes()
        except FileNotFoundError:
            raise unknown("file", path.name, sorted(file.name for file in path.parent.glob("*.py"))) from None
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}.") from None
    path = path.resolve()
    name = "_frp_plugin_" + hashlib.sha256(bytes(path) + source).hexdigest()[:16]
    if name not in sys.modules:
        _search_last(path.parent)
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _module(name: str) -> ModuleType:
    _search_last(Path.cwd())
    try:
        if all(part.isidentifier() for part in name.split(".")):
            return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise
    raise unknown("module", name, sorted(file.stem for file in Path.cwd().glob("*.py")))


def _search_last(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


def is_theirs(filename: str) -> bool:
    return not filename.startswith(_NOT_THEIRS)


def their_frames(error: BaseException) -> list[traceback.FrameSummary]:
    return [frame for frame in traceback.extract_tb(error.__traceback__) if is_theirs(frame.filename)]


def their_traceback(error: BaseException) -> str:
    """The lines of a traceback that are in a user's code, and the error."""
    return "".join([*traceback.format_list(their_frames(error)), *traceback.format_exception_only(error)]).rstrip()
