"""GA/SA: the paper's GA around simulated annealing."""

from typing import TYPE_CHECKING, Annotated

from frp.contract.parameters import About
from frp.contract.run import Run
from frp.problem.instance import Instance
from frp.problem.numbers import BoolArray, IntArray
from frp.solvers.genetic.inner import FEW_CLOSED, FEW_OPEN, EnumerateClosed, EnumerateOpen, search_y, slices
from frp.solvers.genetic.variant import ga_around

if TYPE_CHECKING:
    from frp.solvers.genetic.kernels.walk import Walk

_UNIT = "as a share of a facility's mean output"


def simulated_annealing(
    instance: Instance,
    is_open: BoolArray,
    run: Run,
    *,
    start_temperature: Annotated[
        float, About(f"first temperature, {_UNIT}", most=1e6, zero=False, tuned_in=(0.003, 1.0, "log"))
    ] = 0.1,
    end_temperature: Annotated[
        float, About(f"last temperature, {_UNIT}", most=1e6, zero=False, tuned_in=(3e-4, 0.1, "log"))
    ] = 0.01,
    enumerate_closed: EnumerateClosed = FEW_CLOSED,
    enumerate_open: EnumerateOpen = FEW_OPEN,
) -> IntArray:
    """The inner search of GA/SA. It cools geometrically over the run's limit."""

    def search(state: "Walk") -> None:
        from frp.solvers.genetic.kernels import annealing

        unit = float(instance.output.mean()) or 1.0
        for steps, *ends in slices(run, state):
            first, last = (max(unit * start_temperature ** (1 - t) * end_temperature**t, 1e-300) for t in ends)
            annealing.anneal(state, steps, first, last)

    return search_y(instance, is_open, run, search, enumerate_closed, enumerate_open)


ga_sa = ga_around(simulated_annealing, "The paper's GA around simulated annealing.")
