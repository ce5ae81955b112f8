"""The batches of kernels of `fast`, of the branch and bound and of proofs.

Run as a program, this compiles those that are named, for another process.
"""

import gc
import logging
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from frp.contract.run import aside
from frp.problem.errors import InputError
from frp.problem.generator import generate
from frp.solvers.compiled import batches, caches
from frp.solvers.compiled.sites import SMALL, sites_of
from frp.solvers.genetic.inner import load_inner_searches


def tree() -> None:
    from frp.solvers.tree.stages import TwoStageSearch

    instance = generate("paper", 3)
    TwoStageSearch(instance, sites_of(instance), aside(instance)).advance(1)


def finishing() -> None:
    from frp.solvers.tree.finishing import AmountsTest, PatternSearch
    from frp.solvers.tree.kernels import search

    sites = sites_of(generate("paper", 3))
    empty = search.new_tree(sites, 0.0, 0.0, np.zeros(3, np.int64))
    PatternSearch(sites).search(empty, np.zeros(2))
    AmountsTest(sites).passes(empty)


def neighbourhoods() -> None:
    from frp.solvers.neighbourhood.annealing import Annealing
    from frp.solvers.neighbourhood.kernels import swap

    instance = generate("paper", SMALL + 1)
    sites = sites_of(instance)
    Annealing(instance, sites, aside(instance), np.arange(instance.n)).advance(1)
    swap.descend(sites, swap.new_swaps(np.arange(instance.n)), 1, 0.0, 0.0, 1)


def proofs() -> None:
    from frp.solvers.tree.kernels import journal, search

    sites = sites_of(generate("paper", 3))
    search.explore_and_note(sites, search.new_tree(sites, 0.0, 0.0, for_proof=True), 1, journal.new_journal(3))


SEARCHES = (tree, finishing, neighbourhoods)


@cache
def load_searches() -> None:
    batches.load("fast and the branch and bound", SEARCHES)


@cache
def load_proofs() -> None:
    batches.load("the search for proofs", [proofs])


def are_searches_ready() -> bool:
    return bool(load_searches.cache_info().currsize) or all(map(batches.is_compiled, SEARCHES))


def compile_everything() -> Path:
    """Returns the folder."""
    if not (folder := caches.folder()):
        raise InputError("the cache cannot be written. Set NUMBA_CACHE_DIR to a writable folder.")
    batches.load("fast, the branch and bound and the search for proofs", (tree, proofs, finishing, neighbourhoods))
    load_inner_searches()
    if not (folder / caches.COMPLETE).exists():
        (folder / caches.COMPLETE).touch()
    return folder


@cache
def compile_in_the_background() -> None:
    """In a process that outlives this one, unless another is at it. The user is told."""
    if any(map(batches.is_claimed, SEARCHES)):
        what = "Another process is compiling the fast solvers."
    elif process := batches.start_compiling(SEARCHES, start_new_session=True):
        process.returncode = 0  # so that Python neither waits for it, nor warns that it is still running
        what = f"Compiling the fast solvers in the background: process {process.pid} ends in about half a minute."
    else:
        what = "The fast solvers cannot be kept compiled: set NUMBA_CACHE_DIR to a writable folder."
    logging.getLogger("frp.compiling").info("%s Until then, HiGHS is tried first.", what)


if __name__ == "__main__":
    gc.disable()
    with suppress(AttributeError, OSError):  # Windows has neither
        os.nice(10 * (os.getsid(0) == os.getpid()))  # in the background, give way to the solve that is going on
    for name in sys.argv[1:]:
        if not batches.is_compiled(globals()[name]):
            batches.take(globals()[name])
