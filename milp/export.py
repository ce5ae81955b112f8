"""The model as a file for any solver, in the problem's own units."""

from pathlib import Path

import pulp

from milp.model import Model
from milp.problem import Problem, choices


def export(problem: Problem, path: Path, *, mps: bool, min_ofv: float | None = None) -> None:
    """Write the first stage or, given the OFV to keep, the second. MPS has no standard way to maximise."""
    model = Model(problem, choices(problem, float("inf")), scaled=False)
    model.limit_cost(problem.budget)
    if min_ofv is not None:
        model.require_ofv(min_ofv * (1 - problem.tolerance))
        model.set_objective(model.cost(1))
    elif mps:
        model.set_objective(model.ofv(-1))
    else:
        model.lp.sense = pulp.LpMaximize
        model.set_objective(model.ofv(1))
    (model.lp.writeMPS if mps else model.lp.writeLP)(str(path))
