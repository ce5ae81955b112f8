"""From a solver as users write it, such as `ga-ts,tabu_length=10` or `my.py:search`, to a function to call."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from frp.contract import parameters
from frp.problem.errors import InputError, listed, located, shown, text, unknown
from frp.problem.instance import MAX_FACILITIES, Instance
from frp.proof.certify import certified
from frp.running.lookup import plugins
from frp.running.programs import program
from frp.solvers import milp
from frp.solvers.auto import auto
from frp.solvers.branch_and_bound import branch_and_bound
from frp.solvers.brute_force import brute_force
from frp.solvers.fast import fast
from frp.solvers.genetic.annealing import ga_sa
from frp.solvers.genetic.inner_ga import ga_ga
from frp.solvers.genetic.local_search import ga_hls
from frp.solvers.genetic.random_search import ga_random
from frp.solvers.genetic.tabu import ga_ts
from frp.solvers.sequential import sequential

Function = Callable[..., Any]

EXACT_SECONDS, HEURISTIC_SECONDS = 60.0, 2.0
"""The time limits when no limit of either kind is given."""


@dataclass(frozen=True)
class Abilities:
    """What a solver can do. A user's function has the defaults."""

    is_exact: bool = False
    """Its proofs are believed, and reach the user."""
    counts_evaluations: bool = True
    most_facilities: int = MAX_FACILITIES
    """With more, memory and time would be spent on no useful answer."""
    stops_itself_up_to: int = MAX_FACILITIES
    """With more facilities it has long steps that nothing interrupts, so it runs in a child, ended at the limit."""
    takes_rules: bool = True
    """A user's solver is handed them too. If it ignores them, its plan is refused."""
    most_with_features: int = 0
    """Facilities, in the fuller model. A user's function lists the features that it takes, as its `features`."""
    most_with_amounts: int = 0
    """Likewise, with `make_less`."""
    is_ours: bool = False
    """It charges for all that it searches, and keeps nothing from one run to the next."""
    grace: float = 0.05
    """Seconds past the time limit to hand over a plan. A program has to start up, and a MILP solver to wind down."""


FUNCTION, PROGRAM = Abilities(), Abilities(grace=0.5)
HEURISTIC = Abilities(is_ours=True)
EARLIER = replace(HEURISTIC, takes_rules=False)
EXACT = replace(HEURISTIC, is_exact=True, grace=2.0)
ENUMERATION = replace(EXACT, counts_evaluations=False, most_facilities=10, most_with_features=10, most_with_amounts=8)
MILP = replace(EXACT, counts_evaluations=False, most_facilities=500, stops_itself_up_to=40)
MILP = replace(MILP, most_with_features=200, most_with_amounts=200)

BUILT_IN: dict[str, tuple[Function, Abilities]] = {
    "auto": (auto, EXACT),
    "branch-and-bound": (branch_and_bound, EXACT),
    "cbc": (milp.cbc, MILP),
    "highs": (milp.highs, MILP),
    "brute-force": (brute_force, ENUMERATION),
    "fast": (fast, HEURISTIC),
    "ga-ts": (ga_ts, HEURISTIC),
    "ga-sa": (ga_sa, HEURISTIC),
    "sequential": (sequential, EARLIER),
    "ga-random": (ga_random, EARLIER),
    "ga-ga": (ga_ga, EARLIER),
    "ga-hls": (ga_hls, EARLIER),
}
CERTIFIER = f"{certified.__module__}:{certified.__name__}"
"""The exact solver of `frp gap --certify`. It is not listed."""


@dataclass(frozen=True)
class Solver:
    name: str
    label: str
    """The one that it was given, or else the name and the parameters."""
    function: Function
    parameters: dict[str, Any]

    @property
    def abilities(self) -> Abilities:
        """Those of the function's entry, under whatever name it was found."""
        entries = (*BUILT_IN.values(), (certified, EXACT))
        ours = (abilities for function, abilities in entries if function is self.function)
        return next(ours, _of_a_users_solver(self.name))

    def taking(self, instance: Instance) -> "Solver":
        """The solver to run on it, or a refusal. In the fuller model, `auto` is the MILP on HiGHS."""
        if instance.features and self.function is auto:
            return replace(self, function=milp.highs).taking(instance)
        abilities = self.abilities
        if instance.features and abilities.most_with_features:
            self._check_size(
                instance, abilities.most_with_amounts if instance.make_less else abilities.most_with_features
            )
        elif lacking := [name for name in instance.features if name not in getattr(self.function, "features", ())]:
            advice = "Use auto, highs or cbc."
            advice += " If it does take them, list them in its attribute `features`." * (abilities == FUNCTION)
            raise InputError(f"{self.name} doesn't take {listed(lacking)}, which {instance.name} has. {advice}")
        if instance.n > (most := abilities.most_facilities):
            raise InputError(
                f"{self.name} takes up to {most} facilities, and {instance.name} has {instance.n:,}. Use auto."
            )
        if instance.has_rules and not abilities.takes_rules:
            raise InputError(
                f"{self.name} takes no rules, and {instance.name} has some. Use auto, fast, ga-ts or ga-sa."
            )
        return self

    def _check_size(self, instance: Instance, most: int) -> None:
        if instance.n > most:
            raise InputError(
                f"with {listed(instance.features)}, {self.name} takes up to {most} facilities, "
                f"and {instance.name} has {instance.n:,}."
            )


def default_seconds(solver: str | Function) -> float:
    name = solver.partition(",")[0].strip() if isinstance(solver, str) else ""
    return EXACT_SECONDS if name in BUILT_IN and BUILT_IN[name][1].is_exact else HEURISTIC_SECONDS


def grace_of(name: str) -> float:
    return (BUILT_IN[name][1] if name in BUILT_IN else _of_a_users_solver(name)).grace


def _of_a_users_solver(name: str) -> Abilities:
    return PROGRAM if name.startswith("cmd:") else FUNCTION


def is_built_in(solver: str) -> bool:
    return solver.partition(",")[0].strip() in BUILT_IN


def identified(solver: str | Function) -> tuple[str, Function, list[str]]:
    """Its name, its function, and the parameters in its text."""
    if isinstance(solver, str):
        comma = r",(?=\s*\w+=)" if solver.startswith("cmd:") else r",(?![^\[]*\])"  # not in a command, or in a list
        name, *pairs = (part.strip() for part in re.split(comma, solver))
        return name, function_named(name), pairs
    if not callable(solver):
        raise InputError(f"solver: expected a name or a function, found {shown(solver)}.")
    return getattr(solver, "__name__", type(solver).__name__), solver, []


def label_of(name: str, values: Mapping[str, Any]) -> str:
    return ",".join([name, *(f"{key}={value}" for key, value in values.items())])


def find(solver: str | Function, more: Mapping[str, Any] | None = None) -> Solver:
    """The solver, with its parameters checked. Those in `more` replace those in the text."""
    name, function, pairs = identified(solver)
    with located(f"solver {name}"):
        if inspect.isclass(function) and inspect.getattr_static(function, "__new__") is object.__new__:
            raise InputError(
                f"{function.__name__} is a class, but a solver is a function of (instance, run). Pass a function that "
                "makes an object of it and returns its plan, or an object that has __call__(self, instance, run)."
            )
        given = parameters.parse(pairs) | dict(more or {})
        label = _taken_label(function, given)
        values = parameters.checked(function, given)
    return Solver(name, label or label_of(name, values), function, values)


def _taken_label(function: Function, given: dict[str, Any]) -> str | None:
    """A solver's own parameter of that name is no label. One that takes any parameter is handed the label too."""
    declared = parameters.parameters(function)
    if "label" in declared or "label" not in given:
        return None
    takes_any = any(parameter.kind == parameter.VAR_KEYWORD for parameter in declared.values())
    return text(str(given["label"] if takes_any else given.pop("label")), "label")


def function_named(name: str) -> Function:
    if name in BUILT_IN:
        return BUILT_IN[name][0]
    if name.startswith("cmd:"):
        return program.load(name.removeprefix("cmd:"))
    if ":" in name or name.endswith(".py"):
        return plugins.load(name)
    if name in (registered := plugins.registered()):
        return plugins.load_registered(name)
    raise unknown("solver", name, [*BUILT_IN, *registered, "FILE.py:FUNCTION", "MODULE:FUNCTION", "cmd:PROGRAM"])
