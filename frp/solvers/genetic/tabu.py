"""GA/TS, as published."""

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

TABU_LENGTH = 5


def ga_ts(
    instance: Instance,
    run: Run,
    *,
    population_size: PopulationSize = POPULATION,
    mutation_rate: MutationRate = MUTATION,
    time_share: TimeShare = 0.001,
    tabu_length: Annotated[int, About("plans that the tabu list holds (T5)", most=100_000)] = TABU_LENGTH,
    enumerate_closed: EnumerateClosed = FEW_CLOSED,
    enumerate_open: EnumerateOpen = FEW_OPEN,
) -> Plan | None:
    """The paper's GA around its tabu search, step for step."""
    inner = partial(
        tabu_search, tabu_length=tabu_length, enumerate_closed=enumerate_closed, enumerate_open=enumerate_open
    )
    return genetic_algorithm(
        instance, run, inner, population_size=population_size, mutation_rate=mutation_rate, time_share=time_share
    )


def tabu_search(
    instance: Instance,
    is_open: BoolArray,
    run: Run,
    *,
    tabu_length: int = TABU_LENGTH,
    enumerate_closed: int = FEW_CLOSED,
    enumerate_open: int = FEW_OPEN,
) -> IntArray:
    """The inner search of GA/TS, steps T0–T8."""

    def search(state: "Walk") -> None:
        from frp.solvers.genetic.kernels import tabu

        memory = tabu.new_memory(tabu_length)
        for steps, _, _ in slices(run, state):  # T8
            tabu.search(state, memory, steps)

    return search_y(instance, is_open, run, search, enumerate_closed, enumerate_open)
