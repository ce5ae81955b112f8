"""How far one run is from the optimum."""

from functools import partial

from frp.bench.optimum import Optimum
from frp.bench.record import MISS, Gap, Record
from frp.contract.result import Result
from frp.problem import numbers
from frp.problem.instance import tolerance_of


def judged(record: Record, optimum: Optimum) -> Record:
    """With its gap. A run that contradicts the optimum has failed."""
    if record.failure:
        return record._replace(optimum=optimum)
    if cause := contradiction(record, optimum):
        return record._replace(optimum=optimum).failed(f"Failed verification: {cause}")
    return record._replace(optimum=optimum, gap=gap(record, optimum))


def gap(result: Result | Record, optimum: Optimum) -> Gap:
    """For a result that doesn't contradict the optimum."""
    plan = result.plan
    if optimum.ofv is None:  # no plan exists, so none is the right answer
        return Gap(0.0, None, True)
    if plan is None:
        return MISS
    if not numbers.same(plan.ofv, optimum.ofv, _tolerance(result)):
        return Gap((optimum.ofv - plan.ofv) / optimum.ofv, None, False)
    if optimum.cost is None:
        return Gap(0.0, None, optimum.proven)
    if numbers.at_most(plan.cost, optimum.cost, _tolerance(result)):
        return Gap(0.0, 0.0, True)
    return Gap(0.0, (plan.cost - optimum.cost) / optimum.cost if optimum.cost else float("inf"), False)


def contradiction(result: Result | Record, optimum: Optimum) -> str | None:
    """Why the result and the optimum cannot both be true, if so."""
    plan, by = result.plan, f"by {optimum.source}"
    at_most = partial(numbers.at_most, tolerance=_tolerance(result))
    if optimum.ofv is None:
        return f"it found a plan, yet {by} there is none." if plan else None
    if plan and not at_most(plan.ofv, optimum.ofv):
        return f"its plan has OFV {plan.ofv:.12g}, yet {by} none has more than {optimum.ofv:.12g}."
    if (
        plan
        and optimum.cost is not None
        and numbers.at_most(optimum.ofv, plan.ofv)
        and not at_most(optimum.cost, plan.cost)
    ):
        return f"its plan has the optimal OFV for {plan.cost:.12g}, yet {by} the least cost is {optimum.cost:.12g}."
    if result.status == "infeasible" and optimum.status != "unknown":
        return f"it says that no plan exists, yet {by} one does."
    if optimum.proven and result.bound is not None and not at_most(optimum.ofv, result.bound):
        return f"it says that no plan has more OFV than {result.bound:.12g}, yet {by} one has {optimum.ofv:.12g}."
    if optimum.proven and plan and result.status == "optimal" and not gap(result, optimum).hit:
        return f"it calls a cost of {plan.cost:.12g} optimal, yet {by} the least cost is {optimum.cost:.12g}."
    return None


def _tolerance(result: Result | Record) -> float:
    return tolerance_of(result.instance) if isinstance(result, Result) else result.case.tolerance
