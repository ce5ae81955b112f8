"""The best multipliers of a node, by column generation. Subgradient steps come near them, but seldom near enough.

The *master* is the linear program over the sets of sources that the node's relaxations have chosen so far. Its duals
are the next multipliers to try. They are held in a box around the best ones, or they would swing wildly.
"""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called
from frp.solvers.compiled.sites import Sites
from frp.solvers.tree.kernels.descent import LOWEST, SUM, SUM_OF_SQUARES, TOTAL_WEIGHT, Descent, begin, copy
from frp.solvers.tree.kernels.node import ALL, BUDGET, FEWEST, FLOOR, FREE, FULL, MOST, OTHERS, Node, inward, least_made
from frp.solvers.tree.kernels.relaxation import COST_WEIGHT, Relaxation
from frp.solvers.tree.kernels.simplex import (
    COLUMNS,
    CURSOR,
    ROWS,
    Program,
    add_column,
    add_entry,
    add_row,
    excess,
    new_program,
    optimise,
    slack,
)

MOST_ROWS, MOST_COLUMNS, MOST_ENTRIES = 170, 10_000, 150_000
NONE = -1
PROHIBITIVE = 1e3
BOX, IS_BOXED = range(2)
MADE, MARK = range(2)
FIRST_BOX, WIDENING = 0.3, 1.3
"""The box's half-width as a share of the surplus, and how it grows after a step that it has cut short."""
NEAR_ENOUGH = 0.15
"""The share of the surplus that better multipliers might still save, at which the node is split instead."""


class Master(NamedTuple):
    program: Program
    row_of: IntArray
    """[i]: the row that says that i is in one chosen set. A facility whose target is fixed has NONE."""
    facility_of: IntArray
    range_row: IntArray
    """[g]: the rows of a group's FEWEST and MOST, or NONE."""
    owner: IntArray
    made: FloatArray
    """[c]: the open facility of a column, and what its sources add."""
    last: FloatArray
    """[j]: what its last column MADE, and a MARK of that one's sources, so that it is not added twice."""
    state: FloatArray


def new_master(node: Node) -> Master:
    n, groups = len(node.size), len(node.open_range)
    rows = min(n + 1 + 2 * groups, MOST_ROWS)
    return Master(
        program=new_program(rows, MOST_COLUMNS, MOST_ENTRIES),
        row_of=np.zeros(n, np.int64),
        facility_of=np.zeros(rows, np.int64),
        range_row=np.zeros((groups, 2), np.int64),
        owner=np.empty(MOST_COLUMNS, np.int64),
        made=np.empty(MOST_COLUMNS),
        last=np.zeros((n, 2)),
        state=np.zeros(2),
    )


@called
def set_up(node: Node, descent: Descent, master: Master) -> None:
    """Row 0 is the limit that is not the stage's objective. A node that is too large gets no rows."""
    program, needed = master.program, 1 + 2 * len(node.open_range)
    program.counts[ROWS] = program.counts[COLUMNS] = program.counts[CURSOR] = 0
    for j in range(len(node.size)):
        needed += node.target[j] == FREE or node.target[j] == j
    if needed > len(program.basis):
        return
    limit = node.limits[BUDGET] if descent.moving == COST_WEIGHT else -node.limits[FLOOR]
    _add_limit(program, limit / descent.scale)
    for g in range(len(node.open_range)):
        for end in (FEWEST, MOST):
            count = node.open_range[g, end]
            if g == OTHERS or (end == FEWEST and count == 0):
                master.range_row[g, end] = NONE
            else:  # "at least" is written as "at most" with both sides negated
                master.range_row[g, end] = _add_limit(program, float(-inward(end) * count))
    for j in range(len(node.size)):
        master.row_of[j], master.last[j, MADE] = NONE, -1
        if node.target[j] == FREE or node.target[j] == j:
            r = master.row_of[j] = add_row(program, 1.0)
            master.facility_of[r] = j
            program.profit[slack(r)] = program.profit[excess(r)] = -PROHIBITIVE
    master.state[BOX] = master.state[IS_BOXED] = 0


@called
def _add_limit(program: Program, limit: float) -> int:
    """A row whose sum is at most this."""
    r = add_row(program, limit)
    program.profit[excess(r)] = -PROHIBITIVE
    return r


@called
def add_columns(sites: Sites, node: Node, relaxed: Relaxation, descent: Descent, master: Master) -> None:
    """Each facility's choice in the last relaxation."""
    program, sacks = master.program, relaxed.sacks
    for j in range(len(node.size) if program.counts[ROWS] else 0):
        c, picks = program.counts[COLUMNS], sacks.picks[j, : sacks.picked[j]]
        if not node.size[j] or c == MOST_COLUMNS or program.start[c] + len(picks) + 6 > MOST_ENTRIES:
            continue
        mark = 0.0
        for i in picks:
            mark += np.sqrt(i + 1.5)
        if master.last[j, MADE] == sacks.made[j] and master.last[j, MARK] == mark:
            continue
        master.last[j, MADE], master.last[j, MARK] = sacks.made[j], mark
        master.owner[c], master.made[c] = j, sacks.made[j]
        made = node.base[j] + sacks.made[j]
        # One that is said to be full is charged for any shortfall, in output and in cost, as in the relaxation.
        short = least_made(sites, node, j) - made if node.fullness[j] == FULL else 0.0
        ofv, cost = made - short, sites.fixed_cost[j] + sites.unit_cost[j] * (made + short)
        profit, use = (ofv, cost) if descent.moving == COST_WEIGHT else (-cost, -ofv)
        add_column(program, profit / descent.unit)
        add_entry(program, master.row_of[j], 1.0)
        for i in picks:
            add_entry(program, master.row_of[i], 1.0)
        add_entry(program, 0, use / descent.scale)
        for g in (np.int64(ALL), np.int64(node.group[j])):
            for end in (FEWEST, MOST):
                if master.range_row[g, end] != NONE:
                    add_entry(program, master.range_row[g, end], float(-inward(end)))


@called
def propose(node: Node, relaxed: Relaxation, descent: Descent, master: Master, surplus: float) -> bool:
    """Set the next multipliers, given the surplus of the last. False once no others would be much better."""
    program, state = master.program, master.state
    is_lower = surplus < descent.state[LOWEST]
    if is_lower:
        descent.state[LOWEST] = surplus
        copy(relaxed.multipliers, descent.best)
    lowest = descent.state[LOWEST]
    if state[BOX] == 0:
        state[BOX] = FIRST_BOX * lowest + 1e-7 * descent.unit
    elif is_lower and state[IS_BOXED]:
        state[BOX] *= WIDENING
    for j in range(len(node.size)):
        if node.target[j] == FREE:  # the profits of a row's own two columns bound its dual
            program.profit[slack(master.row_of[j])] = (descent.best[j] - state[BOX]) / descent.unit
            program.profit[excess(master.row_of[j])] = -(descent.best[j] + state[BOX]) / descent.unit
    is_stuck = optimise(program) == 0
    value = -node.limits[FLOOR] if descent.moving == COST_WEIGHT else node.limits[BUDGET]
    is_boxed = False
    for r in range(program.counts[ROWS]):
        c = program.basis[r]
        value += program.profit[c] * program.amount[r] * descent.unit
        is_of_a_row = c < 2 * program.counts[ROWS]
        is_boxed |= is_of_a_row and program.profit[c] != 0 and program.amount[r] > 1e-4
    state[IS_BOXED] = is_boxed
    if not is_boxed and (lowest - value <= NEAR_ENOUGH * lowest or (is_stuck and not is_lower)):
        return False
    if is_stuck and not is_lower:
        state[BOX] *= 4
    for j in range(len(node.size)):
        if node.target[j] == FREE:
            relaxed.multipliers[j] = program.dual[master.row_of[j]] * descent.unit
    relaxed.multipliers[descent.moving] = max(program.dual[0], 0.0) * descent.unit / descent.scale
    return bool(abs(relaxed.multipliers.sum()) < 1e150)


@called
def report(node: Node, descent: Descent, master: Master) -> None:
    """The master's solution takes the place of the subgradient steps' average, to choose the branch by."""
    program = master.program
    if master.state[IS_BOXED]:
        return
    begin(node, descent)
    descent.state[TOTAL_WEIGHT] = 1
    for r in range(program.counts[ROWS]):
        c, amount = program.basis[r], program.amount[r]
        if c >= 2 * program.counts[ROWS]:  # a set of sources, and not a row's slack or excess
            j = master.owner[c]
            descent.made[j, SUM] += amount * master.made[c]
            descent.made[j, SUM_OF_SQUARES] += amount * master.made[c] ** 2
            for row in program.row[program.start[c] : program.start[c + 1]]:
                if row == 0:  # the facilities' entries come before this one
                    break
                descent.chosen[j, master.facility_of[row]] += amount
