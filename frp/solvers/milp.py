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
from frp.problem.instance import Instance, enough_of
from frp.problem.numbers import TOLERANCE
from frp.problem.plan import Plan, cost_ceiling, evaluate, output_ceiling, stranded
from frp.solvers.closures import one_by_one
from frp.solvers.compiled.sites import sites_of
from frp.solvers.greedy import greedy
from milp.backend import BackendError
from milp.problem import Additions, Count, Problem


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
        from milp import cbc, highs, open_first
        from milp.amounts.proof import AmountsProof
        from milp.proof import Progress, Proof
    solve = open_first.solve if instance.features else highs.solve
    if backend == "cbc":
        solve = partial(cbc.solve, has_amounts=instance.make_less)
    plan = run.best
    run.claim(bound=output_ceiling(instance))
    if not (len(stranded(instance)) or instance.make_less):
        plan = _offer_starts(instance, run)

    def hear(progress: Progress) -> None:
        nonlocal plan
        plan = run.offer(progress.plan) if isinstance(progress.plan, Plan) else None
        run.claim(("optimal" if plan else "infeasible") if progress.proven else None, bound=progress.bound)

    deadline = time.perf_counter() + min(run.seconds_left, seconds)
    try:
        with tempfile.TemporaryDirectory(prefix="frp-") as folder:
            setting = (_problem(instance), solve, partial(evaluate, instance), hear, Path(folder), deadline)
            if instance.make_less:
                AmountsProof(*setting).optimum(plan, one_by_one(instance))
            else:
                Proof(*setting).optimum(plan.assignment if plan else None)
    except MemoryError:
        logging.getLogger("frp").warning("%s stopped early: out of memory.", backend)
    except (BackendError, OSError) as error:
        raise SolverError(f"{backend} cannot run: {error}") from None
    return plan


def _offer_starts(instance: Instance, run: Run) -> Plan | None:
    """For a solve that is cut short. Returns the plan to search on from: the paper's model makes no use of these."""
    given = run.best
    if instance.features:
        for assignment in one_by_one(instance):
            run.offer(assignment)
    if run.best is None:
        for site in range(instance.n):
            run.offer(np.full(instance.n, site))
        run.offer(greedy(instance, sites_of(instance), aside(instance, min(run.seconds_left + 0.1, 60))))
    return run.best if instance.features else given


def _problem(instance: Instance) -> Problem:
    arrays = (instance.fixed_cost, instance.variable_cost, instance.output, instance.capacity, instance.transfer)
    fuller = Additions(
        instance.closing_charge,
        instance.freight,
        [Count(*count[1:]) for count in instance.open_counts],
        instance.extra_capacity,
        instance.extra_cost,
        instance.make_less,
        instance.split,
        enough_of(instance),
    )
    budget = min(instance.budget, 2 * cost_ceiling(instance)) if instance.make_less else instance.budget
    return Problem(
        *arrays,
        instance.allowed,
        budget,
        TOLERANCE,
        fuller if instance.features or enough_of(instance) < math.inf else None,
    )
