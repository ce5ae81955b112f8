"""The files that a user's solver is made of."""

import ast
import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from frp.running.lookup import plugins
from frp.running.lookup.catalogue import BUILT_IN, CERTIFIER
from frp.running.programs import program


@dataclass(frozen=True)
class Source:
    name: str
    """The solver's name. That of a function in a file has the file's absolute path."""
    files: dict[Path, bytes] = field(default_factory=dict)
    import_roots: tuple[Path, ...] = ()
    digests: tuple[bytes, ...] = ()
    """Of what belongs to the machine and is not copied, such as an interpreter."""
    pickle: bytes = b""
    """Of a function that was given as an object."""
    folder: Path = Path()
    """Where its paths start from."""


def of(name: str) -> Source:
    """For a solver that has been loaded, with paths that start from the working folder."""
    if name in BUILT_IN or name == CERTIFIER:
        return Source(name)
    if name.startswith("cmd:"):
        return _program(name)
    place, _, function = (name if ":" in name else plugins.registered()[name]).rpartition(":")
    if place.endswith(".py"):
        file = Path(place).expanduser().resolve()
        return Source(f"{file}:{function}", _with_imports([file], file.parent))
    return _of_modules(f"{place}:{function}", [place])


def of_a_function(name: str, function: Callable[..., Any]) -> Source:
    from frp.running.lookup.by_value import Fingerprint, pickled

    pickle, fingerprint = pickled(function), Fingerprint(function)
    return replace(_of_modules(name, sorted(fingerprint.modules)), digests=(fingerprint.digest,), pickle=pickle)


def _of_modules(name: str, modules: list[str]) -> Source:
    tops = [Path(path).resolve() for module in modules for path in _places(module.partition(".")[0])]
    files = {path: data for top in tops for path, data in _with_imports(_files(top), top.parent).items()}
    return Source(name, files, tuple(dict.fromkeys(top.parent for top in tops)))


def _places(package: str) -> list[str]:
    """Its folders, or else its file."""
    if module := sys.modules.get(package):
        return list(getattr(module, "__path__", None) or filter(None, [getattr(module, "__file__", None)]))
    spec = find_spec(package) if package else None
    return list(spec.submodule_search_locations or filter(None, [spec.origin])) if spec else []


def _program(name: str) -> Source:
    """The program, and each of its arguments that names a file."""
    files, digests = dict[Path, bytes](), list[bytes]()
    for word in filter(os.path.isfile, program.command_of(name.removeprefix("cmd:"))):
        path = Path(os.path.normpath(Path.cwd() / word))
        found = _with_imports([path], path.parent)
        if Path(word).is_absolute():
            digests += sorted(hashlib.sha256(content).digest() for content in found.values())
        else:
            files |= found
    return Source(name, files, digests=tuple(digests))


def _with_imports(files: list[Path], folder: Path) -> dict[Path, bytes]:
    """With the modules and packages in `folder` that they import, directly or not."""
    found: dict[Path, bytes] = {}
    while files:
        if (file := files.pop()) not in found:
            with suppress(OSError, SyntaxError, ValueError):
                found[file] = file.read_bytes()
                if file.suffix == ".py" and folder.name not in ("site-packages", "dist-packages"):
                    for name in set(_imported(found[file])) - {"frp", "milp"}:
                        files += [*_files(folder / name), *filter(_is_code, folder.glob(f"{name}.*"))]
    return found


def _files(top: Path) -> list[Path]:
    return [top] if top.suffix else list(filter(_is_code, top.rglob("*")))


def _is_code(file: Path) -> bool:
    return file.suffix in (".py", ".so", ".pyd")


def _imported(code: bytes) -> Iterator[str]:
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]
