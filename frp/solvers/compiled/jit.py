"""How kernels are compiled, and where the machine code is kept."""

import gc
import hashlib
import logging
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from functools import cache
from pathlib import Path
from subprocess import DEVNULL
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event
from numba.core.registry import cpu_target

from frp.solvers.compiled import caches

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting (_nrt) would only slow down each call that passes a tuple of arrays.
OPTIONS = {"error_model": "numpy", "nogil": True, "_nrt": False}


def inlined(function: F) -> F:
    """A part of a kernel. Only compiled code can call it."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)(function))


def called(function: F) -> F:
    """A part that is too large to copy into each place that uses it."""
    return cast(F, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)(function))


def kernel(function: F) -> F:
    """A function that Python calls."""
    folder, theirs = _cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)  # read at once, by the decorator
    try:
        return cast(F, numba.njit(cache=folder is not None, no_cfunc_wrapper=True, **OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = theirs


@cache
def _cache_folder() -> Path | None:
    """Named after all the kernels' source, since Numba misses a change to an inlined function in another file.

    And after the processor: machines that fill one folder at the same time can get each other's machine code.
    """
    here = Path(__file__).parent
    source = b"".join(file.read_bytes() for file in sorted([*here.glob("*.py"), *here.parent.glob("*/kernels/*.py")]))
    target = (here, sys.version, numba.__version__, cpu_target.target_context.codegen().magic_tuple())
    digest = hashlib.sha256(source + ascii(target).encode()).hexdigest()[:16]
    folder = Path(caches.usual() or platformdirs.user_cache_dir("frp-verify")) / digest
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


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


def load(what: str, run_each: Callable[[], None], beside: tuple[str, Callable[[], None]] | None = None) -> None:
    """Fetch kernels from the cache, or compile them and say so, by calling each for the first time.

    `beside` are more of them, and a module that compiles those when it is run. A second core then halves the wait.
    """
    helpers: list[subprocess.Popen[bytes]] = []

    @cache
    def announce() -> AbstractContextManager[None]:
        advice = "This is done once." if _cache_folder() else "Set NUMBA_CACHE_DIR to a writable folder to keep it."
        logging.getLogger("frp.compiling").info("Compiling %s, which takes some seconds. %s", what, advice)
        if beside and _cache_folder() and (os.cpu_count() or 1) > 1:
            with suppress(OSError):
                helpers.append(
                    subprocess.Popen(
                        [sys.executable, "-P", "-m", beside[0]], stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL
                    )
                )
        return nullcontext()

    def run_all() -> None:
        run_each()
        if beside:
            for helper in helpers:
                helper.wait()
            beside[1]()

    was_collecting = gc.isenabled()
    gc.disable()  # which would take an eighth of the time
    try:
        with while_compiling(announce, "compile"):
            try:
                run_all()
            except Exception:  # Numba raises for ever on a cached file that was cut off. Another error will come again
                for file in folder.rglob("*.nb[ic]") if (folder := _cache_folder()) else ():
                    with suppress(OSError):
                        file.unlink()
                run_all()
    finally:
        if was_collecting:
            gc.enable()
        for helper in helpers:
            helper.kill()
            helper.wait()
