"""GA/SA: the paper's GA around simulated annealing."""

from typing import Annotated

from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.solvers.genetic import MutationRate, PopulationSize, TimeShare, genetic_algorithm
from frp.solvers.inner import EnumerateClosed, EnumerateOpen, compiled, load_kernels, slices
from frp.solvers.parameters import About
from frp.solvers.run import Run

_UNIT = "as a share of a facility's mean output"


def ga_sa(
    instance: Instance,
    run: Run,
    *,
    population_size: PopulationSize = 10,
    mutation_rate: MutationRate = 0.9,
    time_share: TimeShare = 0.01,
    start_temperature: Annotated[float, About(f"first temperature, {_UNIT}", most=1e6, zero=False)] = 0.1,
    end_temperature: Annotated[float, About(f"last temperature, {_UNIT}", most=1e6, zero=False)] = 0.002,
    enumerate_closed: EnumerateClosed = 5,
    enumerate_open: EnumerateOpen = 3,
) -> Plan | None:
    """The paper's GA around simulated annealing."""
    with run.untimed():
        load_kernels()
    from frp.solvers.kernels import annealing, walk

    unit = float(instance.output.mean()) or 1.0

    def temperature(progress: float) -> float:
        return max(float(unit * start_temperature ** (1 - progress) * end_temperature**progress), 1e-300)

    def search(state: walk.Walk, part: Run) -> None:
        for steps, begin, end in slices(part, state):
            annealing.anneal(state, steps, temperature(begin), temperature(end))

    inner = compiled(search, enumerate_closed, enumerate_open)
    return genetic_algorithm(
        instance, run, inner, population_size=population_size, mutation_rate=mutation_rate, time_share=time_share
    )
