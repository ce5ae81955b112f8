"""Where the machine code is kept.

Numba's cache misses an edit to a function in another file. So our folder is named after all the kernels' source, and
in a comparison a user's function gets a new one.
"""

import hashlib
import os
import sys
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

NUMBAS, SET_ASIDE = "NUMBA_CACHE_DIR", "FRP_USUAL_NUMBA_CACHE_DIR"
COMPLETE = "complete"
"""A folder with this file has every kernel, so it may be read-only."""


def usual() -> str:
    """The folder that the user has set, if any. Our kernels and outside programs keep to it."""
    return os.environ.get(SET_ASIDE, os.environ.get(NUMBAS, ""))


def replaced_by(folder: str) -> dict[str, str]:
    """For a child's environment."""
    return {SET_ASIDE: usual(), NUMBAS: folder}


@cache
def folder() -> Path | None:
    """None if it cannot be written, and is not complete."""
    path = Path(usual() or platformdirs.user_cache_dir("frp-verify")).absolute() / _name()
    try:
        if not (path / COMPLETE).exists():
            path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return None
    return path


def _name() -> str:
    """It depends on the processor too: machines that fill one folder at the same time can get each other's code."""
    import numba
    from numba.core.registry import cpu_target

    here = Path(__file__).parent
    source = b"".join(file.read_bytes() for file in sorted([*here.glob("*.py"), *here.parent.glob("*/kernels/*.py")]))
    target = (sys.version_info[:2], numba.__version__, cpu_target.target_context.codegen().magic_tuple())
    return hashlib.sha256(source + ascii(target).encode()).hexdigest()[:16]
