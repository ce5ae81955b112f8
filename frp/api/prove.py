"""`frp.prove`: a proof that a plan is optimal or near it, or that none fits."""

from dataclasses import replace
from decimal import ROUND_CEILING, Context

from frp.api.arguments import Place, as_path, seconds_or
from frp.contract.result import Result
from frp.contract.run import Run, ledger
from frp.files.raw.disk import drafted
from frp.planning.cheapest import KeepingResult
from frp.problem.errors import InputError, shown
from frp.problem.numbers import at_most
from frp.problem.plan import evaluate
from frp.proof.claims import Bounds
from frp.proof.search import check_provable, write_proof
from frp.running.lookup.catalogue import EXACT_SECONDS
from frp.running.watch import watched


def prove(
    result: Result,
    path: Place,
    *,
    time_limit: float | None = None,
    max_evals: int | None = None,
    or_bound: bool = False,
) -> Result:
    """Write a proof of any solver's result, as `frp solve --proof` does. `frp.check` checks it in exact arithmetic.

    Returns the result as `optimal` or `infeasible`. If a better plan exists, or the search is cut short, it writes
    nothing and raises `SolverError`. With no limit of either kind, the search gets 60 s.

    With `or_bound`, an exact solver's result that was cut short gets a proof of its bounds, or of somewhat weaker
    ones. It is returned with those.
    """
    if not isinstance(result, Result):
        raise InputError(f"result: expected what frp.solve gives, found {shown(result)}.")
    check_provable(instance := result.instance)
    plan = None if result.plan is None else evaluate(instance, result.plan)
    if plan and not plan.feasible:
        raise InputError(f"result: its plan breaks a rule. {plan.violations[0]}")
    share = result.keep_output if isinstance(result, KeepingResult) else None
    if plan and share is not None and not at_most(share * float(instance.output.sum()), plan.ofv):
        raise InputError("result: its plan does not keep its share of the output.")
    bounds = Bounds(result.bound, result.cost_bound or 0.0) if or_bound and plan and is_cut_short(result) else None
    run = Run(instance, time_limit=seconds_or(EXACT_SECONDS, time_limit, max_evals), max_evals=max_evals)
    with drafted(as_path(path, "path")) as file, watched(lambda: None, ledger(run).clock):
        proven = write_proof(instance, plan, run, file.write, share=share, bounds=bounds)
    if proven:
        return replace(result, plan=plan, bound=proven.output, cost_bound=proven.cost)
    if plan is None:
        return replace(result, status="infeasible", bound=None, cost_bound=None)
    bound = plan.ofv if share is None else result.bound
    return replace(result, plan=plan, status="optimal", bound=bound, cost_bound=plan.cost)


def is_cut_short(result: Result) -> bool:
    """An exact solver has got as far as a bound."""
    return result.status in ("feasible", "unknown") and (result.bound, result.cost_bound) != (None, None)


def gap_left(result: Result) -> float | None:
    """What `within` must be, for a proof of this result: rounded up to two digits. None if it is optimal."""
    if result.plan is None or result.status == "optimal":
        return None
    if isinstance(result, KeepingResult):
        gap = 1 - (result.cost_bound or 0.0) / result.plan.cost
    else:
        gap = 1 - result.plan.ofv / result.bound if result.bound else 0.0
    return min(float(Context(2, ROUND_CEILING).create_decimal(gap and gap + 1e-12)), 1.0)
