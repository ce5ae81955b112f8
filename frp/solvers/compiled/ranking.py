"""Which of two plans is the better, for every kernel."""

from frp.solvers.compiled.jit import inlined


@inlined
def improves(tolerance: float, ofv: float, cost: float, old_ofv: float, old_cost: float) -> bool:
    """More OFV, or the same for less (step T4)."""
    keep = 1 - tolerance
    return (ofv * keep > old_ofv) | ((ofv >= old_ofv * keep) & (cost < old_cost * keep))
