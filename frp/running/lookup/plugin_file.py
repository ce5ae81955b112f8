"""A user's Python file as a module, under its own name."""

import ast
import hashlib
import importlib
import sys
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from itertools import takewhile
from pathlib import Path
from types import ModuleType

from frp.problem.errors import InputError, located, unknown
from frp.running.lookup import in_memory

_folders: set[Path] = set()
"""Of the files that have been loaded."""


def load_file(path: Path) -> ModuleType:
    """The file as a module, run once for each content. As with a script, it can import the files beside it."""
    with located(path):
        try:
            source = path.read_bytes()
        except FileNotFoundError:
            raise unknown("file", path.name, sorted(file.name for file in path.parent.glob("*.py"))) from None
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}.") from None
    if module_name := in_its_package(path := path.resolve()):
        return _import_from(path, module_name)
    # Release 0.1 used this name alone, and it may still stand in the Numba cache of an unchanged file.
    alias = "_frp_plugin_" + hashlib.sha256(bytes(path) + source).hexdigest()[:16]
    name = path.stem if _claim_the_name(path) else alias
    if alias in sys.modules:
        sys.modules[name] = sys.modules[alias]
    elif _is_imported_as_it_stands(path):
        sys.modules[alias] = sys.modules[path.stem]
    else:
        spec = spec_from_file_location(name, path)
        assert spec
        module = sys.modules[name] = sys.modules[alias] = module_from_spec(spec)
        try:
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
        except BaseException:
            for key in {name, alias}:
                del sys.modules[key]
            raise
        in_memory.apply(module)
    return sys.modules[alias]


def in_its_package(file: Path) -> str | None:
    """Its dotted name, if it imports from the package that it is in."""
    packages = [folder.name for folder in takewhile(lambda folder: (folder / "__init__.py").exists(), file.parents)]
    with suppress(OSError, SyntaxError, ValueError):
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
        dots = max((node.level for node in nodes if isinstance(node, ast.ImportFrom)), default=0)
        names = [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
        names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        if dots or (packages and any(name.partition(".")[0] == packages[-1] for name in names)):
            folders = [folder.name for folder in file.parents[: max(dots, len(packages))]]
            return ".".join([*reversed(folders), file.stem]).removesuffix(".__init__")
    return None


def _import_from(file: Path, name: str) -> ModuleType:
    top = file.parents[name.count(".") - (file.stem != "__init__")]
    search_last(top.parent)
    search_last(file.parent)
    importlib.invalidate_caches()
    spec = None if "." in top.name or top.name == "__main__" else find_spec(top.name)
    if not spec or top not in (Path(place).resolve() for place in spec.submodule_search_locations or ()):
        raise InputError(f"{file}: it imports from its package, which cannot be imported as {top.name}. Rename {top}.")
    return importlib.import_module(name)


def _claim_the_name(file: Path) -> bool:
    """Make `import` find this file, as a worker process or Numba's cache will try to. A library keeps its name.

    An earlier plug-in of that name gives way, and so do its helpers.
    """
    name, folder = file.stem, file.parent
    _folders.add(folder)
    search_last(folder)
    for sibling in folder.glob("*.py"):
        if _folder_of(sys.modules.get(sibling.stem)) in _folders - {folder}:
            del sys.modules[sibling.stem]
    if (
        "." in name
        or name in sys.stdlib_module_names
        or (name in sys.modules and _folder_of(sys.modules[name]) != folder)
    ):
        return False
    importlib.invalidate_caches()
    first = next((entry for entry in sys.path if Path(entry).resolve() == folder or _holds(entry, name)), "")
    if Path(first).name in ("site-packages", "dist-packages"):
        return Path(first).resolve() == folder
    rivals = [k for k, entry in enumerate(sys.path) if entry == first or Path(entry).resolve() in _folders]
    if Path(sys.path[rivals[0]]).resolve() != folder:
        sys.path.insert(rivals[0], str(folder))
    return True


def _holds(folder: str, name: str) -> bool:
    spec = PathFinder.find_spec(name, [folder])
    return bool(spec and spec.origin)


def _folder_of(module: ModuleType | None) -> Path | None:
    return Path(file).resolve().parent if (file := getattr(module, "__file__", None)) else None


def _is_imported_as_it_stands(file: Path) -> bool:
    """Then that module is used, so that the caller's own references to it stay good."""
    import psutil

    module = sys.modules.get(file.stem)
    return _folder_of(module) == file.parent and file.stat().st_mtime < psutil.Process().create_time() - 1


def search_last(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
