"""What a faulty solver raises."""


class SolverError(RuntimeError):
    """A solver crashed, or returned something that is not a feasible plan."""


class Overrun(SolverError):
    """A solver was ended because it didn't stop at its limit."""
