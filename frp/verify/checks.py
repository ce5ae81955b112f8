"""The solver contract, and what one run shows about it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from frp.bench.gaps import contradiction
from frp.bench.optimum import Optimum, solve_for_optimum
from frp.contract.referee import LATE_PLANS
from frp.contract.result import Result
from frp.problem.instance import Instance
from frp.problem.numbers import at_most, same
from frp.problem.plan import Plan, cost_ceiling, evaluate, stranded, violations
from frp.running.lookup.catalogue import find
from frp.running.observation import Job, Kind, Observation
from frp.running.scoring import result_of

CHECKS = {
    "well-formed": "plans are n whole numbers in range, with open targets (eq. 11)",
    "budget": "plans are within the budget (eq. 2)",
    "optimum": "plans carry their true score, and never beat the proven optimum",
    "claims": "any claim of optimality, infeasibility or a bound is true",
    "finds-a-plan": "it finds a plan when the budget allows every plan",
    "repeatable": "a seed and an evaluation limit fix the plan, whatever ran before",
    "stops": "it stops at its limit, and charges for the plans that it scores",
    "no-crash": "it doesn't crash",
    "instance-intact": "it leaves the instance alone",
}
CHECKS_WITH_RULES = CHECKS | {"rules": "plans make only the choices that instance.allowed allows"}
MISHAPS: dict[Kind, str] = {"malformed": "well-formed", "hung": "stops", "wrote": "instance-intact"}
"""Any other is a crash."""
ENUMERATE_UP_TO = 7
SHORT_LIMIT = 0.1
"""In less time than this, one slow step is no fault."""


@dataclass(frozen=True)
class Failure:
    check: str
    job: Job
    message: str
    traceback: str = ""


def failures(job: Job, seen: Observation) -> Iterator[Failure]:
    if seen.mishap:
        yield Failure(MISHAPS.get(seen.mishap.kind, "no-crash"), job, seen.mishap.message, seen.mishap.traceback)
        return
    if overrun := _overrun(job, seen):
        yield Failure("stops", job, overrun)
    returned = None if seen.returned is None else evaluate(job.instance, seen.returned)
    if returned and not returned.feasible:
        broken = min(violations(returned), key=lambda violation: violation.is_of_the_firm)
        message = f"It returned {returned.assignment.tolist()}, which breaks a rule. {broken}"
        yield Failure(
            "rules" if broken.is_of_the_firm else "well-formed" if broken.facility else "budget", job, message
        )
        return
    result = replace(result_of(job, seen), status="unknown", bound=None)  # any claims are a check of their own
    if cause := _false_score(returned, seen) or _beats_optimum(result):
        yield Failure("optimum", job, cause)
    elif cause := _false_claim(result, seen):
        yield Failure("claims", job, cause)
    is_ample = at_most(cost_ceiling(job.instance), job.instance.budget)
    if result.plan is None and is_ample and not len(stranded(job.instance)):
        yield Failure("finds-a-plan", job, "It gave no plan, though every plan is within the budget.")


def difference(job: Job, first: Observation, second: Observation, where: str) -> Failure | None:
    plans = [plan.assignment.tolist() if (plan := result_of(job, seen).plan) else "no plan" for seen in (first, second)]
    if first.mishap or second.mishap or plans[0] == plans[1]:
        return None
    message = f"With the same seed and evaluation limit it gave {plans[0]}, and {where} {plans[1]}."
    advice = (
        "Draw from run.rng alone, and keep nothing from one call to the next, such as a generator or an open file at "
        "the top of a module. Seed any other generator from run.seed, also Numba's."
    )
    return Failure("repeatable", job, f"{message} {advice}")


def _overrun(job: Job, seen: Observation) -> str | None:
    limit, is_scoring_late = job.time_limit, seen.late_plans > LATE_PLANS
    if limit and seen.seconds > seen.allowance.deadline and (limit >= SHORT_LIMIT or is_scoring_late):
        late = f", and scored {seen.late_plans:,} plans after it" * is_scoring_late
        return (
            f"It took {seen.seconds:.2g} s with a time limit of {limit:g} s{late}. Ask run.keep_going() before each "
            "plan or short batch, and stop when it says False. Put start-up work inside `with run.untimed():`."
        )
    if seen.allowance.is_overdrawn_by(seen.evaluations):
        return (
            f"It scored {seen.evaluations:,} plans with a limit of {job.max_evals:,} evaluations. Each plan that "
            "goes to run.offer or frp.evaluate is one, so charge for it first: run.keep_going(k) pays for k plans."
        )
    return None


def _false_score(plan: Plan | None, seen: Observation) -> str | None:
    if plan is None or seen.figures is None or np.all(list(map(same, seen.figures, (plan.ofv, plan.cost)))):
        return None
    return "Its plan says OFV {:.12g} and cost {:.12g}, but has {:.12g} and {:.12g}.".format(
        *seen.figures, plan.ofv, plan.cost
    )


def _beats_optimum(result: Result) -> str | None:
    if result.instance.n > ENUMERATE_UP_TO:
        return None
    return _sentence(contradiction(result, _optimum(result.instance)))


def _false_claim(result: Result, seen: Observation) -> str | None:
    if seen.claim is None and seen.bound is None:
        return None
    if seen.claim and (seen.claim == "optimal") != (result.plan is not None):
        return f"It claimed {seen.claim}, and gave {'a' if result.plan else 'no'} plan."
    claimed = replace(result, status=seen.claim or "unknown", bound=seen.bound)
    return _sentence(contradiction(claimed, _optimum(result.instance)))


@lru_cache(maxsize=1000)
def _optimum(instance: Instance) -> Optimum:
    is_small = instance.n <= ENUMERATE_UP_TO
    return solve_for_optimum(instance, find("brute-force" if is_small else "auto"), 60 if is_small else 0.2)


def _sentence(text: str | None) -> str | None:
    return text and text[0].upper() + text[1:]
