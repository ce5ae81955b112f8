import json
import os
import re
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Exit, Option

from frp.cli import options
from frp.cli.answers import Caller, causes
from frp.cli.proving import prove
from frp.contract.result import Interrupted, Result
from frp.contract.run import start_of
from frp.files import instance_file
from frp.files.disk import write_bytes, write_text
from frp.files.plan_file import check_plan_file
from frp.files.sheets.file import write_sheets
from frp.files.sheets.plan_table import SHEETS
from frp.planning.cheapest import Goal, cheapest_keeping
from frp.planning.why import Reason, closed_first, reason
from frp.problem.errors import InputError, located, shown
from frp.problem.instance import Instance
from frp.problem.plan import Plan, stranded
from frp.report.plan import describe_result, sheets_of
from frp.report.progress import progress_bar
from frp.report.text import one_line, safe_lines
from frp.running.catalogue import default_seconds
from frp.running.scoring import accepted, result_of

ENDINGS = (*instance_file.ENDINGS, ".html")
REASONS_SECONDS, SHORTEST_REASON = 30.0, 0.2
KEEP_OUTPUT = "In place of a budget: the cheapest plan that keeps this share of today's output, such as 95%."
PROOF = "Write a proof that the plan is optimal, or that none fits. `frp check --proof` checks it."


class _Answer(NamedTuple):
    result: Result
    status: int
    goal: Goal | None = None
    proof: Path | None = None
    why_no_proof: str = ""

    def to_dict(self) -> dict[str, Any]:
        goal = {"keep_output": self.goal.share} if self.goal else {}
        proof = {"proof": None if self.why_no_proof else str(self.proof)} if self.proof else {}
        return self.result.to_dict() | goal | proof


@options.reads_instances
def solve(
    reading: options.Reading,
    file: options.File,
    solver: Annotated[str, Option(metavar="S", help=options.SOLVER_HELP)] = "auto",
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    keep_output: Annotated[str | None, Option(metavar="SHARE", help=KEEP_OUTPUT)] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="With no limit given: 60 for an exact solver, 2 for a heuristic.")
    ] = None,
    max_evals: options.MaxEvals = None,
    seed: options.Seed = 0,
    start: Annotated[Path | None, Option(metavar="PLAN", help="Search on from this saved plan.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the plan: .xlsx, .csv, .json or .html.")
    ] = None,
    plot: options.Plot = None,
    proof: Annotated[Path | None, Option(metavar="FILE", help=PROOF)] = None,
    as_json: options.Json = False,
    force: options.Force = False,
) -> None:
    """Ctrl-C gives the best so far."""
    options.check_output(output, ENDINGS, file, None if force else SHEETS)
    options.check_output(plot, options.PICTURES, file)
    options.check_output(proof, None, file)
    if proof and os.path.realpath(proof) in map(os.path.realpath, filter(None, (output, plot))):
        raise InputError(f"{proof}: the proof needs a file of its own. Choose another name.")
    caller, budgets = Caller(solver, seed, time_limit, max_evals), options.budgets(budget, budget_ratio)
    if keep_output is None:
        instance = instance_file.read(file, **reading | budgets)
        answer = _within_the_budget(instance, caller, _start(instance, start, reading) if start else None)
        answer = _with_proof(answer._replace(proof=proof), caller, proof) if proof else answer
    elif proof or start:
        raise InputError(f"--{'proof' if proof else 'start'} is for one budget, so leave out --keep-output.")
    elif budgets:
        raise InputError("--keep-output finds the budget, so leave out --budget and --budget-ratio.")
    else:
        answer = _keeping(_share(keep_output), instance_file.read(file, budget=0, **reading), caller)
    result = answer.result
    if answer.status == options.INTERRUPTED:
        print("Interrupted. This is the best so far.", file=sys.stderr)
    if as_json:
        print(json.dumps(answer.to_dict()), flush=True)
    if not as_json or result.status == "infeasible":
        why_not = causes(result, time_limit) if not answer.goal or len(stranded(result.instance)) else ""
        print(describe_result(result, answer.goal, why_not), file=sys.stderr if as_json else sys.stdout, flush=True)
    if answer.why_no_proof:
        print(one_line(f"{proof} is not written, since {answer.why_no_proof}."), file=sys.stderr)
    elif proof:
        print(one_line(f"The proof is in {proof}. `frp check --proof` checks it in exact arithmetic."), file=sys.stderr)
    _save(answer, caller, output, plot)
    raise Exit(answer.status)


def _start(instance: Instance, path: Path, reading: options.Reading) -> Plan:
    plan, broken = check_plan_file(instance, path, reading.get("encoding"))
    with located(path):
        if plan is None:
            raise InputError(f"start: the plan breaks a rule. {broken[0]}")
        return start_of(instance, plan)


def _within_the_budget(instance: Instance, caller: Caller, start: Plan | None) -> _Answer:
    try:
        trial, seen = caller.attempt(instance, caller.time_limit, start)
    except Interrupted as stop:
        return _Answer(stop.result, options.INTERRUPTED)
    if seen.mishap and seen.mishap.kind == "hung" and seen.best is not None:
        print(safe_lines(f"{seen.mishap}\nThis is the best plan that it had offered."), file=sys.stderr)
        return _Answer(result_of(trial, seen), 1)
    return _Answer(result := accepted(trial, seen), 0 if result.plan else 1)


def _with_proof(answer: _Answer, caller: Caller, path: Path) -> _Answer:
    if answer.status == options.INTERRUPTED or (answer.status and answer.result.plan):
        return answer._replace(why_no_proof="the solver was stopped")
    try:
        result, why_not, is_refuted = prove(answer.result, caller, path)
    except KeyboardInterrupt:
        return answer._replace(status=options.INTERRUPTED, why_no_proof="the search for a proof was interrupted")
    return answer._replace(result=result, status=answer.status or int(is_refuted), why_no_proof=why_not)


def _share(text: str) -> float:
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(%?)", text.strip().replace(",", "."), re.ASCII)
    if not found or (share := float(f"{found[1]}e{-2 if found[2] else 0}")) > 1:
        raise InputError(
            f"--keep-output: expected a share of today's output, such as 95% or 0.95, found {shown(text)}."
        )
    return share


def _keeping(share: float, instance: Instance, caller: Caller) -> _Answer:
    goal: Goal | None = None
    options.limits(caller.time_limit, caller.max_evals)
    try:
        for better in cheapest_keeping(instance, share, caller.solve, caller.seconds(default_seconds(caller.solver))):
            goal = better
    except KeyboardInterrupt:
        if goal is None:
            raise
        return _Answer(goal.result, options.INTERRUPTED, goal)
    assert goal
    return _Answer(goal.result, 0 if goal.result.plan else 1, goal)


def _reasons(answer: _Answer, caller: Caller) -> list[Reason]:
    """As many as there is time for, those of the closed facilities first."""
    assert answer.result.plan
    facilities, reasons = closed_first(answer.result.plan), list[Reason]()
    deadline = time.perf_counter() + min(caller.time_limit or REASONS_SECONDS, REASONS_SECONDS) * (answer.status == 0)
    with suppress(KeyboardInterrupt), progress_bar(len(facilities), transient=True) as show:
        for done, i in enumerate(facilities):
            if (left := deadline - time.perf_counter()) <= 0:
                break
            show(done, None)
            seconds = max(2 * left / (len(facilities) - done + 1), SHORTEST_REASON)
            reasons.append(reason(answer.result, i, partial(caller.solve, seconds=seconds)))
    return reasons


def _save(answer: _Answer, caller: Caller, output: Path | None, plot: Path | None) -> None:
    """A proof that no plan fits gets JSON that says so, for the checker."""
    result, has_proof = answer.result, answer.proof and not answer.why_no_proof
    if output and output.suffix.lower() == ".json" and (result.plan or has_proof):
        write_text(output, json.dumps(answer.to_dict()) + "\n")
        output = None
    if result.plan is None:
        for path in filter(None, (output, plot)):
            print(f"There is no plan, so {path} is not written.", file=sys.stderr)
        return
    if output and output.suffix.lower() == ".html":
        from frp.report.plan_page import plan_page

        write_text(output, plan_page(result, answer.goal, _reasons(answer, caller)))
    elif output:
        write_sheets(output, sheets_of(result, answer.goal))
    if plot:
        from frp.report.plan_picture import plan_picture

        write_bytes(
            plot, plan_picture(result.plan, is_optimal=result.status == "optimal", kind=plot.suffix.lower()[1:])
        )
