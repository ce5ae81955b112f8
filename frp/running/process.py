"""A child process that makes calls for its parent, and can be ended at any time.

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
from typing import IO, Any

from frp.running.descendants import kill_group, kill_marked, new_mark

Send = Callable[[Any], None]

EXIT_SECONDS = 2.0


class ProcessDied(RuntimeError):
    """The child ended without an answer."""


class Process:
    """Makes one call after another."""

    def __init__(self, output: IO[bytes] | None = None, environment: dict[str, str] | None = None) -> None:
        """What the child prints goes to `output`, or else to standard error. A terminal's Ctrl-C doesn't reach it."""
        self._mark, self._is_idle = new_mark(), False
        ours = {self._mark: "1", "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", f"from {__name__} import serve; serve({self._mark!r})"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=output,
            env=os.environ | (environment or {}) | ours,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=_relay, args=(self._child.stdout, self._inbox.put), daemon=True).start()

    def start(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Begin `function(send, *arguments)`. All of it must pickle."""
        self._is_idle = False
        _send(self._child.stdin, ("call", (function, arguments)))

    def wait(self, deadline: Callable[[], float], hear: Send) -> Any:
        """The call's result. What it sends on the way goes to `hear`. Raises TimeoutError at the deadline."""
        while (left := deadline() - time.perf_counter()) > 0:
            try:
                kind, content = self._inbox.get(timeout=min(left, 0.1))
            except queue.Empty:
                continue
            self._is_idle = kind in ("return", "raise")
            if kind == "return":
                return content
            if kind == "raise":
                raise content
            if kind == "end":
                raise ProcessDied(self._cause_of_death())
            hear(content)
        raise TimeoutError

    def interrupt(self) -> None:
        """Ctrl-C for the call, where the system allows it."""
        if os.name == "posix":
            self._child.send_signal(signal.SIGINT)

    def abort(self) -> None:
        """End the child in such a way that its fault handler writes down where it was."""
        import psutil

        if os.name == "posix":
            with suppress(psutil.Error, AttributeError):
                psutil.Process(self._child.pid).rlimit(psutil.RLIMIT_CORE, (0, 0))
            self._child.send_signal(signal.SIGABRT)
            self._await_exit()

    def close(self) -> None:
        """End the child and all that it started. An idle one may exit as usual, so that a solver's files get closed."""
        try:
            if self._is_idle:
                _send(self._child.stdin, ("exit", None))
                self._await_exit()
        finally:
            kill_marked(self._mark)
            kill_group(self._child.pid)
            self._child.kill()
            self._child.wait()
            with suppress(OSError):
                assert self._child.stdin
                self._child.stdin.close()

    def _await_exit(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(EXIT_SECONDS)

    def _cause_of_death(self) -> str:
        self._await_exit()
        code = self._child.returncode
        if code is not None and code < 0:
            return f"its process was ended by signal {-code} ({signal.strsignal(-code)})"
        return f"its process exited with status {code}"


def serve(mark: str) -> None:
    """The child's side. It keeps the pipes to itself, so that no printing or reading can get into them."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def receive(message: tuple[str, Any]) -> None:
        if message[0] == "end":  # the parent is gone
            kill_marked(mark)
            kill_group(os.getpid())
            os._exit(1)
        calls.put(message[1])

    threading.Thread(target=_relay, args=(requests, receive), daemon=True).start()
    with suppress(KeyboardInterrupt):
        for function, arguments in iter(calls.get, None):
            try:
                _send(replies, ("return", function(lambda note: _send(replies, ("note", note)), *arguments)))
            except Exception as error:
                _send(replies, ("raise", error))


def _send(pipe: IO[bytes] | None, message: tuple[str, Any]) -> None:
    """A dead pipe is left for the reading side to report. Writing to one gives EPIPE, or on Windows EINVAL."""
    assert pipe
    data = pickle.dumps(message)
    with suppress(OSError):
        pipe.write(data)
        pipe.flush()


def _relay(pipe: IO[bytes], receive: Callable[[tuple[str, Any]], None]) -> None:
    try:
        with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                receive(pickle.load(pipe))
    finally:
        receive(("end", None))
