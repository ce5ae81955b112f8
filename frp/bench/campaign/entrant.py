"""A solver with its source, so that old results are told from new ones and another machine can run it."""

import hashlib
import os
import sys
from collections.abc import Mapping
from contextlib import chdir, suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from frp.contract.parameters import defaults, is_plain
from frp.files.disk import writing
from frp.problem.errors import InputError
from frp.running import child, sources
from frp.running.catalogue import BUILT_IN, Function, Solver, find, function_named, label_of

_loaded: dict[tuple[str, bool], Function] = {}


class Entry(NamedTuple):
    """Which solver it is."""

    key: str
    label: str
    name: str
    parameters: dict[str, Any]
    is_exact: bool
    defaults: Mapping[str, Any] = {}
    """Campaigns stored before format 3 lack them."""


@dataclass(frozen=True)
class Entrant:
    label: str
    name: str
    parameters: dict[str, Any]
    is_exact: bool
    folder: Path
    """Where its paths start from."""
    source: sources.Source
    defaults: dict[str, Any]
    """Of its parameters, where they are plain values."""

    @property
    def code(self) -> str:
        """Changes with the solver's code. The built-in ones count too, since a user's solver may call them."""
        return _digest(own_code(), *sorted(self.source.files.values()), *self.source.digests)

    @property
    def key(self) -> str:
        return _digest(self.code.encode(), ascii((self.name, sorted(self.parameters.items()))).encode())

    @property
    def entry(self) -> Entry:
        return Entry(self.key, self.label, self.name, self.parameters, self.is_exact, self.defaults)

    def with_parameters(self, values: dict[str, Any]) -> "Entrant":
        """They are not checked."""
        return replace(self, label=label_of(self.name, values), parameters=values)

    def load(self) -> Solver:
        """For a process of its own. Where the files are missing or have been edited, it runs a copy of them."""
        if (key := (self.name, self.is_in_place())) not in _loaded:
            if self.folder.is_dir():
                os.chdir(self.folder)
            with writing(child.scratch):
                name = self.source.name if self.is_in_place() else self._copied_to(child.scratch)
            _loaded[key] = _unpickled(self.name, self.source.pickle) if self.source.pickle else function_named(name)
        return Solver(self.name, self.label, _loaded[key], self.parameters)

    def _copied_to(self, scratch: Path) -> str:
        """Returns the copy's name."""
        for path, content in self.source.files.items():
            (copy := _under(scratch, path)).parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
            copy.chmod(0o700)
        sys.path[:0] = [str(_under(scratch, root)) for root in self.source.import_roots]
        (folder := _under(scratch, self.folder)).mkdir(parents=True, exist_ok=True)
        os.chdir(folder)
        place, _, function = self.source.name.rpartition(":")
        return f"{_under(scratch, Path(place))}:{function}" if Path(place) in self.source.files else self.source.name

    def is_in_place(self) -> bool:
        with suppress(OSError):
            return all(path.read_bytes() == content for path, content in self.source.files.items())
        return False


def entrant(given: str | Function, parameters: dict[str, Any], folder: Path) -> Entrant:
    """Of a solver's text, or of a function."""
    solver, source = _named(given, parameters, folder) if isinstance(given, str) else _in_hand(given, parameters)
    facts = (solver.label, solver.name, solver.parameters, solver.abilities.is_exact)
    return Entrant(*facts, folder.resolve(), source, defaults(solver.function))


def _named(text: str, parameters: dict[str, Any], folder: Path) -> tuple[Solver, sources.Source]:
    """Loading a plug-in leaves no trace here, or the next one, and the child processes, would find its modules."""
    folder, path = folder.resolve(), sys.path.copy()
    try:
        with chdir(folder):
            solver = find(text, parameters)
            source = sources.of(solver.name)
    finally:
        sys.path[:] = path
    for file in () if source.import_roots else source.files:
        if getattr(sys.modules.get(file.stem), "__file__", None) == str(file):
            del sys.modules[file.stem]
    return solver, source


def _in_hand(function: Function, parameters: dict[str, Any]) -> tuple[Solver, sources.Source]:
    """The plain keywords of a `partial` become parameters, so that they show in its label and can be swept."""
    if isinstance(function, partial) and not function.args and all(map(is_plain, function.keywords.values())):
        parameters, function = function.keywords | parameters, function.func
    solver = find(function, parameters)
    name = getattr(getattr(function, "func", None), "__name__", solver.name)
    name += " (function)" * (name in BUILT_IN)
    return replace(solver, name=name, label=label_of(name, solver.parameters)), sources.of_a_function(name, function)


def _unpickled(name: str, data: bytes) -> Function:
    from frp.running.by_value import unpickled

    try:
        return unpickled(data)
    except Exception as error:
        raise InputError(f"{name} cannot be loaded in a child process: {type(error).__name__}: {error}") from None


@cache
def own_code() -> bytes:
    top = Path(sources.__file__).parents[2]
    folders = ("frp/contract", "frp/solvers", "frp/proof", "frp/running", "milp")
    files = [top / "frp/problem/plan.py", *(file for folder in folders for file in (top / folder).rglob("*.py"))]
    return _digest(*sorted(file.read_text(encoding="utf-8").encode() for file in files)).encode()


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[:24]


def _under(folder: Path, path: Path) -> Path:
    return folder / path.relative_to(path.anchor)
