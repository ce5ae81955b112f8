"""A solver with its source, so that old results are told from new ones and another machine can run it."""

import hashlib
import os
import sys
from contextlib import chdir, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from frp.files.disk import writing
from frp.running import child, sources
from frp.running.catalogue import Function, Solver, find, function_named

_loaded: dict[tuple[str, bool], Function] = {}


@dataclass(frozen=True)
class Entrant:
    label: str
    name: str
    parameters: dict[str, Any]
    is_exact: bool
    folder: Path
    """Where its paths start from."""
    source: sources.Source

    @property
    def code(self) -> str:
        """Changes with the solver's code. The built-in ones count too, since a user's solver may call them."""
        return _digest(own_code(), *sorted(self.source.files.values()), *self.source.digests)

    @property
    def key(self) -> str:
        return _digest(self.code.encode(), ascii((self.name, sorted(self.parameters.items()))).encode())

    def load(self) -> Solver:
        """For a process of its own. Where the files are missing or have been edited, it runs a copy of them."""
        if (key := (self.name, self.is_in_place())) not in _loaded:
            if self.folder.is_dir():
                os.chdir(self.folder)
            with writing(child.scratch):
                _loaded[key] = function_named(
                    self.source.name if self.is_in_place() else self._copied_to(child.scratch)
                )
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


def entrant(text: str, parameters: dict[str, Any], folder: Path) -> Entrant:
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
    return Entrant(solver.label, solver.name, solver.parameters, solver.abilities.is_exact, folder, source)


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
