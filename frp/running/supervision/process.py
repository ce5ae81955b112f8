"""The parent's end of a child process that `child.py` serves.

`multiprocessing` is not used, because it would run a user's main script again in the child.
"""

import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from frp.files.raw.disk import writing
from frp.running.programs.descendants import kill_marked, new_mark

EXIT_SECONDS = 2.0


class Process:
    def __init__(self, output: IO[bytes] | None, environment: dict[str, str]) -> None:
        """What the child prints goes to `output`, or else to standard error. A terminal's Ctrl-C doesn't reach it."""
        with writing(Path("the temporary folder")):
            self.scratch = Path(tempfile.mkdtemp(prefix="frp-"))
        self._mark = new_mark()
        code = f"from frp.running.supervision.child import serve; serve({self._mark!a}, {str(self.scratch)!a})"
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", code],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=output,
            env=os.environ | environment | {self._mark: "1", "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._child.stdin
        self._requests = self._child.stdin
        self.inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        """What the child sends, and None once it is gone."""
        threading.Thread(target=self._listen, args=(self._child.stdout,), daemon=True).start()

    def _listen(self, replies: IO[bytes]) -> None:
        with replies, suppress(Exception):
            while True:
                self.inbox.put(pickle.load(replies))
        self.inbox.put(None)

    def send(self, request: object) -> None:
        with suppress(OSError):  # a dead pipe gives EPIPE, or on Windows EINVAL. The inbox tells of the death
            pickle.dump(request, self._requests)
            self._requests.flush()

    def signal(self, number: int) -> None:
        """Where the system has signals."""
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self._child.pid, number)

    def wait(self) -> str:
        """Give the child a moment to exit, and say how it did."""
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(EXIT_SECONDS)
        if (code := self._child.returncode) is not None and code < 0:
            return f"its process was ended by signal {-code} ({signal.strsignal(-code)})"
        return f"its process exited with status {code}"

    def close(self, *, is_idle: bool) -> None:
        """End the child and all that it started. An idle one may exit as usual, so that a solver's files get closed."""
        if is_idle:
            self.send(None)
            self.wait()
        kill_marked(self._mark)
        self.signal(getattr(signal, "SIGKILL", 0))
        self._child.kill()
        self._child.wait()
        with suppress(OSError):
            self._requests.close()
        shutil.rmtree(self.scratch, ignore_errors=True)
