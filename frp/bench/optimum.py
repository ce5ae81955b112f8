"""The best that can be done on a case, as far as it is known."""

from dataclasses import dataclass

from frp.contract.result import Result, Status
from frp.problem.errors import InputError
from frp.problem.instance import Instance
from frp.problem.numbers import at_most, same
from frp.problem.plan import output_ceiling
from frp.running.lookup.catalogue import EXACT_SECONDS, Solver, find
from frp.running.observation import Job
from frp.running.scoring import accepted
from frp.running.solve import perform

LISTED, CERTIFIED, CERTIFIED_BOUND = "optima.csv", "certified", "certified bound"
"""Sources of an optimum. The others are the names of exact solvers."""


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

    @property
    def basis(self) -> str:
        """What it rests on."""
        if not self.proven:
            return "certified_bound" if self.source == CERTIFIED_BOUND else "unproven"
        return {CERTIFIED: "certified", LISTED: "listed"}.get(self.source, "floating_point")

    def differs_from(self, other: "Optimum") -> bool:
        """This one is proven. The other is too, or has a plan and a bound."""
        if self.ofv is None or other.ofv is None:
            return self.ofv != other.ofv
        if not other.proven:
            return not at_most(self.ofv, other.ofv)
        return not (
            same(self.ofv, other.ofv) and (self.cost is None or other.cost is None or same(self.cost, other.cost))
        )


def exact_solver(text: str) -> Solver:
    if not (solver := find(text)).abilities.is_exact:
        raise InputError(f"reference: {solver.label} proves nothing. Use an exact solver, such as cbc.")
    return solver


def solve_for_optimum(instance: Instance, reference: Solver, time_limit: float = EXACT_SECONDS) -> Optimum:
    job = Job(instance, time_limit=time_limit)
    return optimum_of(accepted(job, perform(reference, job)))


def optimum_of(result: Result) -> Optimum:
    bound = output_ceiling(result.instance) if result.bound is None else result.bound
    return settled(result.status, bound, result.plan.cost if result.plan else None, result.solver)


def settled(status: Status, bound: float, cost: float | None, solver: str) -> Optimum:
    """What an exact solver's result says of the optimum. `cost` is that of its plan."""
    if status == "infeasible":
        return Optimum("infeasible", None, None, solver)
    return Optimum(status, bound, cost if status == "optimal" else None, solver)
