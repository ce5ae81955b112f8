"""What another process needs to run a user's solver. On another machine, that includes its files."""

import ast
import inspect
import os
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from frp.running.lookup import in_memory, plugins
from frp.running.lookup.catalogue import BUILT_IN, CERTIFIER
from frp.running.lookup.plugin_file import in_its_package
from frp.running.programs import program


@dataclass(frozen=True)
class Source:
    name: str
    """The solver's name. That of a function in a file has the file's absolute path."""
    files: dict[Path, bytes] = field(default_factory=dict)
    """Those that we can tell it is made of. There may always be others."""
    import_roots: tuple[Path, ...] = ()
    pickle: bytes = b""
    """Of a function that was given as an object."""
    version: str = ""
    """What else shows an edit: such a function's text, or the dates of a program's files that are not copied."""
    settings: in_memory.Settings = field(default_factory=dict)
    folder: Path = Path()
    """Where its paths start from."""


def of(name: str) -> Source:
    """For a solver that has been loaded, with paths that start from the working folder."""
    if name in BUILT_IN or name == CERTIFIER:
        return Source(name)
    if name.startswith("cmd:"):
        return _program(name)
    place, _, function = (name if ":" in name else plugins.registered()[name]).rpartition(":")
    file = Path(place).expanduser().resolve()
    if module := (in_its_package(file) if place.endswith(".py") else place):
        source = _of_modules(f"{module}:{function}", [module])
    else:
        source = Source(f"{file}:{function}", _with_imports([file], file.parent))
    return replace(source, settings=in_memory.settings())


def of_a_function(name: str, function: Callable[..., Any]) -> Source:
    from frp.running.lookup.by_value import home_of, pickled

    pickle, home, text, imported = pickled(function), home_of(function), "", set[str]()
    with suppress(OSError, TypeError, SyntaxError):
        text = inspect.getsource(home if home and hasattr(home, "__file__") else getattr(function, "func", function))
        imported = set(_imported(textwrap.dedent(text).encode()))
    named = {module for module in in_memory.users_modules() if module.encode() in pickle}
    others = (named | imported) - {"frp", "milp", *sys.stdlib_module_names}
    source = _of_modules(name, sorted(module for module in others if not any(map(_is_installed, _places(module)))))
    return replace(source, pickle=pickle, version=text, settings=in_memory.settings())


def _of_modules(name: str, modules: Iterable[str]) -> Source:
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
    """The program, and each of its arguments that names a file. An absolute path belongs to the machine."""
    files, dates = dict[Path, bytes](), []
    for word in filter(os.path.isfile, program.command_of(name.removeprefix("cmd:"))):
        path = Path(os.path.normpath(Path.cwd() / word))
        if Path(word).is_absolute():
            dates.append(path.stat().st_mtime_ns)
        else:
            files |= _with_imports([path], path.parent)
    return Source(name, files, version=str(dates))


def _with_imports(files: list[Path], folder: Path) -> dict[Path, bytes]:
    """With the modules and packages in `folder` that they import, directly or not."""
    found: dict[Path, bytes] = {}
    while files:
        if (file := files.pop()) not in found:
            with suppress(OSError, SyntaxError, ValueError):
                found[file] = file.read_bytes()
                if file.suffix == ".py" and not _is_installed(folder):
                    for name in set(_imported(found[file])) - {"frp", "milp"}:
                        files += [*_files(folder / name), *filter(_is_code, folder.glob(f"{name}.*"))]
    return found


def _files(top: Path) -> list[Path]:
    return [top] if top.suffix else list(filter(_is_code, top.rglob("*")))


def _is_installed(place: str | Path) -> bool:
    return bool({"site-packages", "dist-packages"} & set(Path(place).parts))


def _is_code(file: Path) -> bool:
    return file.suffix in (".py", ".so", ".pyd")


def _imported(code: bytes) -> Iterator[str]:
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]
