"""A child process for work that may have to be stopped from outside.

`multiprocessing` is not used, because it would run a user's main script again in the child.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, Self

Send = Callable[[Any], None]


class WorkerDied(RuntimeError):
    """The child ended without an answer."""


class Worker:
    """Runs calls one after another. Leaving the `with` block ends the child and all that it started."""

    def __init__(self, output: IO[bytes] | None = None, environment: dict[str, str] | None = None) -> None:
        """What the child prints goes to `output`, or else to standard error."""
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as worker; worker.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=output,
            env=os.environ | (environment or {}) | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,
        )
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._reader = threading.Thread(target=_relay, args=(self._process.stdout, self._inbox.put), daemon=True)
        self._reader.start()

    def start(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Begin `function(send, *arguments)`. All of it must pickle."""
        assert self._process.stdin
        with suppress(BrokenPipeError):  # `wait` reports the death
            _send(self._process.stdin, ("call", (function, arguments)))

    def wait(self, deadline: Callable[[], float], hear: Send) -> Any:
        """The call's result. What it sends on the way goes to `hear`. Raises TimeoutError at the deadline."""
        while (left := deadline() - time.monotonic()) > 0:
            try:
                kind, content = self._inbox.get(timeout=min(left, 0.1))
            except queue.Empty:
                continue
            if kind == "return":
                return content
            if kind == "raise":
                raise content
            if kind == "end":
                raise WorkerDied(self._cause_of_death())
            hear(content)
        raise TimeoutError

    def interrupt(self) -> None:
        """Ctrl-C for the call."""
        if os.name == "posix":
            self._process.send_signal(signal.SIGINT)

    def abort(self) -> None:
        """End the child in such a way that its fault handler, if it has one, prints where it was."""
        import psutil

        if os.name == "posix":
            with suppress(psutil.Error, AttributeError):
                psutil.Process(self._process.pid).rlimit(psutil.RLIMIT_CORE, (0, 0))
            self._process.send_signal(signal.SIGABRT)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        code = self._process.returncode
        if code is not None and code < 0:
            return f"its process was ended by signal {-code} ({signal.strsignal(-code)})"
        return f"its process exited with status {code}"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        _kill_group(self._process.pid)
        self._process.kill()
        self._process.wait()
        self._reader.join(1)
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()


def serve() -> None:
    """The child's side. It keeps the pipes to itself, so that no printing or reading can get into them."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def receive(message: tuple[str, Any]) -> None:
        if message[0] == "end":  # the parent is gone
            _kill_group(os.getpid())
            os._exit(1)
        calls.put(message[1])

    threading.Thread(target=_relay, args=(requests, receive), daemon=True).start()
    with suppress(KeyboardInterrupt):
        while True:
            function, arguments = calls.get()
            try:
                _send(replies, ("return", function(lambda note: _send(replies, ("note", note)), *arguments)))
            except Exception as error:
                _send(replies, ("raise", error))


def _send(pipe: IO[bytes], message: tuple[str, Any]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _relay(pipe: IO[bytes], receive: Callable[[tuple[str, Any]], None]) -> None:
    try:
        with pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                receive(pickle.load(pipe))
    finally:
        receive(("end", None))


def _kill_group(leader: int) -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)
