from frp.problem.errors import InputError
from frp.report.solvers import describe_solver
from frp.report.text import one_line
from frp.running import plugins
from frp.running.catalogue import BUILT_IN, FUNCTION


def solvers() -> None:
    for name in dict.fromkeys([*BUILT_IN, *plugins.registered()]):
        try:
            function, abilities = BUILT_IN.get(name) or (plugins.load_registered(name), FUNCTION)
            print(describe_solver(name, function, is_exact=abilities.is_exact))
        except InputError as error:
            print(one_line(f"{name} (broken): {str(error).splitlines()[-1]}"))
        print()
    print("Set parameters after the name: --solver ga-ts,tabu_length=10,time_share=0.01")
    print("Use your own: --solver my_search.py:search, or --solver cmd:./my_solver")
