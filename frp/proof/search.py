"""The search that writes a proof: the branch and bound, asked for a plan that a claim denies."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from frp.contract.run import Run, charge
from frp.problem.errors import InputError, SolverError, listed
from frp.problem.instance import Instance
from frp.problem.numbers import TOLERANCE, at_most
from frp.problem.plan import Plan, evaluate
from frp.proof import checker
from frp.proof.claims import Bounds, Claim, claims_of, steps_as_checked
from frp.solvers.compiled.sites import Sites, sites_of
from frp.solvers.loading import load_proofs

if TYPE_CHECKING:
    from frp.solvers.tree.kernels.search import Tree

CHECKERS_WORK = 10**8
"""Bytes of a claim's steps, times n. Beyond this and the root, a bound is weakened, so that it is quick to check."""


class NoProof(SolverError):
    """Why there is none. `better` is a plan that shows the claim to be false."""

    def __init__(self, why: str, better: Plan | None = None) -> None:
        super().__init__(why)
        self.better = better


def check_provable(instance: Instance) -> None:
    if instance.features:
        raise InputError(f"a proof is for the paper's model, and {instance.name} has {listed(instance.features)}.")


def write_proof(
    instance: Instance,
    plan: Plan | None,
    run: Run,
    write: Callable[[bytes], object],
    *,
    share: float | None = None,
    bounds: Bounds | None = None,
) -> Bounds | None:
    """That the plan is optimal or, with None, that no plan is feasible. Raises `NoProof`, perhaps halfway.

    With a `share`, the optimum is the cheapest plan that keeps it. With a solver's `bounds`, only those are proven, or
    weaker ones if they take too long. Returns them, unless the plan is proven optimal.
    """
    with run.untimed():
        load_proofs()
    from frp.proof.wording import header

    sites, size, tree = sites_of(instance), 0, None
    steps = steps_as_checked(sites)
    write(header(1 if share is None and bounds is None else 2, sites, steps))
    for claim in claims_of(instance, sites, steps, plan, share):
        if bounds:
            claim.weaken(bounds.output if claim.name == "output" else bounds.cost)
        if claim.is_plain:
            lines = iter([f"prices {'0 1' if claim.budget < 0 else '1 0'}{' 0' * 2 * instance.n}\ndone\n".encode()])
        else:
            tree = _new_tree(sites, claim, tree)
            lines = _search(instance, sites, claim, tree, run, may_weaken=bounds is not None)
        if bounds:  # the claim is only known at the end
            lines = iter(list(lines))
        write(f"claim {claim.name}{'' if claim.bound is None else f' {claim.bound!r}'}\n".encode())
        for part in lines:
            write(part)
            if (size := size + len(part)) > checker.LARGEST_PROOF - checker.LONGEST_LINE:
                raise NoProof("the proof would be larger than the checker takes")
        if claim.bound is not None:
            break
    write(b"end\n")
    return claim.bounds


def _new_tree(sites: Sites, claim: Claim, first: "Tree | None") -> "Tree":
    from frp.solvers.tree.kernels import search

    tree = search.new_tree(sites, claim.floor, claim.budget, for_proof=True)
    if first is None:
        return search.start_again(sites, tree, for_cost=True) if claim.name == "keep" else tree
    tree.path.root_multipliers[:] = first.path.root_multipliers
    return search.start_again(sites, tree, for_cost=at_most(sites.on_offer, claim.floor / (1 - TOLERANCE)))


def _search(
    instance: Instance, sites: Sites, claim: Claim, tree: "Tree", run: Run, *, may_weaken: bool
) -> Iterator[bytes]:
    """The steps. Each still holds if the claim is weakened later, as it is once half of the limits are used."""
    from frp.proof.wording import lines_of
    from frp.solvers.tree.kernels import search
    from frp.solvers.tree.kernels.journal import new_journal

    journal, counts, size, halfway = new_journal(instance.n), tree.path.counts, 0, (1 + run.progress) / 2
    while not search.is_exhausted(tree.path):
        if not run.keep_going(0):
            raise NoProof("the search for a proof was cut short")
        if may_weaken and (run.progress > halfway or (counts[search.DEPTH] and size * instance.n > CHECKERS_WORK)):
            most_output, least_cost = search.open_bounds(tree.path) * (1, -1)
            claim.weaken(float(most_output if claim.name == "output" else least_cost))
            tree.node.limits[:] = claim.floor, max(claim.budget, 0)
        work = int(min(search.slice_of(tree), run.evaluations_left, (run.max_evals or 10**9) // 50 + 1))
        charge(run, search.explore_and_note(sites, tree, work, journal))
        if counts[search.PHASE] == search.HAS_PLAN:
            if claim.is_refuted_by(found := evaluate(instance, tree.node.target)):
                figures = f"{found.assignment.tolist()} keeps {found.ofv:.12g} for a cost of {found.cost:.12g}"
                raise NoProof(f"a {'better ' * bool(claim.plan)}plan exists: {figures}", found)
            counts[search.PHASE] = search.BACKTRACKING
        if counts[search.DEPTH] >= checker.DEEPEST - 100:
            raise NoProof("the proof would be larger than the checker takes")
        yield (lines := lines_of(sites, journal))
        size += len(lines)
