"""Make each run in a fork of a process that has loaded the solver but never called it, so that no run sees another.

A fork would have to import and compile again whatever the solver puts off until its first call. So it reports such
start-up work, and the process that it was forked from does the same, once, before the next run.
"""

import gc
import importlib
import io
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any, NamedTuple

from frp.running.observation import Observation
from frp.running.programs.descendants import has_children
from frp.solvers.genetic.inner import load_inner_searches
from frp.solvers.loading import load_proofs, load_searches

OUR_KERNELS = (load_searches, load_proofs, load_inner_searches)
HARMLESS_THREADS = {"jemalloc_bg_thd"}
"""Importing pandas or Arrow starts this one, which is made to survive a fork."""


class StartUp(NamedTuple):
    modules: list[str]
    our_kernels: list[bool]
    compiled: list[tuple[str, str, bytes]]
    """Each Numba function's module and name, and a pickle of the argument types that it was compiled for."""

    def repeat(self) -> None:
        """Whatever fails here is left for the runs to do."""
        for module in self.modules:
            with suppress(Exception, SystemExit):
                importlib.import_module(module)
        for load, was_loaded in zip(OUR_KERNELS, self.our_kernels, strict=True):
            if was_loaded:
                load()
        for module, name, signature in self.compiled:
            with suppress(Exception):
                getattr(sys.modules[module], name).compile(pickle.loads(signature))


def can_fork() -> bool:
    """Only Linux forks safely, and only with no threads, helper processes or OpenMP, which a fork would lack."""
    if sys.platform != "linux" or threading.active_count() > 1 or "numba.np.ufunc.omppool" in sys.modules:
        return False
    with suppress(OSError):
        others = (task for task in Path("/proc/self/task").iterdir() if task.name != str(os.getpid()))
        return {(task / "comm").read_text().strip() for task in others} <= HARMLESS_THREADS and not has_children()
    return False


def in_a_fork(perform: Callable[[], Observation], module: str, scratch: Path) -> tuple[Observation, StartUp | None]:
    """If the fork dies, this process dies in the same way. `module` is the solver's."""
    _flush_files(module)
    (answer := scratch / "answer.pickle").unlink(missing_ok=True)
    gc.freeze()  # or each fork would spend its time limit on collecting what was loaded
    positions = _reading_positions()
    if not (fork := os.fork()):
        try:
            answer.write_bytes(pickle.dumps(_noting_start_up(perform)))
            _flush_files(module)
            _end_helpers()
            os._exit(0)
        except BaseException as error:
            sys.excepthook(type(error), error, error.__traceback__)
        finally:
            os._exit(1)
    code = os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1])
    for file, position in positions.items():
        os.lseek(file, position, os.SEEK_SET)
    if code < 0:
        with suppress(OSError):
            signal.signal(-code, signal.SIG_DFL)
        os.kill(os.getpid(), -code)
    if code or not answer.exists():
        os._exit(code)
    result: tuple[Observation, StartUp | None] = pickle.loads(answer.read_bytes())
    return result


def _noting_start_up(perform: Callable[[], Observation]) -> tuple[Observation, StartUp | None]:
    known, compilations = len(sys.modules), list[None]()
    watch: Any = nullcontext()

    def note() -> nullcontext[None]:
        compilations.append(None)
        return nullcontext()

    if "numba" in sys.modules:
        from frp.solvers.compiled.jit import while_compiling

        watch = while_compiling(note)
    with watch:
        seen = perform()
    if len(sys.modules) == known and not compilations:
        return seen, None
    loaded = [load.cache_info().currsize > 0 for load in OUR_KERNELS]
    return seen, StartUp(list(sys.modules)[known:], loaded, _their_compiled_functions())


def _their_compiled_functions() -> list[tuple[str, str, bytes]]:
    found = []
    for module_name, module in list(sys.modules.items()) if "numba" in sys.modules else ():
        if module_name.partition(".")[0] not in ("frp", "numba"):
            with suppress(Exception):
                for name, value in vars(module).items():
                    if type(value).__name__ == "CPUDispatcher":
                        found += [(module_name, name, pickle.dumps(types)) for types in value.signatures]
    return found


def _flush_files(module: str) -> None:
    """A fork closes nothing as it exits, so a log that the solver keeps open would be lost."""
    for value in list(getattr(sys.modules.get(module), "__dict__", {}).values()):
        if isinstance(value, io.IOBase):
            with suppress(OSError, ValueError):
                value.flush()


def _reading_positions() -> dict[int, int]:
    """Of the files that are open for reading. A fork shares them, and would leave them where it stopped."""
    import fcntl

    positions = {}
    for file in map(int, os.listdir("/proc/self/fd")):  # noqa: PTH208
        with suppress(OSError):
            if fcntl.fcntl(file, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
                positions[file] = os.lseek(file, 0, os.SEEK_CUR)
    return positions


def _end_helpers() -> None:
    """Those that a run leaves behind would slow down the next one."""
    if has_children():
        import psutil

        gc.collect()  # so that a closed pool of workers gives back its semaphores
        for helper in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                helper.terminate()
