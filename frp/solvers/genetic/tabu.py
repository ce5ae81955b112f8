"""GA/TS, as published."""

from typing import TYPE_CHECKING, Annotated

from frp.contract.parameters import About
from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, IntArray
from frp.solvers.genetic.inner import FEW_CLOSED, FEW_OPEN, EnumerateClosed, EnumerateOpen, search_y, slices
from frp.solvers.genetic.variant import ga_around

if TYPE_CHECKING:
    from frp.solvers.genetic.kernels.walk import Walk


def tabu_search(
    instance: Instance,
    is_open: BoolArray,
    run: Run,
    *,
    tabu_length: Annotated[
        int, About("plans that the tabu list holds (T5)", most=100_000, tuned_in=(1, 50, "log"))
    ] = 5,
    enumerate_closed: EnumerateClosed = FEW_CLOSED,
    enumerate_open: EnumerateOpen = FEW_OPEN,
) -> IntArray:
    """The inner search of GA/TS, steps T0–T8."""

    def search(state: "Walk") -> None:
        from frp.solvers.genetic.kernels import tabu

        memory = tabu.new_memory(tabu_length)
        for steps, _, _ in slices(run, state):  # T8
            tabu.search(state, memory, steps)

    return search_y(instance, is_open, run, search, enumerate_closed, enumerate_open)


ga_ts = ga_around(tabu_search, "The paper's GA around its tabu search, step for step.", time_share=0.001)
