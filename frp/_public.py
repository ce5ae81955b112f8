"""Where the names of `frp.__all__` come from."""

from frp.api.cheapest import cheapest
from frp.api.check import check
from frp.api.frontier import frontier
from frp.api.gap import gap
from frp.api.prove import prove
from frp.api.runners_up import runners_up
from frp.api.tune import tune
from frp.api.why import why
from frp.bench.cases import suite
from frp.contract.referee import evaluate
from frp.contract.result import Interrupted, Result
from frp.contract.run import Run
from frp.files.instance_file import read, reading, write
from frp.problem.errors import InputError, SolverError
from frp.problem.generator import generate
from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.running.solve import solve
from frp.solvers.genetic.algorithm import genetic_algorithm
from frp.solvers.genetic.annealing import simulated_annealing
from frp.solvers.genetic.tabu import tabu_search


def _in_a_notebook(result: Result) -> str:
    from frp.report.planning.plan_page import in_a_notebook

    return in_a_notebook(result)


Result._repr_html_ = _in_a_notebook  # type: ignore[attr-defined]  # set here, since `Result` lies beneath the reports
