"""GA/TS, as published."""

from typing import Annotated

from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.solvers.genetic import MutationRate, PopulationSize, TimeShare, genetic_algorithm
from frp.solvers.inner import EnumerateClosed, EnumerateOpen, compiled, load_kernels, slices
from frp.solvers.parameters import About
from frp.solvers.run import Run


def ga_ts(
    instance: Instance,
    run: Run,
    *,
    population_size: PopulationSize = 10,
    mutation_rate: MutationRate = 0.9,
    time_share: TimeShare = 0.001,
    tabu_length: Annotated[int, About("plans that the tabu list holds (T5)", most=100_000)] = 5,
    enumerate_closed: EnumerateClosed = 5,
    enumerate_open: EnumerateOpen = 3,
) -> Plan | None:
    """The paper's GA around its tabu search, step for step."""
    with run.untimed():
        load_kernels()
    from frp.solvers.kernels import tabu, walk

    def search(state: walk.Walk, part: Run) -> None:
        memory = tabu.new_memory(tabu_length)
        for steps, _, _ in slices(part, state):  # T8
            tabu.search(state, memory, steps)

    inner = compiled(search, enumerate_closed, enumerate_open)
    return genetic_algorithm(
        instance, run, inner, population_size=population_size, mutation_rate=mutation_rate, time_share=time_share
    )
