"""`frp.prove`: a proof that a plan is optimal, or that none fits."""

from dataclasses import replace

from frp.api.arguments import Place, as_path, seconds_or
from frp.contract.result import Result
from frp.contract.run import Run, ledger
from frp.files.raw.disk import drafted
from frp.planning.cheapest import KeepingResult
from frp.problem.errors import InputError, shown
from frp.problem.plan import evaluate
from frp.proof.search import check_provable, write_proof
from frp.running.lookup.catalogue import EXACT_SECONDS
from frp.running.watch import watched


def prove(result: Result, path: Place, *, time_limit: float | None = None, max_evals: int | None = None) -> Result:
    """Write a proof of any solver's result, as `frp solve --proof` does. `frp.check` checks it in exact arithmetic.

    Returns the result as `optimal` or `infeasible`. If a better plan exists, or the search is cut short, it writes
    nothing and raises `SolverError`. With no limit of either kind, the search gets 60 s.
    """
    if not isinstance(result, Result):
        raise InputError(f"result: expected what frp.solve gives, found {shown(result)}.")
    if isinstance(result, KeepingResult):
        raise InputError(
            "result: a proof is for one budget, so it cannot show that no cheaper plan keeps a share of the output. "
            "For the best plan at this one's cost, prove frp.solve(result.instance)."
        )
    check_provable(instance := result.instance)
    plan = None if result.plan is None else evaluate(instance, result.plan)
    if plan and not plan.feasible:
        raise InputError(f"result: its plan breaks a rule. {plan.violations[0]}")
    run = Run(instance, time_limit=seconds_or(EXACT_SECONDS, time_limit, max_evals), max_evals=max_evals)
    with drafted(as_path(path, "path")) as file, watched(lambda: None, ledger(run).clock):
        write_proof(instance, plan, run, file.write)
    return replace(result, plan=plan, status="optimal" if plan else "infeasible", bound=plan.ofv if plan else None)
