"""What a run was made with."""

import os
import platform
import re
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from frp.solvers.milp import cbc_version

PACKAGES = ("frp-verify", "numpy", "numba", "pulp", "highspy")
Machine = tuple[str, str, str]
"""The host, its hardware, and the versions of the software."""


@cache
def this_machine() -> Machine:
    versions = [f"{package} {version(package)}" for package in PACKAGES]
    versions += [f"CBC {cbc_version()}", f"Python {platform.python_version()}"]
    hardware = f"{_processor()}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"
    return platform.node(), hardware, ", ".join(versions)


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1].strip()
    return platform.processor() or "unknown processor"
