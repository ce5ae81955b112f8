"""The model as a file for any solver, in the problem's own units."""

import math
from pathlib import Path

import pulp

from milp.model import Model
from milp.problem import Problem, choices


def export(problem: Problem, path: Path, *, mps: bool, min_ofv: float | None = None) -> None:
    """Write the first stage or, given the OFV to keep, the second. MPS has no standard way to maximise."""
    model = Model(problem, choices(problem, math.inf), whole=False)
    for j, made in model.p.items():
        model.add(f"production_{j}", [*made, (-1, model.lp.add_variable(f"p_{j}", 0))], "=", 0)
    model.limit_cost(problem.budget)
    if min_ofv is not None:
        model.require_ofv(min_ofv * (1 - problem.tolerance))
        model.set_objective(model.cost)
    elif mps:
        model.set_objective([(-weight, variable) for weight, variable in model.ofv])
    else:
        model.lp.sense = pulp.LpMaximize
        model.set_objective(model.ofv)
    (model.lp.writeMPS if mps else model.lp.writeLP)(str(path))
