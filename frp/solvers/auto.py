"""The default solver."""

from frp.contract.run import Run, ledger
from frp.problem.instance import Instance
from frp.problem.plan import Plan
from frp.solvers.branch_and_bound import turns
from frp.solvers.brute_force import brute_force
from frp.solvers.milp import prove

ENUMERATE_UP_TO = 6
"""So small an instance is solved before the compiled searches have loaded."""
MILP_UP_TO, MILP_AT_TURNS = 40, (1000, 3000, 10_000)
"""At each, the MILP gets as long as the run has taken so far. Its cuts close some searches that stall."""


def auto(instance: Instance, run: Run) -> Plan | None:
    """`fast` and the branch and bound in turns, and the MILP if they stall. Returns as soon as it has a proof."""
    if instance.n <= ENUMERATE_UP_TO:
        return brute_force(instance, run)
    may_use_milp = instance.n <= MILP_UP_TO and run.max_evals is None  # a MILP counts no evaluations
    plan = None
    for turn, plan in enumerate(turns(instance, run), 1):
        if may_use_milp and turn in MILP_AT_TURNS and ledger(run).claim is None:
            plan = prove(instance, run, "highs", seconds=run.seconds)
            if ledger(run).claim:
                break
    return plan
