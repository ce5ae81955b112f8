import inspect

from frp.contract.parameters import about, parameters
from frp.problem.errors import InputError
from frp.report.text import one_line, table
from frp.running.lookup import plugins
from frp.running.lookup.catalogue import BUILT_IN, FUNCTION, Function


def solvers() -> None:
    for name in dict.fromkeys([*BUILT_IN, *plugins.registered()]):
        try:
            function, abilities = BUILT_IN.get(name) or (plugins.load_registered(name), FUNCTION)
            print(_described(name, function, is_exact=abilities.is_exact))
        except InputError as error:
            print(one_line(f"{name} (broken): {str(error).splitlines()[-1]}"))
        print()
    print("Set parameters after the name: --solver ga-ts,tabu_length=10,time_share=0.01")
    print("Use your own: --solver my_search.py:search, or --solver cmd:./my_solver")


def _described(name: str, function: Function, *, is_exact: bool) -> str:
    summary = (inspect.getdoc(function) or "").partition("\n")[0]
    head = one_line(f"{name} ({'exact' if is_exact else 'heuristic'}): {summary}")
    rows = [
        [key, "-" if p.default is p.empty else str(p.default), meaning.meaning if (meaning := about(p)) else ""]
        for key, p in parameters(function).items()
    ]
    lines = table(["parameter", "default", "meaning"], rows, left=3).splitlines() if rows else []
    return "\n    ".join([head, *lines])
