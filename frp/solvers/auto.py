"""The default solver."""

from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.solvers.branch_and_bound import turns
from frp.solvers.brute_force import brute_force
from frp.solvers.exact import prove
from frp.solvers.run import Run

ENUMERATE_UP_TO = 6
"""So small an instance is solved before the compiled searches have loaded."""
MILP_UP_TO, TURNS_BEFORE_MILP = 40, 1000
"""A few seconds. A search that is still open has mostly met a subset sum, which suits the MILP's cuts better."""


def auto(instance: Instance, run: Run) -> Plan | None:
    """`fast` and the branch and bound in turns, and the MILP if they stall. Returns as soon as it has a proof."""
    if instance.n <= ENUMERATE_UP_TO:
        return brute_force(instance, run)
    plan = None
    for turn, plan in enumerate(turns(instance, run), 1):
        stalled = turn == TURNS_BEFORE_MILP and run._claimed_status is None
        if stalled and instance.n <= MILP_UP_TO and run.max_evals is None:  # a MILP counts no evaluations
            plan = prove(instance, run, "highs")
            break
    return plan
