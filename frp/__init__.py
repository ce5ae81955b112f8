"""Exact and heuristic solvers for the facility rearrangement problem, checked against each other."""

from frp.problem.errors import InputError
from frp.problem.generator import generate
from frp.problem.instance import Instance
from frp.problem.instance_file import read, write
from frp.problem.plan import Plan, evaluate
from frp.solvers.annealing import simulated_annealing
from frp.solvers.door import solve
from frp.solvers.genetic import genetic_algorithm
from frp.solvers.result import Interrupted, Result, SolverError
from frp.solvers.run import Run
from frp.solvers.tabu import tabu_search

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
    "genetic_algorithm",
    "read",
    "simulated_annealing",
    "solve",
    "tabu_search",
    "write",
]
