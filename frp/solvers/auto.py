"""The default solver."""

from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.solvers.annealing import ga_sa
from frp.solvers.exact import prove
from frp.solvers.run import Run

HEURISTIC_FROM = 12
"""Below this size the proof is over before the compiled search has loaded."""


def auto(instance: Instance, run: Run) -> Plan | None:
    """A short GA/SA run for a first plan, then a proof on HiGHS."""
    if instance.n >= HEURISTIC_FROM:
        ga_sa(instance, run._part(run.time_limit and run.time_limit / 4, 5000 * instance.n**2))
    return prove(instance, run, "highs")
