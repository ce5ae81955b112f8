"""A solver with values for its parameters. Its source tells old runs from new, and lets another machine run it."""

import hashlib
import os
import sys
from contextlib import chdir, suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from frp.contract.parameters import defaults, is_plain
from frp.files.raw.disk import writing
from frp.problem.errors import InputError
from frp.running.lookup import sources
from frp.running.lookup.catalogue import BUILT_IN, Function, Solver, find, function_named, label_of
from frp.running.supervision import child

_loaded: dict[tuple[str, bool], Function] = {}


@dataclass(frozen=True)
class Configuration:
    key: str
    """Changes with the solver's code and with its parameters."""
    label: str
    name: str
    parameters: dict[str, Any]
    is_exact: bool
    defaults: dict[str, Any] = field(default_factory=dict)
    """Of its parameters, where they are plain values. Campaigns stored before format 3 lack them."""
    source: sources.Source = field(default_factory=partial(sources.Source, ""), compare=False)
    """It is not stored, so a configuration from a store can be reported on, but not run."""

    @property
    def code(self) -> str:
        """Changes with the solver's code. The built-in ones count too, since a user's solver may call them."""
        return _digest(own_code(), *sorted(self.source.files.values()), *self.source.digests)

    def with_parameters(self, values: dict[str, Any]) -> "Configuration":
        """They are not checked."""
        key = _digest(self.code.encode(), ascii((self.name, sorted(values.items()))).encode())
        return replace(self, key=key, label=label_of(self.name, values), parameters=values)

    def load(self) -> Solver:
        """For a process of its own. Where the files are missing or have been edited, it runs a copy of them."""
        if (key := (self.name, self.is_in_place())) not in _loaded:
            if self.source.folder.is_dir():
                os.chdir(self.source.folder)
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
        (folder := _under(scratch, self.source.folder)).mkdir(parents=True, exist_ok=True)
        os.chdir(folder)
        place, _, function = self.source.name.rpartition(":")
        return f"{_under(scratch, Path(place))}:{function}" if Path(place) in self.source.files else self.source.name

    def is_in_place(self) -> bool:
        with suppress(OSError):
            return all(path.read_bytes() == content for path, content in self.source.files.items())
        return False


def configuration(given: str | Function, parameters: dict[str, Any], folder: Path) -> Configuration:
    """Of a solver's text, or of a function."""
    solver, source = _named(given, parameters, folder) if isinstance(given, str) else _in_hand(given, parameters)
    source = replace(source, folder=folder.resolve())
    bare = Configuration("", solver.name, solver.name, {}, solver.abilities.is_exact, defaults(solver.function), source)
    return bare.with_parameters(solver.parameters)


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
    return replace(solver, name=name), sources.of_a_function(name, function)


def _unpickled(name: str, data: bytes) -> Function:
    from frp.running.lookup.by_value import unpickled

    try:
        return unpickled(data)
    except Exception as error:
        raise InputError(f"{name} cannot be loaded in a child process: {type(error).__name__}: {error}") from None


@cache
def own_code() -> bytes:
    top = Path(sources.__file__).parents[3]
    folders = ("frp/contract", "frp/solvers", "frp/proof", "frp/running", "milp")
    files = [top / "frp/problem/plan.py", *(file for folder in folders for file in (top / folder).rglob("*.py"))]
    return _digest(*sorted(file.read_text(encoding="utf-8").encode() for file in files)).encode()


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[:24]


def _under(folder: Path, path: Path) -> Path:
    return folder / path.relative_to(path.anchor)
