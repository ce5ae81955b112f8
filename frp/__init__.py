"""Exact and heuristic solvers for the facility rearrangement problem, checked against each other."""

from frp.problem.errors import InputError
from frp.problem.generator import generate
from frp.problem.instance import Instance
from frp.problem.instance_file import read, write
from frp.problem.plan import Plan, evaluate
from frp.solvers.door import solve
from frp.solvers.result import Interrupted, Result, SolverError
from frp.solvers.run import Run

__all__ = [
    "InputError",
    "Instance",
    "Interrupted",
    "Plan",
    "Result",
    "Run",
    "SolverError",
    "evaluate",
    "generate",
    "read",
    "solve",
    "write",
]
