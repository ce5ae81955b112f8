"""From what a solver did to the result that a user may trust. Its plans are scored again here."""

from dataclasses import replace

from frp.contract.result import Improvement, Result, Status
from frp.problem.errors import InputError, SolverError
from frp.problem.numbers import at_most
from frp.problem.plan import evaluate, violations
from frp.running.observation import Job, Observation


def result_of(job: Job, seen: Observation) -> Result:
    """With the returned plan, unless a better one was offered on the way. Only our exact solvers' claims count."""
    returned, best = (None if plan is None else evaluate(job.instance, plan) for plan in (seen.returned, seen.best))
    plan = best if best and best.better_than(returned) else returned
    status: Status = "feasible" if plan else "unknown"
    claim, bound = (seen.claim, seen.bound) if seen.abilities.is_exact else (None, None)
    cost_bound = None
    if plan is None and claim == "infeasible":
        status, bound = "infeasible", None
    elif plan and plan is returned and claim == "optimal":
        status, bound, cost_bound = "optimal", plan.ofv, plan.cost
    elif plan and bound is not None:
        bound = max(bound, plan.ofv)
        if seen.cost_bound is not None and at_most(bound, plan.ofv):
            cost_bound = min(seen.cost_bound, plan.cost)
    return Result(
        instance=job.instance,
        solver=seen.solver,
        status=status,
        plan=plan,
        bound=bound,
        cost_bound=cost_bound,
        seconds=seen.seconds,
        seconds_to_best=seen.trace[-1][0] if seen.trace else None,
        evaluations=seen.evaluations,
        seed=int(job.seed),
        trace=tuple(Improvement(*step, plan) for step, plan in zip(seen.trace, seen.plans, strict=False)),
    )


def failure_of(job: Job, seen: Observation) -> str | None:
    """Why the run has no result, if so."""
    if seen.mishap:
        return str(seen.mishap)
    if seen.returned is not None and not (plan := evaluate(job.instance, seen.returned)).feasible:
        broken = violations(plan)[0]
        advice = " A solver finds the rules in instance.allowed." * broken.is_of_the_firm
        return f"{seen.solver} returned a plan that breaks a rule. {broken}{advice}"
    return None


def accepted(job: Job, seen: Observation) -> Result:
    """The result of a run that went well. Any other is raised."""
    if seen.mishap and seen.mishap.kind == "refused":
        raise InputError(seen.mishap.message)
    if failure := failure_of(job, seen):
        raise SolverError(failure) from (seen.mishap.error if seen.mishap else None)
    return result_of(job, seen)


def at_the_limit(job: Job, seen: Observation) -> Observation:
    """The run as a comparison credits it. If its plan came too late, it has the best one that came in time."""
    plan = result_of(job, seen).plan
    in_limits = None if seen.best_in_limits is None else evaluate(job.instance, seen.best_in_limits)
    if plan is None or not plan.better_than(in_limits):
        return seen
    return replace(seen, returned=None, best=seen.best_in_limits, trace=seen.trace_in_limits, plans=(), claim=None)
