"""The search that writes a proof: the branch and bound, asked for a better plan than the given one."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from frp.contract.run import Run, charge
from frp.problem.errors import InputError, SolverError, listed
from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, FloatArray, at_most
from frp.problem.plan import Plan, evaluate
from frp.proof import checker
from frp.solvers.compiled.sites import Sites, sites_of
from frp.solvers.loading import load_searches
from frp.solvers.tree.steps import Step, steps_of

if TYPE_CHECKING:
    from frp.solvers.tree.kernels.search import Tree

Write = Callable[[bytes], object]


class NoProof(SolverError):
    """Why there is none. `better` is a plan that shows the claim to be false."""

    def __init__(self, why: str, better: Plan | None = None) -> None:
        super().__init__(why)
        self.better = better


class _Claim(NamedTuple):
    name: str
    floor: float
    budget: float


def check_provable(instance: Instance) -> None:
    if instance.features:
        raise InputError(f"a proof is for the paper's model, and {instance.name} has {listed(instance.features)}.")


def write_proof(instance: Instance, plan: Plan | None, run: Run, write: Write) -> None:
    """That the plan is optimal or, with None, that no plan is feasible. Raises `NoProof`, perhaps halfway."""
    with run.untimed():
        load_searches()
    from frp.proof.wording import header, lines_of
    from frp.solvers.tree.kernels import search

    sites, size, tree = sites_of(instance), 0, None
    steps = _steps(sites)
    write(header(sites, steps))
    for claim in _claims(instance, sites, plan, *steps):
        write(f"claim {claim.name}\n".encode())
        if claim.budget < 0 or claim.floor == math.inf:  # nothing costs less than 0, or there is no output at all
            write(f"prices {'0 1' if claim.budget < 0 else '1 0'}{' 0' * 2 * instance.n}\ndone\n".encode())
            continue
        tree = _new_tree(sites, claim, tree)
        while not search.is_exhausted(tree.path):
            if not run.keep_going(0):
                raise NoProof("the search for a proof was cut short")
            charge(run, search.explore(sites, *tree, int(min(search.slice_of(tree), run.evaluations_left))))
            if tree.path.counts[search.PHASE] == search.HAS_PLAN:
                _pass_over(evaluate(instance, tree.node.target), plan)
                tree.path.counts[search.PHASE] = search.BACKTRACKING
            lines = lines_of(sites, tree.journal)
            write(lines)
            size += len(lines)
            is_too_deep = tree.path.counts[search.DEPTH] >= checker.DEEPEST - 100
            if is_too_deep or size > checker.LARGEST_PROOF - checker.LONGEST_LINE:
                raise NoProof("the proof would be larger than the checker takes")
    write(b"end\n")


def _steps(sites: Sites) -> tuple[Step, Step]:
    """With the errors as the checker reckons them. It may also read digits in a file that a float doesn't hold."""
    outputs = np.column_stack([sites.gain, np.minimum(sites.capacity, sites.gain.sum(axis=1))])
    costs = np.column_stack([sites.unit_cost[:, None] * outputs, sites.fixed_cost])

    def as_checked(size: float, terms: FloatArray) -> Step:
        error = abs(terms - np.rint(terms / size) * size).max() + 2e-15 * terms.max() if size else 0.0
        return Step(size, 2 * len(terms) * float(error))

    output, cost = (float(f"{step.size:.12g}") for step in steps_of(sites))
    return as_checked(output, outputs), as_checked(cost, costs)


def _claims(instance: Instance, sites: Sites, plan: Plan | None, output: Step, cost: Step) -> list[_Claim]:
    budget = cost.down_from(instance.budget / (1 - TOLERANCE))
    if plan is None:
        return [_Claim("budget", 0.0, budget)]
    more = output.up_from(plan.ofv / (1 - TOLERANCE)) or _least_output(sites)
    as_much, less = output.up_from(plan.ofv * (1 - TOLERANCE)), cost.down_from(plan.cost * (1 - TOLERANCE))
    return [_Claim("output", more, budget), _Claim("cost", as_much, less if plan.cost else -1.0)]


def _least_output(sites: Sites) -> float:
    return float(sites.gain[sites.gain > 0].min(initial=math.inf))


def _new_tree(sites: Sites, claim: _Claim, first: "Tree | None") -> "Tree":
    from frp.solvers.tree.kernels import search

    tree = search.new_tree(sites, claim.floor, claim.budget, for_proof=True)
    if first is None:
        return tree
    tree.path.root_multipliers[:] = first.path.root_multipliers
    return search.start_again(sites, tree, for_cost=at_most(sites.on_offer, claim.floor / (1 - TOLERANCE)))


def _pass_over(found: Plan, plan: Plan | None) -> None:
    """The search allows for rounding, so it may come to a plan that is not quite better."""
    if found.feasible and found.better_than(plan):
        figures = f"keeps {found.ofv:.12g} for a cost of {found.cost:.12g}"
        raise NoProof(f"a {'better ' * bool(plan)}plan exists: {found.assignment.tolist()} {figures}", found)
