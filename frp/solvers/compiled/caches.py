"""Numba's cache misses an edit to a function in another file. So in a comparison, a user's function gets a new one."""

import os

NUMBAS, SET_ASIDE = "NUMBA_CACHE_DIR", "FRP_USUAL_NUMBA_CACHE_DIR"


def usual() -> str:
    """The folder that the user has set, if any. Our kernels and outside programs keep to it."""
    return os.environ.get(SET_ASIDE, os.environ.get(NUMBAS, ""))


def replaced_by(folder: str) -> dict[str, str]:
    """For a child's environment."""
    return {SET_ASIDE: usual(), NUMBAS: folder}
