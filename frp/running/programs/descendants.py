"""End all that a process has started.

Orphans cannot be found from their parent, and Windows has no process group to kill. So a process is started with a
mark in its environment, which its descendants inherit.
"""

import secrets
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
