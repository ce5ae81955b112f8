"""Work that takes a while. One task is done at a time, and each can be stopped."""

import _thread
import queue
import secrets
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from frp.problem.errors import InputError, SolverError
from frp.running.first_run import in_a_hurry
from frp.running.watch import Watch

KEPT, TICK = 300, 0.05
NUDGE = getattr(signal, "SIGUSR1", None) or signal.Signals["SIGBREAK"]
"""It is never sent. Its handler is called, as a way into the main thread."""


class Task:
    def __init__(self, work: Callable[[], Any]) -> None:
        self.token, self.work, self.watch = secrets.token_hex(12), work, Watch()
        self.begun, self.done = time.perf_counter(), threading.Event()
        self.value: Any = None
        self.error = ""


class Worker:
    def __init__(self) -> None:
        self.tasks: dict[str, Task] = {}
        self._waiting: queue.SimpleQueue[Task] = queue.SimpleQueue()
        self._current: Task | None = None
        self._is_ending, self._ticket = False, object()

    def submit(self, task: Task, ticket: object = None) -> Task:
        """With a ticket that is no longer good, it is stopped at once: a later request has overtaken this one."""
        self.tasks[task.token] = task
        task.watch.is_stopping |= ticket not in (None, self._ticket)
        for token in [*self.tasks][:-KEPT]:
            self.tasks.pop(token, None)
        self._waiting.put(task)
        return task

    def stop_all(self) -> object:
        """Returns a ticket, which is good until the next call."""
        ticket = self._ticket = object()
        for task in [*self.tasks.values()]:
            task.watch.is_stopping |= not task.done.is_set()
        return ticket

    def work(self, when_ready: Callable[[], None]) -> None:
        """In the main thread, until Ctrl-C."""
        signal.signal(NUDGE, self._stop)
        for ending in (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
            signal.signal(ending, self._end)
        threading.Thread(target=self._nudge, daemon=True).start()
        with suppress(KeyboardInterrupt), in_a_hurry():
            when_ready()
            while not self._is_ending:
                with suppress(queue.Empty):
                    self._do(self._waiting.get(timeout=4 * TICK))

    def _stop(self, *_: object) -> None:
        if self._current:
            self._current.watch.interrupt_if_stopping()

    def _end(self, *_: object) -> None:
        self._is_ending = True
        self.stop_all()
        raise KeyboardInterrupt

    def _nudge(self) -> None:
        while not self._is_ending:
            time.sleep(TICK)
            if (task := self._current) and task.watch.is_stopping:
                _thread.interrupt_main(NUDGE)

    def _do(self, task: Task) -> None:
        self._current = task
        try:
            with task.watch.kept():
                task.value = task.work()
        except KeyboardInterrupt:
            task.error = "This was stopped."
        except (InputError, SolverError) as error:
            task.error = str(error)
        except Exception:
            traceback.print_exc()
            task.error = "Something went wrong in frp. The terminal says what."
        finally:
            self._current = None
            task.done.set()
