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


@cache
def this_machine() -> dict[str, str]:
    versions = [f"{package} {version(package)}" for package in PACKAGES]
    versions += [f"CBC {cbc_version() or 'not installed'}", f"Python {platform.python_version()}"]
    return {
        "host": platform.node(),
        "hardware": f"{_processor()}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}",
        "versions": ", ".join(versions),
    }


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1].strip()
    return platform.processor() or "unknown processor"
