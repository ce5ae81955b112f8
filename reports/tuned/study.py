"""GA/TS against GA/SA, once each has had the same tuning. They meet on instances that neither tuning has seen."""

from pathlib import Path

import frp

HERE, SOLVERS, EFFORT = Path(__file__).parent, ("ga-ts", "ga-sa"), {"time_limit": 1, "jobs": 2}
CASES = {
    "family": ["paper", "tight", "regional"],
    "n": [20, 24, 28],
    "seed": [200, 201, 202, 203, 204],
    "budget_ratio": [0.9, 0.7, 0.5],
}

tunings = [frp.tune(solver, trials=60, seeds=1, out=HERE / solver, **EFFORT) for solver in SOLVERS]
solvers = [*(f"{tuning.solver},label=tuned {name}" for tuning, name in zip(tunings, SOLVERS, strict=True)), *SOLVERS]
study = frp.gap(CASES, solvers, seeds=1, out=HERE, name="GA/TS against GA/SA, both tuned", **EFFORT)
print(*tunings, study, sep="\n\n")
