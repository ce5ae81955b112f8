"""`frp.cheapest`: the cheapest plan that keeps a share of today's output."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from frp.api.arguments import seconds_or
from frp.api.solving import Solving
from frp.contract.result import Interrupted, Result
from frp.planning.cheapest import KeepingResult
from frp.problem.instance import Instance, checked_instance
from frp.problem.numbers import at_most, number
from frp.problem.plan import evaluate
from frp.running.lookup.catalogue import default_seconds


def cheapest(
    instance: Instance,
    keep_output: float,
    *,
    solver: str | Callable[..., Any] = "auto",
    time_limit: float | None = None,
    max_evals: int | None = None,
    seed: int = 0,
) -> Result:
    """The cheapest plan that keeps this share of today's output, from 0 to 1, as `frp solve --keep-output` finds it.

    The instance's budget plays no part, and the result's is its plan's cost. `optimal` means that no cheaper plan
    keeps the share, and `infeasible` that no plan does. Ctrl-C raises `Interrupted`, once there is a plan.
    """
    checked_instance(instance)
    share = number(keep_output, "keep_output (a share, from 0 to 1)", most=1)
    solving = Solving(solver, seed, time_limit, max_evals)
    seconds = seconds_or(default_seconds(solver), time_limit, max_evals)
    answers: list[Result] = []
    try:
        for answer in solving.keeping(instance, share, seconds):
            answers.append(answer)
    except KeyboardInterrupt as stop:  # one from a solver holds the answer to another question
        found = as_an_answer(stop.result, instance, share) if isinstance(stop, Interrupted) else None
        answers += [found] if found and not answers else []
        raise (Interrupted(answers[-1]) if answers else KeyboardInterrupt()) from None
    return answers[-1]


def as_an_answer(so_far: Result, instance: Instance, keep_output: float) -> Result | None:
    """A plan of one of the search's solves, if it keeps the share."""
    if so_far.plan is None or not at_most(keep_output * float(instance.output.sum()), so_far.plan.ofv):
        return None
    plan = evaluate(instance.with_budget(so_far.plan.cost), so_far.plan)
    found = replace(so_far, instance=plan.instance, plan=plan, status="feasible", bound=None, cost_bound=None)
    return KeepingResult(**vars(found), keep_output=keep_output, unlimited=so_far)
