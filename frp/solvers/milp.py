"""The MILP as a solver: `cbc` and `highs`. Also its export."""

import logging
import math
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from frp.contract.run import Run, aside
from frp.files.raw.disk import writing
from frp.problem.errors import SolverError
from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE
from frp.problem.plan import Plan, evaluate, output_ceiling, stranded
from frp.solvers.compiled.sites import sites_of
from frp.solvers.greedy import greedy
from milp.backend import BackendError
from milp.problem import Problem


def cbc(instance: Instance, run: Run) -> Plan | None:
    """The PuLP linearisation on CBC: the reference. Proves OFV, then cost."""
    return prove(instance, run, "cbc")


def highs(instance: Instance, run: Run) -> Plan | None:
    """The same linearisation on HiGHS."""
    return prove(instance, run, "highs")


def cbc_version() -> str:
    """Of the CBC that `cbc` runs here."""
    from milp.cbc import program

    with suppress(BackendError):
        return program().version
    return "not installed"


def model_text(instance: Instance, *, mps: bool, min_ofv: float | None = None) -> str:
    from milp.export import export

    with writing(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory(prefix="frp-") as folder:
        export(_problem(instance), path := Path(folder, "model"), mps=mps, min_ofv=min_ofv)
        return path.read_text()


def prove(instance: Instance, run: Run, backend: Literal["cbc", "highs"], seconds: float = math.inf) -> Plan | None:
    """Search on from the run's best plan, for at most so many seconds, and claim what gets proven."""
    with run.untimed():
        from milp import cbc, highs
        from milp.proof import Progress, Proof
    solve = cbc.solve if backend == "cbc" else highs.solve
    plan = run.best
    run.claim(bound=output_ceiling(instance))
    if plan is None and not len(stranded(instance)):  # for a solve that is cut short. The proof makes no use of these
        for site in range(instance.n):
            run.offer(np.full(instance.n, site))
        run.offer(greedy(instance, sites_of(instance), aside(instance, min(run.seconds_left + 0.1, 60))))

    def hear(progress: Progress) -> None:
        nonlocal plan
        plan = None if progress.assignment is None else run.offer(progress.assignment)
        run.claim(("optimal" if plan else "infeasible") if progress.proven else None, bound=progress.bound)

    deadline = time.perf_counter() + min(run.seconds_left, seconds)
    try:
        with tempfile.TemporaryDirectory(prefix="frp-") as folder:
            proof = Proof(_problem(instance), solve, partial(evaluate, instance), hear, Path(folder), deadline)
            proof.optimum(plan.assignment if plan else None)
    except MemoryError:
        logging.getLogger("frp").warning("%s stopped early: out of memory.", backend)
    except (BackendError, OSError) as error:
        raise SolverError(f"{backend} cannot run: {error}") from None
    return plan


def _problem(instance: Instance) -> Problem:
    arrays = (instance.fixed_cost, instance.variable_cost, instance.output, instance.capacity, instance.transfer)
    return Problem(*arrays, instance.allowed, instance.budget, TOLERANCE)
