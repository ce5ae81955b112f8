"""The best that can be done on a case, as far as it is known."""

from dataclasses import dataclass

from frp.problem.instance import Instance
from frp.problem.plan import output_ceiling
from frp.solvers.catalogue import Solver
from frp.solvers.door import call
from frp.solvers.result import Result, Status
from frp.solvers.run import Run


@dataclass(frozen=True)
class Optimum:
    status: Status
    ofv: float | None
    """The optimum's OFV or, while that is unproven, a bound on it. None when no plan exists."""
    cost: float | None
    """None where it is unproven, or where a suite fixes only the OFV."""
    source: str

    @property
    def proven(self) -> bool:
        return self.status in ("optimal", "infeasible")


def solve_for_optimum(instance: Instance, reference: Solver, time_limit: float) -> Optimum:
    return optimum_of(call(reference, instance, Run(instance, time_limit=time_limit)))


def optimum_of(result: Result) -> Optimum:
    """What an exact solver's result settles."""
    if result.status == "infeasible":
        return Optimum("infeasible", None, None, result.solver)
    cost = result.plan.cost if result.plan and result.status == "optimal" else None
    bound = output_ceiling(result.instance) if result.bound is None else result.bound
    return Optimum(result.status, bound, cost, result.solver)
