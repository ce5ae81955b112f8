"""The MILP as a solver: `cbc` and `highs`. Also its export."""

import logging
import math
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from frp.contract.errors import SolverError
from frp.contract.run import Run
from frp.files.disk import writing
from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, IntArray
from frp.problem.plan import Plan, evaluate, output_ceiling
from frp.running.process import Send, Worker, WorkerDied
from milp.backend import GRACE, BackendError
from milp.problem import Problem

if TYPE_CHECKING:
    import milp.backend
    from milp.proof import Progress

Backend = Literal["cbc", "highs"]

IN_PROCESS_UP_TO = 40
"""A larger model can take seconds to build or to presolve, and neither can be stopped; so it gets a process."""
PATIENCE = GRACE + 0.5


def cbc(instance: Instance, run: Run) -> Plan | None:
    """The PuLP linearisation on CBC: the reference. Proves OFV, then cost."""
    return prove(instance, run, "cbc")


def highs(instance: Instance, run: Run) -> Plan | None:
    """The same linearisation on HiGHS."""
    return prove(instance, run, "highs")


def model_text(instance: Instance, *, mps: bool, min_ofv: float | None = None) -> str:
    from milp.export import export

    with writing(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory(prefix="frp-") as folder:
        export(_problem(instance), path := Path(folder, "model"), mps=mps, min_ofv=min_ofv)
        return path.read_text()


def prove(instance: Instance, run: Run, backend: Backend, seconds: float = math.inf) -> Plan | None:
    """Search on from the run's best plan, for at most so many seconds, and claim what gets proven."""
    with run.untimed():
        _backend(backend)
    plan = run.best
    run.claim(bound=output_ceiling(instance))
    for site in range(instance.n):  # so that a solve cut short early is seldom left with nothing
        run.offer(np.full(instance.n, site))

    def hear(progress: "Progress") -> None:
        nonlocal plan
        plan = None if progress.assignment is None else run.offer(progress.assignment)
        run.claim(("optimal" if plan else "infeasible") if progress.proven else None, bound=progress.bound)

    deadline = time.monotonic() + min(run.seconds_left, seconds)
    try:
        with tempfile.TemporaryDirectory(prefix="frp-") as folder:
            job = (instance, backend, plan.assignment if plan else None, Path(folder), deadline)
            if instance.n <= IN_PROCESS_UP_TO:
                _search(hear, *job)
            else:
                _search_in_worker(hear, job, deadline)
    except (BackendError, OSError) as error:
        raise SolverError(f"{backend} cannot run: {error}") from None
    return plan


def _search_in_worker(hear: Send, job: tuple[object, ...], deadline: float) -> None:
    with Worker() as worker:
        worker.start(_search, *job)
        try:
            worker.wait(lambda: deadline + PATIENCE, hear)
        except TimeoutError:
            return
        except (WorkerDied, MemoryError) as cause:
            logging.getLogger("frp").warning("The MILP stopped early: %s.", str(cause) or "out of memory")
        except KeyboardInterrupt:
            worker.interrupt()
            deadline = time.monotonic()
            with suppress(TimeoutError, WorkerDied):
                worker.wait(lambda: deadline + PATIENCE, hear)
            raise


def _search(
    report: Send,
    instance: Instance,
    backend: Backend,
    start: IntArray | None,
    folder: Path,
    deadline: float,
) -> None:
    from milp.proof import Proof

    proof = Proof(_problem(instance), _backend(backend), partial(evaluate, instance), report, folder, deadline)
    proof.optimum(start)


def _backend(name: Backend) -> "milp.backend.Backend":
    from milp import cbc, highs

    return cbc.solve if name == "cbc" else highs.solve


def _problem(instance: Instance) -> Problem:
    arrays = (instance.fixed_cost, instance.variable_cost, instance.output, instance.capacity, instance.transfer)
    return Problem(*arrays, instance.budget, TOLERANCE)
