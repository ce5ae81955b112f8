"""From a solver as users write it, such as `ga-ts,tabu_length=10` or `my.py:search`, to a function to call."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from frp.contract import parameters
from frp.problem.errors import InputError, located, shown, unknown
from frp.problem.instance import MAX_FACILITIES, Instance
from frp.running import plugins, program
from frp.solvers import milp
from frp.solvers.auto import auto
from frp.solvers.brute_force import brute_force
from frp.solvers.fast.solver import fast
from frp.solvers.genetic.annealing import ga_sa
from frp.solvers.genetic.inner_ga import ga_ga
from frp.solvers.genetic.local_search import ga_hls
from frp.solvers.genetic.random_search import ga_random
from frp.solvers.genetic.tabu import ga_ts
from frp.solvers.sequential import sequential
from frp.solvers.tree.solver import branch_and_bound

Function = Callable[..., Any]

EXACT: dict[str, Function] = {
    "auto": auto,
    "branch-and-bound": branch_and_bound,
    "cbc": milp.cbc,
    "highs": milp.highs,
    "brute-force": brute_force,
}
HEURISTICS: dict[str, Function] = {
    "fast": fast,
    "ga-ts": ga_ts,
    "ga-sa": ga_sa,
    "sequential": sequential,
    "ga-random": ga_random,
    "ga-ga": ga_ga,
    "ga-hls": ga_hls,
}
BUILT_IN = EXACT | HEURISTICS
MOST_FACILITIES = {"brute-force": 10, "cbc": 500, "highs": 500}
"""Beyond these, memory and time would be spent on no useful answer."""

EXACT_SECONDS, HEURISTIC_SECONDS = 60.0, 2.0
"""The time limits when no limit of either kind is given."""


@dataclass(frozen=True)
class Solver:
    name: str
    label: str
    """The name and the parameters."""
    function: Function
    parameters: dict[str, Any]

    @property
    def is_exact(self) -> bool:
        """Only the proofs of our own exact solvers reach a user."""
        return any(self.function is function for function in EXACT.values())

    def check_size(self, instance: Instance) -> None:
        most = next((n for name, n in MOST_FACILITIES.items() if self.function is BUILT_IN[name]), MAX_FACILITIES)
        if instance.n > most:
            raise InputError(
                f"{self.name} takes up to {most} facilities, and {instance.name} has {instance.n:,}. Use auto."
            )

    def time_limit(self, time_limit: float | None, max_evals: int | None) -> float | None:
        if time_limit is None and max_evals is None:
            return EXACT_SECONDS if self.is_exact else HEURISTIC_SECONDS
        return time_limit


def find(solver: str | Function, more: Mapping[str, Any] | None = None) -> Solver:
    """The solver, with its parameters checked. Those in `more` replace those in the text."""
    if isinstance(solver, str):
        comma = r",(?=\s*\w+=)" if solver.startswith("cmd:") else r",(?![^\[]*\])"  # not in a command, or in a list
        name, *pairs = (part.strip() for part in re.split(comma, solver))
        function = function_named(name)
    elif callable(solver):
        name, pairs, function = getattr(solver, "__name__", type(solver).__name__), [], solver
    else:
        raise InputError(f"solver: expected a name or a function, found {shown(solver)}.")
    with located(f"solver {name}"):
        values = parameters.checked(function, parameters.parse(pairs) | dict(more or {}))
    return Solver(name, ",".join([name, *(f"{key}={value}" for key, value in values.items())]), function, values)


def function_named(name: str) -> Function:
    if name in BUILT_IN:
        return BUILT_IN[name]
    if name.startswith("cmd:"):
        return program.load(name.removeprefix("cmd:"))
    if ":" in name or name.endswith(".py"):
        return plugins.load(name)
    if name in (registered := plugins.registered()):
        return plugins.load_registered(name)
    raise unknown("solver", name, [*BUILT_IN, *registered, "FILE.py:FUNCTION", "MODULE:FUNCTION", "cmd:PROGRAM"])
