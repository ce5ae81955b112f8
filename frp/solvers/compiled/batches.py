"""Kernels are compiled in *batches*. A batch is a function that calls each of its kernels once.

Processes that need the same batches share the work: each takes those that no other is compiling.
"""

import gc
import logging
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from functools import cache
from subprocess import DEVNULL
from typing import Any

from frp.problem.errors import SolverError
from frp.solvers.compiled import caches

Batch = Callable[[], None]
PATIENCE = 60
"""Seconds to wait for another process, which may have been suspended."""


def is_compiled(batch: Batch) -> bool:
    return bool((folder := caches.folder()) and (folder / f"{batch.__name__}.done").exists())


def load(what: str, batches: Sequence[Batch]) -> None:
    """Fetch them from the cache, or compile them and say so. A second core halves the wait."""
    from frp.solvers.compiled.jit import while_compiling

    @cache
    def announce() -> AbstractContextManager[None]:
        advice = "This is done once." if caches.folder() else "Set NUMBA_CACHE_DIR to a writable folder to keep it."
        logging.getLogger("frp.compiling").info("Compiling %s, which takes some seconds. %s", what, advice)
        return nullcontext()

    missing = [batch for batch in batches if not is_compiled(batch)]
    with ExitStack() as stack, while_compiling(announce, "compile"):
        if gc.isenabled():
            gc.disable()  # which would take an eighth of the time
            stack.callback(gc.enable)
        if missing:
            announce()
        if len(missing) > 1 and (os.cpu_count() or 1) > 1 and (helper := start_compiling(missing[::-1])):
            stack.callback(helper.wait)
            stack.callback(helper.kill)
        for batch in [batch for batch in batches if not take(batch)]:
            take(batch, PATIENCE)


def start_compiling(batches: Sequence[Batch], **options: Any) -> subprocess.Popen[bytes] | None:
    """In another process, which runs their module with their names."""
    command = [sys.executable, "-P", "-m", batches[0].__module__, *(batch.__name__ for batch in batches)]
    with suppress(OSError):
        if caches.folder():
            return subprocess.Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL, **options)
    return None


def take(batch: Batch, patience: float = 0) -> bool:
    """Run it. With no patience, it is left to any other process that is compiling it, and the answer is False."""
    with _claim(batch, patience) as is_ours:
        if not (is_ours or patience):
            return False
        try:
            batch()
        except Exception:  # Numba raises for ever on a cached file that was cut off. Another error will come again
            _empty_the_cache()
            batch()
        with suppress(OSError):
            if (folder := caches.folder()) and not is_compiled(batch):
                (folder / f"{batch.__name__}.done").touch()
    return True


# CPython takes memory for calls from the system in small blocks, and gives each back at once. In the compiler's deep
# calls that can take a third of the time. So this call asks for half of a large block, and they get the rest.
take.__code__ = take.__code__.replace(co_stacksize=2**16)


def is_claimed(batch: Batch) -> bool:
    """Another process is compiling it."""
    with _claim(batch, 0) as is_ours:
        return not is_ours


@contextmanager
def _claim(batch: Batch, patience: float) -> Iterator[bool]:
    """It only saves work, so where files cannot be locked, every claim is granted."""
    is_ours = True
    with ExitStack() as stack:
        if (folder := caches.folder()) and not is_compiled(batch):
            import filelock

            try:
                stack.enter_context(filelock.FileLock(folder / f"{batch.__name__}.lock", timeout=patience))
            except (OSError, NotImplementedError) as error:
                is_ours = not isinstance(error, filelock.Timeout)
        yield is_ours


def _empty_the_cache() -> None:
    if folder := caches.folder():
        try:
            for file in [*folder.rglob("*.nb[ic]"), *folder.glob("*.done"), folder / caches.COMPLETE]:
                file.unlink(missing_ok=True)
        except OSError as error:
            cause = f"the compiled solvers cannot be loaded, or replaced: {error.strerror}"
            raise SolverError(f"{folder}: {cause}. Set NUMBA_CACHE_DIR to a writable folder.") from None
