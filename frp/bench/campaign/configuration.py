"""A solver with values for its parameters, in a form that can be stored and sent to another process."""

import hashlib
import os
import re
import sys
import tempfile
from contextlib import chdir, suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from frp.contract.parameters import defaults, is_plain
from frp.files.raw.disk import writing
from frp.problem.errors import InputError
from frp.running.lookup import in_memory, sources
from frp.running.lookup.catalogue import BUILT_IN, Function, Solver, find, function_named, label_of
from frp.running.supervision import child

REMARKS = re.compile(r'^ *"""(?s:.*?)"""$|(?:^ *|  )#(?: .*)?$', re.MULTILINE)
"""Docstrings and comments, as our formatter lays them out. Parsing the files would delay each command."""

_loaded: dict[tuple[str, bool], Function] = {}


@dataclass(frozen=True)
class Configuration:
    key: str
    """Of its name and its parameters. That of a built-in solver changes with our code too."""
    label: str
    name: str
    parameters: dict[str, Any]
    is_exact: bool
    defaults: dict[str, Any] = field(default_factory=dict)
    """Of its parameters, where they are plain values. Campaigns stored before format 3 lack them."""
    since: int = 0
    """Its stored runs count if this command on the store made them, or a later one."""
    source: sources.Source = field(default_factory=partial(sources.Source, ""), compare=False)
    """It is not stored, so a configuration from a store can be reported on, but not run."""

    @property
    def text(self) -> str:
        """As a command line names it. This is its label too, unless it was given one."""
        return label_of(self.name, self.parameters)

    @property
    def is_built_in(self) -> bool:
        return self.name in BUILT_IN

    def with_parameters(self, values: dict[str, Any]) -> "Configuration":
        """They are not checked."""
        key = digest(self.name, sorted(values.items()), own_code() if self.is_built_in else "")
        return replace(self, key=key, label=label_of(self.name, values), parameters=values)

    def load(self) -> Solver:
        """For a process of its own. Where the files are missing or have been edited, it runs a copy of them."""
        if (key := (self.name, self.is_in_place())) not in _loaded:
            if self.source.folder.is_dir():
                os.chdir(self.source.folder)
            in_memory.take_over(self.source.settings)
            with writing(child.scratch):
                name = self.source.name if self.is_in_place() else self._copied_to(child.scratch)
            sys.path += [str(root) for root in self.source.import_roots if str(root) not in sys.path]
            _loaded[key] = _unpickled(self.name, self.source.pickle) if self.source.pickle else function_named(name)
        return Solver(self.name, self.label, _loaded[key], self.parameters)

    def _copied_to(self, scratch: Path) -> str:
        """Returns the copy's name. All that lies around the files, such as data, is linked to."""
        source, scratch = self.source, Path(tempfile.mkdtemp(dir=scratch))
        for path, content in source.files.items():
            (copy := _under(scratch, path)).parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
            copy.chmod(0o700)
        _under(scratch, source.folder).mkdir(parents=True, exist_ok=True)
        for folder in {parent for path in (*source.files, source.folder / "any") for parent in path.parents}:
            for entry in folder.glob("*"):
                with suppress(OSError):
                    if entry.name != "__pycache__":
                        _under(scratch, entry).symlink_to(entry)
        sys.path[:0] = [str(_under(scratch, root)) for root in source.import_roots]
        if self.name.startswith("cmd:") or not source.folder.is_dir():
            os.chdir(_under(scratch, source.folder))
        place, _, function = source.name.rpartition(":")
        return f"{_under(scratch, Path(place))}:{function}" if Path(place) in source.files else source.name

    def is_in_place(self) -> bool:
        with suppress(OSError):
            return all(path.read_bytes() == content for path, content in self.source.files.items())
        return False


def configuration(given: str | Function, parameters: dict[str, Any], folder: Path, name: str = "") -> Configuration:
    """Of a solver's text, or of a function, which is given that name."""
    solver, source = _named(given, parameters, folder) if isinstance(given, str) else _in_hand(given, parameters, name)
    source, own_name = replace(source, folder=folder.resolve()), name or solver.name
    bare = Configuration("", "", own_name, {}, solver.abilities.is_exact, defaults(solver.function), source=source)
    made = bare.with_parameters(solver.parameters)
    return made if solver.label == label_of(solver.name, solver.parameters) else replace(made, label=solver.label)


def _named(text: str, parameters: dict[str, Any], folder: Path) -> tuple[Solver, sources.Source]:
    """Loading a plug-in leaves no trace here, or the next one, and the child processes, would find its modules."""
    folder, path, known = folder.resolve(), sys.path.copy(), set(sys.modules)
    try:
        with chdir(folder):
            solver = find(text, parameters)
            source = sources.of(solver.name)
    finally:
        sys.path[:] = path
    for name, module in in_memory.users_modules().items() if source.files else ():
        if name not in known and Path(module.__file__ or "").resolve() in source.files:
            del sys.modules[name]
    return solver, source


def _in_hand(function: Function, parameters: dict[str, Any], name: str) -> tuple[Solver, sources.Source]:
    function, bound = unbound(function)
    return find(function, bound | parameters), sources.of_a_function(name, function)


def unbound(function: Function) -> tuple[Function, dict[str, Any]]:
    """The plain keywords of a `partial` become parameters, so that they show in its label and can be swept."""
    if isinstance(function, partial) and not function.args and all(map(is_plain, function.keywords.values())):
        return function.func, function.keywords
    return function, {}


def _unpickled(name: str, data: bytes) -> Function:
    from frp.running.lookup.by_value import unpickled

    try:
        function: Function = unpickled(data)[0]
    except Exception as error:
        raise InputError(f"{name} cannot be loaded in a child process: {type(error).__name__}: {error}") from None
    return function


@cache
def own_code() -> str:
    """A digest of what the built-in solvers' results depend on, without its comments and docstrings."""
    top, folders = Path(sources.__file__).parents[3], ("frp/contract", "frp/solvers", "milp")
    files = [top / "frp/problem/plan.py", *(file for folder in folders for file in (top / folder).rglob("*.py"))]
    texts = (REMARKS.sub("", file.read_text("utf-8")) for file in files)
    return digest(*sorted([line for line in text.splitlines() if line.strip()] for text in texts))


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:24]


def _under(folder: Path, path: Path) -> Path:
    return folder / path.relative_to(path.anchor)
