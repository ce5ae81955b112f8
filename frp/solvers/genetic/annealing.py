"""GA/SA: the paper's GA around simulated annealing."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

from frp.contract.parameters import About
from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, IntArray
from frp.problem.plan import Plan
from frp.solvers.genetic.algorithm import (
    MUTATION,
    POPULATION,
    MutationRate,
    PopulationSize,
    TimeShare,
    genetic_algorithm,
)
from frp.solvers.genetic.inner import FEW_CLOSED, FEW_OPEN, EnumerateClosed, EnumerateOpen, search_y, slices

if TYPE_CHECKING:
    from frp.solvers.genetic.kernels.walk import Walk

HOT, COLD = 0.1, 0.01
_UNIT = "as a share of a facility's mean output"


def ga_sa(
    instance: Instance,
    run: Run,
    *,
    population_size: PopulationSize = POPULATION,
    mutation_rate: MutationRate = MUTATION,
    time_share: TimeShare = 0.01,
    start_temperature: Annotated[float, About(f"first temperature, {_UNIT}", most=1e6, zero=False)] = HOT,
    end_temperature: Annotated[float, About(f"last temperature, {_UNIT}", most=1e6, zero=False)] = COLD,
    enumerate_closed: EnumerateClosed = FEW_CLOSED,
    enumerate_open: EnumerateOpen = FEW_OPEN,
) -> Plan | None:
    """The paper's GA around simulated annealing."""
    inner = partial(
        simulated_annealing,
        start_temperature=start_temperature,
        end_temperature=end_temperature,
        enumerate_closed=enumerate_closed,
        enumerate_open=enumerate_open,
    )
    return genetic_algorithm(
        instance, run, inner, population_size=population_size, mutation_rate=mutation_rate, time_share=time_share
    )


def simulated_annealing(
    instance: Instance,
    is_open: BoolArray,
    run: Run,
    *,
    start_temperature: float = HOT,
    end_temperature: float = COLD,
    enumerate_closed: int = FEW_CLOSED,
    enumerate_open: int = FEW_OPEN,
) -> IntArray:
    """The inner search of GA/SA. It cools geometrically over the run's limit."""

    def search(state: "Walk") -> None:
        from frp.solvers.genetic.kernels import annealing

        unit = float(instance.output.mean()) or 1.0
        for steps, *ends in slices(run, state):
            first, last = (max(unit * start_temperature ** (1 - t) * end_temperature**t, 1e-300) for t in ends)
            annealing.anneal(state, steps, first, last)

    return search_y(instance, is_open, run, search, enumerate_closed, enumerate_open)
