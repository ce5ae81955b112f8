"""A user's Python file as a module, under its own name."""

import hashlib
import importlib
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from frp.problem.errors import InputError, located, unknown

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
    path = path.resolve()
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
    return sys.modules[alias]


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
