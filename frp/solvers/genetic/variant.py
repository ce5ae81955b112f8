"""A built-in solver that is the GA around one inner search."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Annotated, Any

from frp.contract.parameters import About
from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.solvers.genetic.algorithm import MUTATION, POPULATION, SHORTEST_SEARCH, TIME_SHARE, genetic_algorithm

TimeShare = Annotated[
    float,
    About("rty: the share of the limit that one inner search gets", most=1, zero=False, tuned_in=(3e-4, 0.1, "log")),
]


def ga_around(inner_search: Callable[..., Any], summary: str, time_share: float = TIME_SHARE) -> Callable[..., Any]:
    """Its parameters are the GA's, and then the keyword arguments of the inner search."""

    def solver(
        instance: Instance,
        run: Run,
        *,
        population_size: Annotated[
            int, About("individuals in a generation", least=2, most=100_000, tuned_in=(2, 40, "log"))
        ] = POPULATION,
        mutation_rate: Annotated[
            float, About("chance that a child is mutated (S4)", most=1, tuned_in=(0.1, 1.0))
        ] = MUTATION,
        time_share: TimeShare = time_share,
        **inner_parameters: Any,
    ) -> Plan | None:
        inner = partial(inner_search, **inner_parameters)
        return genetic_algorithm(
            instance, run, inner, population_size=population_size, mutation_rate=mutation_rate, time_share=time_share
        )

    *of_the_ga, _ = inspect.signature(solver).parameters.values()
    of_the_search = [p for p in inspect.signature(inner_search).parameters.values() if p.kind == p.KEYWORD_ONLY]
    solver.__signature__ = inspect.Signature([*of_the_ga, *of_the_search])  # type: ignore[attr-defined]
    solver.__doc__ = summary
    return solver


def too_small_a_share(parameters: Mapping[str, Any], seconds: float | None, evaluations: int | None) -> str | None:
    """A warning, where a `time_share` is set so low that the results say little about it."""
    if not isinstance(share := parameters.get("time_share"), float | int):
        return None
    if seconds and not evaluations and share * seconds < SHORTEST_SEARCH:
        return (
            f"time_share={share:g} would give each inner search {1000 * share * seconds:.2g} ms. The GA gives it "
            f"{1000 * SHORTEST_SEARCH:g} ms, or its own overhead would take most of the run. To test so small a share, "
            "raise the time limit, or use an evaluation limit."
        )
    if evaluations and round(share * evaluations) <= 1:
        return f"time_share={share:g} gives each inner search one evaluation, for its starting plan. Raise the limit."
    return None
