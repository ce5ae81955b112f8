"""Settings that the caller has made in its own modules, as in `moves.FLIP = 0.9`.

A child process imports those modules from their files. It then gives their variables the values that the caller has.
"""

import hashlib
import io
import logging
import pickle
import pkgutil
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from frp.contract.parameters import is_plain
from frp.problem.errors import shown

LARGEST = 10**6
"""In bytes. A larger value is data, which the child gets as the module's file says."""
STANDARD_LIBRARY = str(Path(pickle.__file__).parent)

Values = dict[tuple[str, ...], bytes]
"""Pickles of a module's variables, by name, and of those of its classes, by class and name."""
Settings = dict[tuple[str, bytes], Values]
"""By the module's name and the digest of its file. So they lapse when the file is edited."""


class Import(NamedTuple):
    spec: ModuleSpec | None
    """A reload makes a new one."""
    digest: bytes
    values: Values
    """As the file set them, if we saw the import."""


_imports: dict[str, Import] = {}
_wanted: Settings = {}


def is_the_users(module: ModuleType | None) -> bool:
    """Not ours, the standard library's or an installed package's."""
    if not isinstance(module, ModuleType):
        return False
    name, file = (object.__getattribute__(module, "__dict__").get(key) or "" for key in ("__name__", "__file__"))
    is_installed = file.startswith(STANDARD_LIBRARY) or "site-packages" in file or "dist-packages" in file
    is_ours = name.partition(".")[0] in ("frp", "milp")
    return name == "__main__" or (file.endswith(".py") and not is_installed and not is_ours)


def users_modules() -> dict[str, ModuleType]:
    """Those that can be imported, so not the script."""
    modules = list(sys.modules.items())
    return {name: m for name, m in modules if is_the_users(m) and m.__name__ == name != "__main__"}


@contextmanager
def noting_imports() -> Iterator[None]:
    known = set(sys.modules)
    yield
    for name, module in users_modules().items() if sys.modules.keys() - known else ():
        if name not in known:
            _imports[name] = Import(module.__spec__, _digest(module), _values(module))


def settings() -> Settings:
    found = {}
    for name, module in users_modules().items():
        if name not in _imports or _imports[name].spec is not module.__spec__:
            _imports[name] = Import(module.__spec__, _digest(module), {})
        found[name, _imports[name].digest] = dict(_values(module).items() - _imports[name].values.items())
    return found


def take_over(theirs: Settings) -> None:
    """In the child, before the solver is loaded."""
    _wanted.update(theirs)
    if any(theirs.values()) and _Finder not in sys.meta_path:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder)


def apply(module: ModuleType) -> None:
    """To one that has just been run."""
    wanted = _wanted.get((module.__name__, _digest(module)), {}) if _wanted else {}
    for (*owner, name), data in wanted.items() - _values(module).items() if wanted else ():
        with suppress(Exception):
            setattr(getattr(module, *owner) if owner else module, name, value := pickle.loads(data))
            if is_plain(value):
                message = "%s is %s in memory, and otherwise in its file. The runs use what is in memory."
                logging.getLogger("frp").warning(message, ".".join([module.__name__, *owner, name]), shown(value))


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        apply(module)


class _Finder(PathFinder):
    @classmethod
    def find_spec(cls, fullname: str, *where: Any, **more: Any) -> ModuleSpec | None:
        spec = super().find_spec(fullname, *where, **more) if any(name == fullname for name, _ in _wanted) else None
        if spec and type(spec.loader) is SourceFileLoader:
            spec.loader = _Loader(fullname, spec.loader.path)
        return spec


def _digest(module: ModuleType) -> bytes:
    with suppress(OSError):
        return hashlib.sha256(Path(module.__file__ or "").read_bytes()).digest()
    return b""


def _values(module: ModuleType) -> Values:
    found: dict[tuple[str, ...], Any] = {}
    for name, value in list(vars(module).items()):
        found[(name,)] = value
        if isinstance(value, type) and value.__module__ == module.__name__:
            found |= {(name, key): own for key, own in vars(value).items() if is_plain(own) and key[0] != "_"}
    pickles = {}
    with warnings.catch_warnings(action="ignore"):
        for place, value in found.items():
            with suppress(Exception):  # what cannot be pickled stays as the file makes it
                is_a_setting = place[-1].isidentifier() and not place[-1].startswith("__")
                if is_a_setting and not isinstance(value, ModuleType | io.IOBase) and (data := _pickle(value)):
                    pickles[place] = data
    return pickles


class _Reference(NamedTuple):
    name: str

    def __reduce__(self) -> tuple[Any, ...]:
        return pkgutil.resolve_name, (self.name,)


def _pickle(value: Any) -> bytes | None:
    """Of a function that can be imported, just its name: Numba's own pickles are never the same twice."""
    import cloudpickle

    module, name = getattr(value, "__module__", ""), getattr(value, "__qualname__", "")
    if module != "__main__" and name and getattr(sys.modules.get(module), name, None) is value:
        value = _Reference(f"{module}:{name}")
    data: bytes | None = cloudpickle.dumps(value) if getattr(value, "nbytes", 0) <= LARGEST else None
    return data if data and len(data) <= LARGEST else None
