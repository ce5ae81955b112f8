"""Exact and heuristic solvers for the facility rearrangement problem, checked against each other."""

import importlib
import typing

if typing.TYPE_CHECKING:
    from frp.contract.errors import SolverError
    from frp.contract.result import Interrupted, Result
    from frp.contract.run import Run
    from frp.files.instance_file import read, write
    from frp.problem.errors import InputError
    from frp.problem.generator import generate
    from frp.problem.instance import Instance
    from frp.problem.plan import Plan, evaluate
    from frp.running.solve import solve
    from frp.solvers.genetic.algorithm import genetic_algorithm
    from frp.solvers.genetic.annealing import simulated_annealing
    from frp.solvers.genetic.tabu import tabu_search
else:
    _HOMES = {
        "InputError": "problem.errors",
        "Instance": "problem.instance",
        "Interrupted": "contract.result",
        "Plan": "problem.plan",
        "Result": "contract.result",
        "Run": "contract.run",
        "SolverError": "contract.errors",
        "evaluate": "problem.plan",
        "generate": "problem.generator",
        "genetic_algorithm": "solvers.genetic.algorithm",
        "read": "files.instance_file",
        "simulated_annealing": "solvers.genetic.annealing",
        "solve": "running.solve",
        "tabu_search": "solvers.genetic.tabu",
        "write": "files.instance_file",
    }

    def __getattr__(name: str) -> object:
        """Each name is imported when it is first used, so that `frp --help` needn't wait for NumPy."""
        if name not in _HOMES:
            raise AttributeError(f"module 'frp' has no attribute {name!r}")
        return globals().setdefault(name, getattr(importlib.import_module(f"frp.{_HOMES[name]}"), name))

    def __dir__() -> list[str]:
        return __all__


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
