"""HiGHS, run on a thread so that Ctrl-C and the deadline can reach it."""

import math
import queue
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import highspy

from milp.backend import Answer, Values

EXACT = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
}
SUB_MIPS = ("mip_heuristic_run_rins", "mip_heuristic_run_rens", "mip_heuristic_run_root_reduced_cost")
SUB_MIPS_FROM = 4000
"""With fewer variables than this, these heuristics take more time than they save."""


def solve(model: Path, deadline: float, found: Callable[[Values], None], *, presolve: bool) -> Answer:
    if not (highs := loaded(model, {"presolve": "on" if presolve else "off"})):
        return Answer(False)
    for option in SUB_MIPS:
        highs.setOptionValue(option, highs.getNumCol() >= SUB_MIPS_FROM)
    return search(highs, deadline, found)


def loaded(model: Path, options: Mapping[str, object]) -> Any:
    """None if HiGHS can't read it."""
    highs = highspy.Highs()
    for option, value in {**EXACT, **options}.items():
        highs.setOptionValue(option, value)
    return None if highs.readModel(str(model)) == highspy.HighsStatus.kError else highs


def search(highs: Any, deadline: float, found: Callable[[Values], None]) -> Answer:
    highs.setOptionValue("time_limit", max(deadline - time.perf_counter(), 0.01))
    names = highs.getLp().col_names_
    _run(highs, lambda values: found(dict(zip(names, values, strict=True))))
    status, info = highs.getModelStatus(), highs.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        found(dict(zip(names, highs.getSolution().col_value, strict=True)))
    if status == highspy.HighsModelStatus.kOptimal:
        return Answer(True, min(info.mip_dual_bound, info.objective_function_value))
    if status == highspy.HighsModelStatus.kInfeasible:
        return Answer(time.perf_counter() < deadline, math.inf if time.perf_counter() < deadline else -math.inf)
    limits = (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kSolutionLimit)
    return Answer(False, info.mip_dual_bound if status in limits and math.isfinite(info.mip_dual_bound) else -math.inf)


def _run(highs: Any, found: Callable[[list[float]], None]) -> None:
    solutions: queue.SimpleQueue[list[float] | None] = queue.SimpleQueue()
    cancelled = threading.Event()
    highs.cbMipImprovingSolution.subscribe(lambda event: solutions.put(event.data_out.mip_solution.tolist()))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(cancelled.is_set()))

    def work() -> None:
        try:
            highs.run()
        finally:
            solutions.put(None)

    thread = threading.Thread(target=work)
    thread.start()
    try:
        while True:
            with suppress(queue.Empty):
                if (values := solutions.get(timeout=0.05)) is None:
                    return
                found(values)
    finally:
        cancelled.set()
        thread.join()
        highs.clearCallbacks()


def run_here(lp: Any) -> None:
    """An LP, in the caller's thread. If a user's own model has set up HiGHS's threads there, it must take those."""
    if lp.run() == highspy.HighsStatus.kError:
        lp.setOptionValue("threads", 0)
        lp.run()
