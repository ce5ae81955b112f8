"""Depth-first search for plans within the limits. It can stop after any relaxation, and go on later."""

from typing import NamedTuple

import numpy as np

from frp.problem.numbers import FloatArray, IntArray
from frp.solvers.compiled.jit import called, kernel
from frp.solvers.compiled.sites import SMALL, Sites
from frp.solvers.tree.kernels.branching import YES, choose, follow
from frp.solvers.tree.kernels.descent import STRIDE, Descent, begin, copy, new_descent, step
from frp.solvers.tree.kernels.journal import (
    DONE,
    Journal,
    fix_and_note,
    is_full,
    note,
    note_prices,
    note_split,
)
from frp.solvers.tree.kernels.master import Master, add_columns, new_master, propose, report, set_up
from frp.solvers.tree.kernels.node import (
    ALL,
    BUDGET,
    FEWEST,
    FLOOR,
    IS_FOR_PROOF,
    MOST,
    OTHERS,
    REMOVED,
    UNDECIDED,
    Node,
    deduce,
    is_undecided,
    root,
    undo,
)
from frp.solvers.tree.kernels.patterns import BITS
from frp.solvers.tree.kernels.relaxation import (
    COST_WEIGHT,
    OFV_WEIGHT,
    Relaxation,
    keep_open,
    new_relaxation,
    relax,
    rule_out,
)
from frp.solvers.tree.kernels.simplex import PIVOTS, ROWS

DEPTH, PHASE, STEPS_LEFT, IS_WARM, TESTS_AMOUNTS = range(5)
ENTERING, DESCENDING, GENERATING, FIXING, LISTING, BRANCHING, BACKTRACKING, RETURNING = range(8)
HAS_PLAN, HAS_X, HAS_PRICES = range(8, 11)
"""What a node does next. In the last three phases it waits for Python: to score a plan, or for amounts and patterns."""
SAVED_REMOVED, IS_LAST = range(4, 6)
"""A row of the path: its branch, the length of the trail before it, and whether the other answer has been searched."""
WARM_STARTS = 256
STEPS, PATIENCE = 14, 2
TOP_STEPS, TOP_PATIENCE = 35, 10
"""At the root, and while the number of open facilities is unsettled."""
LARGE_ROOT_STEPS, LARGE_TOP_STEPS, SHORTEST_STRIDE = 1200, 200, 0.01
"""A large search may never end, and then the bound that it reports is the one from the root."""
ROUNDS = 50
"""Of column generation, after the steps."""
PIVOTS_A_STEP = 8
"""So many take about as long as one relaxation."""


class Path(NamedTuple):
    counts: IntArray
    rows: IntArray
    bounds: FloatArray
    """[depth]: the most OFV, and the least cost as its negative, of that node's plans within the limits."""
    warm_starts: FloatArray
    """[depth, modulo their number]: that node's multipliers."""
    root_multipliers: FloatArray
    surplus: FloatArray
    """Of the last relaxation."""


class Tree(NamedTuple):
    node: Node
    relaxed: Relaxation
    descent: Descent
    master: Master
    path: Path


def new_tree(sites: Sites, floor: float, budget: float, x: IntArray | None = None, *, for_proof: bool = False) -> Tree:
    n, node = len(sites.capacity), root(sites, floor, budget, x)
    node.counts[IS_FOR_PROOF] = for_proof
    relaxed = new_relaxation(node)
    descent = new_descent(sites, relaxed, node.limits, for_cost=False)
    deepest = len(node.trail)  # each branch adds to the trail
    path = Path(
        counts=np.array([0, ENTERING, 0, 0, 0], np.int64),
        rows=np.empty((deepest, 6), np.int64),
        bounds=np.empty((deepest, 2)),
        warm_starts=np.empty((WARM_STARTS, n + 2)),
        root_multipliers=relaxed.multipliers.copy(),
        surplus=np.zeros(1),
    )
    path.bounds[0] = np.inf
    return Tree(node, relaxed, descent, new_master(node), path)


def is_exhausted(path: Path) -> bool:
    return bool(path.counts[DEPTH] < 0)


def open_bounds(path: Path) -> FloatArray:
    """Of the highest node with work left, which bounds all the rest."""
    depth = path.counts[DEPTH]
    with_a_branch_left = np.flatnonzero(path.rows[:depth, IS_LAST] == 0)
    return np.array(path.bounds[with_a_branch_left[0] if len(with_a_branch_left) else depth])


def simplex_work(tree: Tree) -> int:
    """Of the last `explore`, in relaxations."""
    return int(tree.master.program.counts[PIVOTS]) // PIVOTS_A_STEP


def slice_of(tree: Tree) -> int:
    """A few milliseconds of steps, or more if n is large. They get quicker as choices are removed."""
    n = len(tree.node.size)
    work_a_step = max((n + 5) ** 2 - int(tree.node.counts[REMOVED]), n)
    return max(600_000 // work_a_step, 1) * max(n // 100, 1)


def start_again(sites: Sites, tree: Tree, *, for_cost: bool) -> Tree:
    """From the root as it was made, with the multipliers that it had found, or with new ones that cost leads."""
    path = tree.path
    if for_cost:
        tree = tree._replace(descent=new_descent(sites, tree.relaxed, tree.node.limits, for_cost=True))
        path.root_multipliers[:] = tree.relaxed.multipliers
    path.counts[[DEPTH, PHASE, IS_WARM]] = 0, RETURNING, not for_cost
    path.rows[0, SAVED_REMOVED], path.bounds[0] = 0, np.inf
    path.warm_starts[0] = path.root_multipliers
    return tree


@kernel
def explore(sites: Sites, tree: Tree, steps: int) -> int:
    """Go on for the work of `steps` relaxations, or until a node waits or none is left. Returns how many were made."""
    return _explore(sites, tree, steps, None)


@kernel
def explore_and_note(sites: Sites, tree: Tree, steps: int, journal: Journal) -> int:
    """The same for a proof. It also stops when the journal is full."""
    return _explore(sites, tree, steps, journal)


@called
def _explore(sites: Sites, tree: Tree, steps: int, journal: Journal | None) -> int:
    """With no journal, it is compiled without all that only a proof needs."""
    node, relaxed, descent, master, path = tree.node, tree.relaxed, tree.descent, tree.master, tree.path
    counts = path.counts
    done = master.program.counts[PIVOTS] = 0
    while counts[DEPTH] >= 0 and counts[PHASE] < HAS_PLAN:  # the later phases are Python's
        if journal is not None and is_full(journal):
            break
        phase = counts[PHASE]
        if phase == BRANCHING:
            choose(sites, node, descent, path.rows[counts[DEPTH]])
            if journal is not None:
                path.rows[counts[DEPTH], YES] = True  # a proof has that answer first
                note_split(journal, path.rows[counts[DEPTH]])
            copy(descent.best, relaxed.multipliers)  # as they were before any was raised to 0
            _descend(node, relaxed.multipliers, path)
        elif phase == BACKTRACKING:
            if journal is not None:
                note(journal, DONE)
            _backtrack(node, relaxed.multipliers, path)
        elif phase == RETURNING:
            _return(node, relaxed.multipliers, path)
        elif done + master.program.counts[PIVOTS] // PIVOTS_A_STEP >= steps:
            break
        elif phase == ENTERING:
            counts[PHASE] = _deduced(sites, node)
            if journal is not None and counts[PHASE] == DESCENDING:
                counts[PHASE] = _by_each_limit_alone(sites, node, relaxed, descent, journal)
            counts[STEPS_LEFT], _ = _steps_and_patience(node, counts)
            if counts[PHASE] != DESCENDING:  # a node that deduction settles counts as one relaxation
                done += 1
            begin(node, descent)
            set_up(node, descent, master)
        else:
            done += 1
            surplus = path.surplus[0] = relax(sites, node, relaxed)
            if surplus < 0:
                if journal is not None:
                    note_prices(journal, node, relaxed, -surplus)
                counts[PHASE] = BACKTRACKING
            elif phase == LISTING:
                counts[PHASE] = HAS_X if _suits_patterns(node) else HAS_PRICES
            elif phase == FIXING:
                if journal is not None:
                    fix_and_note(journal, sites, node, relaxed, surplus)
                else:
                    rule_out(sites, node, relaxed, surplus)
                    keep_open(node, relaxed, surplus)
                counts[PHASE] = _deduced(sites, node)
                if counts[PHASE] == DESCENDING:
                    counts[PHASE] = _after_fixing(node, relaxed.multipliers, counts)
            else:
                _note_bounds(node, relaxed.multipliers, path.bounds[counts[DEPTH]], surplus)
                if not _tighten(sites, node, relaxed, descent, master, counts, surplus):
                    counts[PHASE] = FIXING
                    copy(descent.best, relaxed.multipliers)
                    if not counts[DEPTH]:
                        copy(descent.best, path.root_multipliers)
    return done


@called
def _tighten(
    sites: Sites, node: Node, relaxed: Relaxation, descent: Descent, master: Master, counts: IntArray, surplus: float
) -> bool:
    """Choose the next multipliers to try: by subgradient steps, and then by the master. False when it is done."""
    if counts[PHASE] == GENERATING or counts[STEPS_LEFT] <= STEPS:
        add_columns(sites, node, relaxed, descent, master)
    counts[STEPS_LEFT] -= 1
    if counts[PHASE] == GENERATING:
        if counts[STEPS_LEFT] and propose(node, relaxed, descent, master, surplus):
            return True
        report(node, descent, master)
        return False
    _, patience = _steps_and_patience(node, counts)
    step(node, relaxed, descent, surplus, patience)
    if counts[STEPS_LEFT] and descent.state[STRIDE] >= SHORTEST_STRIDE:
        return True
    counts[PHASE], counts[STEPS_LEFT] = GENERATING, ROUNDS
    return bool(master.program.counts[ROWS])


@called
def _note_bounds(node: Node, multipliers: FloatArray, bounds: FloatArray, surplus: float) -> None:
    if multipliers[OFV_WEIGHT] > 0:
        bounds[FLOOR] = min(bounds[FLOOR], surplus / multipliers[OFV_WEIGHT] + node.limits[FLOOR])
    if multipliers[COST_WEIGHT] > 0:
        bounds[BUDGET] = min(bounds[BUDGET], surplus / multipliers[COST_WEIGHT] - node.limits[BUDGET])


@called
def _deduced(sites: Sites, node: Node) -> int:
    """DESCENDING, unless deduction settles the node."""
    if not deduce(sites, node):
        return BACKTRACKING
    return DESCENDING if node.counts[UNDECIDED] else HAS_PLAN


@called
def _by_each_limit_alone(sites: Sites, node: Node, relaxed: Relaxation, descent: Descent, journal: Journal) -> int:
    """A proof may not count as `deduce` does, so it tries two plain sets of multipliers. Returns the next phase."""
    multipliers = relaxed.multipliers
    copy(multipliers, descent.best)
    for ofv_weight in (1.0, 0.0):
        multipliers[OFV_WEIGHT], multipliers[COST_WEIGHT] = ofv_weight, 1 - ofv_weight
        for i in range(len(node.size)):
            multipliers[i] = ofv_weight * node.best_gain[i]
        surplus = relax(sites, node, relaxed)
        if surplus < 0:
            note_prices(journal, node, relaxed, -surplus)
            return BACKTRACKING
        fix_and_note(journal, sites, node, relaxed, surplus)
        phase = _deduced(sites, node)
        if phase != DESCENDING:
            return phase
    copy(descent.best, multipliers)
    return DESCENDING


@called
def _steps_and_patience(node: Node, counts: IntArray) -> tuple[int, int]:
    """How many subgradient steps the node gets, and after how many without a new low they shorten."""
    is_new_root = counts[DEPTH] == 0 and not counts[IS_WARM]
    is_top = is_new_root or node.open_range[ALL, FEWEST] < node.open_range[ALL, MOST]
    if is_top and len(node.size) > SMALL:
        return LARGE_ROOT_STEPS if is_new_root else LARGE_TOP_STEPS, 2 * TOP_PATIENCE
    return (TOP_STEPS, TOP_PATIENCE) if is_top or node.counts[UNDECIDED] > SMALL else (STEPS, PATIENCE)


@called
def _descend(node: Node, multipliers: FloatArray, path: Path) -> None:
    """Along the branch that has just been chosen."""
    depth = path.counts[DEPTH]
    path.rows[depth, SAVED_REMOVED], path.rows[depth, IS_LAST] = node.counts[REMOVED], False
    copy(multipliers, path.warm_starts[depth % WARM_STARTS])
    _follow(node, path)


@called
def _backtrack(node: Node, multipliers: FloatArray, path: Path) -> None:
    """To the nearest node above that has an answer left, and on along that one."""
    depth = path.counts[DEPTH] - 1
    while depth >= 0 and path.rows[depth, IS_LAST]:
        depth -= 1
    path.counts[DEPTH] = depth
    if depth >= 0:
        _return(node, multipliers, path)
        path.rows[depth, YES], path.rows[depth, IS_LAST] = 1 - path.rows[depth, YES], True
        _follow(node, path)


@called
def _return(node: Node, multipliers: FloatArray, path: Path) -> None:
    """To the node at the path's depth, as it was before it was split."""
    undo(node, path.rows[path.counts[DEPTH], SAVED_REMOVED])
    copy(path.warm_starts[path.counts[DEPTH] % WARM_STARTS], multipliers)
    path.counts[PHASE] = ENTERING


@called
def _follow(node: Node, path: Path) -> None:
    depth = path.counts[DEPTH]
    follow(node, path.rows[depth])
    copy(path.bounds[depth], path.bounds[depth + 1])
    path.counts[DEPTH], path.counts[PHASE] = depth + 1, ENTERING


@called
def _after_fixing(node: Node, multipliers: FloatArray, counts: IntArray) -> int:
    """Amounts and patterns need prices ≥ 0."""
    if node.counts[IS_FOR_PROOF] or not (counts[TESTS_AMOUNTS] or _suits_patterns(node)):
        return BRANCHING
    for i in range(len(node.size)):
        multipliers[i] = max(multipliers[i], 0.0)
    return LISTING


@called
def _suits_patterns(node: Node) -> bool:
    """Once x is fixed, but for which twins open, and few enough sources are left."""
    for j in range(len(node.size)):
        g = node.group[j]
        if is_undecided(node, j) and (g == OTHERS or node.open_range[g, FEWEST] < node.open_range[g, MOST]):
            return False
    return bool(node.counts[UNDECIDED] <= BITS)
