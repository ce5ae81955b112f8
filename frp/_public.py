"""Where the names of `frp.__all__` come from."""

from frp.api.frontier import frontier
from frp.api.gap import gap
from frp.api.tune import tune
from frp.bench.cases import suite
from frp.contract.errors import SolverError
from frp.contract.referee import evaluate
from frp.contract.result import Interrupted, Result
from frp.contract.run import Run
from frp.files.instance_file import read, write
from frp.problem.errors import InputError
from frp.problem.generator import generate
from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.running.solve import solve
from frp.solvers.genetic.algorithm import genetic_algorithm
from frp.solvers.genetic.annealing import simulated_annealing
from frp.solvers.genetic.tabu import tabu_search
