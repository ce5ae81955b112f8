from frp.report.solvers import describe_solver
from frp.solvers.catalogue import BUILT_IN, EXACT


def solvers() -> None:
    """List the solvers and their parameters."""
    for name, function in BUILT_IN.items():
        print(describe_solver(name, function, is_exact=name in EXACT), end="\n\n")
    print("Set parameters after the name: --solver ga-ts,tabu_length=10,time_share=0.01")
    print("Use a function of your own: --solver my_search.py:search")
