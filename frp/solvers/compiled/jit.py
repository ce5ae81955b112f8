"""How kernels are compiled."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from frp.solvers.compiled import caches

F = TypeVar("F", bound=Callable[..., Any])

TAKES_SHORTCUTS = (0, 66) <= numba.version_info.short <= (0, 68)
"""They reach into Numba, and are tested with these versions. Any other compiles the same kernels, but slowly."""
# Kernels allocate nothing, so reference counting (_nrt) would only slow down each call that passes an array.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
if TAKES_SHORTCUTS:
    from frp.solvers.compiled import records, shortcuts

    OPTIONS["pipeline_class"] = shortcuts.Pipeline


def called(function: F, *, is_inlined: bool = False) -> F:
    """A part of a kernel. Only compiled code can call it."""
    part = numba.njit(forceinline=is_inlined or not TAKES_SHORTCUTS, no_cpython_wrapper=True, **OPTIONS)(function)
    if TAKES_SHORTCUTS and part is not function:  # as it is with NUMBA_DISABLE_JIT
        part.__class__ = shortcuts.Part
    return cast(F, part)


def inlined(function: F) -> F:
    """A part that is so hot that it is copied into each place that uses it."""
    return called(function, is_inlined=True)


def kernel(function: F) -> F:
    """A function that Python calls."""
    for kind in function.__annotations__.values() if TAKES_SHORTCUTS else ():
        records.pass_by_address(kind)
    folder, theirs = caches.folder(), vars(numba.config).copy()
    numba.config.CACHE_DIR = str(folder)  # both are read at once, by the decorator
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}" if TAKES_SHORTCUTS else ""
    try:
        return cast(F, numba.njit(cache=folder is not None, **OPTIONS)(function))
    finally:
        vars(numba.config).update(theirs)


class Locator:
    """Where Numba keeps a kernel. Its own choice would depend on the path and the date of the source file."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._package = function.__module__.split(".")[-3]

    @classmethod
    def from_function(cls, function: Callable[..., Any], _: str) -> "Locator":
        return cls(function)

    def get_cache_path(self) -> str:
        return str(caches.folder())

    def ensure_cache_path(self) -> None:
        if folder := caches.folder():
            folder.mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> None:
        """None is needed, since the folder is named after the source."""

    def get_disambiguator(self) -> str:
        return self._package


@contextmanager
def while_compiling(context: Callable[[], AbstractContextManager[None]], kind: str = "compiler_lock") -> Iterator[None]:
    """Enter a context whenever Numba compiles, or loads from its cache."""
    entered = []

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            entered.append(stack := ExitStack())
            stack.enter_context(context())

        def on_end(self, _: object) -> None:
            entered.pop().close()

    with event.install_listener(f"numba:{kind}", Listener()):
        yield
