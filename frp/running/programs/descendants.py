"""All that a process has started: ending them, and their CPU time.

Orphans cannot be found from their parent, and Windows has no process group to kill. So a process is started with a
mark in its environment, which its descendants inherit.
"""

import os
import secrets
import sys
import time
from contextlib import suppress


def new_mark() -> str:
    """The name of an environment variable."""
    return f"FRP_PROCESS_{secrets.token_hex(8).upper()}"


def kill_marked(mark: str) -> None:
    """Kill each other process that has the mark, and its children, which may have been given another environment."""
    import psutil

    us, doomed = psutil.Process(), []
    for pid in set(psutil.pids()) - {us.pid}:
        with suppress(psutil.Error, OSError):
            process = psutil.Process(pid)
            if process.create_time() >= us.create_time() and mark in process.environ():
                doomed += [process, *process.children(recursive=True)]
    for process in doomed:
        with suppress(psutil.Error):
            process.kill()


def has_children() -> bool:
    """Or may have, where there is no quick way to tell."""
    if sys.platform != "linux":
        return True
    with suppress(ChildProcessError):
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        return True
    return False


def cpu_seconds() -> float:
    """Of this process and its descendants. Windows tells nothing of those that have ended."""
    seconds = time.process_time()
    if sys.platform != "win32":
        import resource

        seconds += sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    if has_children():
        import psutil

        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                seconds += sum(child.cpu_times()[:4])
    return seconds
