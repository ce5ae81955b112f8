"""GA/TS, as published."""

from functools import partial
from typing import Annotated

from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, IntArray
from frp.problem.plan import Plan
from frp.solvers.genetic import MutationRate, PopulationSize, TimeShare, genetic_algorithm
from frp.solvers.inner import EnumerateClosed, EnumerateOpen, load_kernels, search_y, slices
from frp.solvers.parameters import About
from frp.solvers.run import Run


def ga_ts(
    instance: Instance,
    run: Run,
    *,
    population_size: PopulationSize = 4,
    mutation_rate: MutationRate = 1.0,
    time_share: TimeShare = 0.001,
    tabu_length: Annotated[int, About("plans that the tabu list holds (T5)", most=100_000)] = 5,
    enumerate_closed: EnumerateClosed = 5,
    enumerate_open: EnumerateOpen = 3,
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
    tabu_length: int = 5,
    enumerate_closed: int = 5,
    enumerate_open: int = 3,
) -> IntArray:
    """The inner search of GA/TS, steps T0–T8."""
    with run.untimed():
        load_kernels()
    from frp.solvers.kernels import tabu, walk

    def search(state: walk.Walk) -> None:
        memory = tabu.new_memory(tabu_length)
        for steps, _, _ in slices(run, state):  # T8
            tabu.search(state, memory, steps)

    return search_y(instance, is_open, run, search, enumerate_closed, enumerate_open)
