"""Exact and heuristic solvers for the facility rearrangement problem, checked against each other."""

import importlib
import typing

if typing.TYPE_CHECKING:
    from frp._public import *
else:

    def __getattr__(name: str) -> object:
        """The names are imported when one is first used, so that `frp --help` needn't wait for NumPy."""
        if name not in __all__:
            raise AttributeError(f"module 'frp' has no attribute {name!r}")
        return globals().setdefault(name, getattr(importlib.import_module("frp._public"), name))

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
    "cheapest",
    "check",
    "evaluate",
    "frontier",
    "gap",
    "generate",
    "genetic_algorithm",
    "prove",
    "read",
    "reading",
    "runners_up",
    "simulated_annealing",
    "solve",
    "suite",
    "tabu_search",
    "tune",
    "why",
    "write",
]
