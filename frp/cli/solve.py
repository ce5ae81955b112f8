import json
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Exit, Option

from frp.api.cheapest import cheapest
from frp.api.prove import gap_left, is_cut_short, prove
from frp.api.runners_up import quick_runners_up
from frp.api.runners_up import runners_up as next_best
from frp.api.solving import Solving, causes
from frp.api.why import reasons_in_time
from frp.cli import options
from frp.contract.result import Interrupted, Result
from frp.contract.run import start_of
from frp.files import instance_file
from frp.files.plan_file import check_plan_file
from frp.files.raw.disk import write_bytes, write_text
from frp.files.sheets.file import write_sheets
from frp.files.sheets.plan_table import SHEETS
from frp.planning.alternative import Alternative
from frp.problem.errors import InputError, located
from frp.problem.instance import Instance
from frp.problem.numbers import whole_number
from frp.problem.plan import Plan
from frp.proof.search import NoProof, check_provable
from frp.report.planning import alternatives
from frp.report.planning.plan import describe_result, is_settled, sheets_of
from frp.report.text import one_line, safe_lines
from frp.running.first_run import in_a_hurry
from frp.running.scoring import accepted, result_of

ENDINGS = (*instance_file.ENDINGS, ".html")
RUNNERS_UP = "Show so many of the next best sets of closures. [default: 2 where they are found quickly, and 0 in JSON]"
PROOF = "Write a proof that the plan is optimal, or how near it is, or that none fits. `frp check --proof` checks it."


class _Answer(NamedTuple):
    result: Result
    status: int
    proof: Path | None = None
    why_no_proof: str = ""
    others: Sequence[Result] = ()
    """The runners-up."""
    are_asked_for: bool = False

    def to_dict(self) -> dict[str, Any]:
        proof = {"proof": None if self.why_no_proof else str(self.proof)} if self.proof else {}
        others = [alternatives.record(Alternative(self.result, other, False)) for other in self.others]
        return self.result.to_dict() | proof | ({"runners_up": others} if self.are_asked_for else {})


@options.reads_instances
@in_a_hurry()
def solve(
    reading: options.Reading,
    file: options.File,
    solver: Annotated[str, Option(metavar="S", help=options.SOLVER_HELP)] = "auto",
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    keep_output: options.KeepOutput = None,
    runners_up: Annotated[int | None, Option(metavar="N", help=RUNNERS_UP)] = None,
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
    solving, budgets = Solving(solver, seed, time_limit, max_evals), options.budgets(budget, budget_ratio)
    if keep_output is not None and start:
        raise InputError("--start is for one budget, so leave out --keep-output.")
    count = None if runners_up is None else whole_number(runners_up, "--runners-up")
    share = options.share_to_keep(keep_output, budgets)
    instance = instance_file.read(file, **reading | (budgets if share is None else {"budget": 0}))
    if proof:
        check_provable(instance)
    if share is None:
        answer = _within_the_budget(instance, solving, _start(instance, start, reading) if start else None)
    else:
        answer = _keeping(share, instance, solving)
    if proof:
        answer = _with_proof(answer._replace(proof=proof), solving, proof)
    if count or (count is None and not as_json):
        answer = answer._replace(others=_runners_up(answer, solving, count), are_asked_for=bool(count))
    result = answer.result
    if answer.status == options.INTERRUPTED:
        print("Interrupted. This is the best so far.", file=sys.stderr)
    if as_json:
        print(json.dumps(answer.to_dict()), flush=True)
    if not as_json or result.status == "infeasible":
        text = describe_result(
            result, causes(result, time_limit), alternatives.describe_runners_up(result, answer.others)
        )
        print(text, file=sys.stderr if as_json else sys.stdout, flush=True)
    if answer.why_no_proof:
        print(one_line(f"{proof} is not written, since {answer.why_no_proof}."), file=sys.stderr)
    elif proof:
        print(one_line(_where_the_proof_is(proof, result, share)), file=sys.stderr)
    _save(answer, solving, output, plot)
    raise Exit(answer.status)


def _where_the_proof_is(path: Path, result: Result, share: float | None) -> str:
    question = {"--keep-output": share, "--within": (gap := gap_left(result))}
    flags = "".join(f" {flag} {Decimal(repr(value)):%}" for flag, value in question.items() if value is not None)
    what = "The proof" if gap is None else "A proof of that bound"
    return f"{what} is in {path}. `frp check{flags} --proof` checks it in exact arithmetic."


def _start(instance: Instance, path: Path, reading: options.Reading) -> Plan:
    plan, broken = check_plan_file(instance, path, reading.get("encoding"))
    with located(path):
        if plan is None:
            raise InputError(f"start: the plan breaks a rule. {broken[0]}")
        return start_of(instance, plan)


def _within_the_budget(instance: Instance, solving: Solving, start: Plan | None) -> _Answer:
    try:
        with options.solvers_print_to_stderr():
            job, seen = solving.observe(instance, solving.time_limit, start)
    except Interrupted as stop:
        return _Answer(stop.result, options.INTERRUPTED)
    if seen.mishap and seen.mishap.kind == "hung" and seen.best is not None:
        print(safe_lines(f"{seen.mishap}\nThis is the best plan that it had offered."), file=sys.stderr)
        return _Answer(result_of(job, seen), 1)
    return _Answer(result := accepted(job, seen), 0 if result.plan else 1)


def _with_proof(answer: _Answer, solving: Solving, path: Path) -> _Answer:
    """The search gets the solver's limits once more."""
    result, has_claimed = answer.result, answer.result.status in ("optimal", "infeasible")
    if answer.status == options.INTERRUPTED or (answer.status and result.plan):
        return answer._replace(why_no_proof="the solver was stopped")
    if is_cut_short(result) and result.plan is None:
        return answer._replace(why_no_proof="the solver was cut short")
    try:
        proven = prove(result, path, time_limit=solving.time_limit, max_evals=solving.max_evals, or_bound=True)
        return answer._replace(result=proven)
    except KeyboardInterrupt:
        return answer._replace(status=options.INTERRUPTED, why_no_proof="the search for a proof was interrupted")
    except NoProof as error:
        if error.better and (has_claimed or is_cut_short(result)):
            refuted = replace(result, status="feasible" if result.plan else "unknown", bound=None, cost_bound=None)
            answer = answer._replace(result=refuted, status=1)
        return answer._replace(why_no_proof=str(error))


def _runners_up(answer: _Answer, solving: Solving, count: int | None) -> list[Result]:
    with suppress(KeyboardInterrupt), options.solvers_print_to_stderr():
        if answer.status == 0:
            return (
                next_best(answer.result, count, **vars(solving)) if count else quick_runners_up(answer.result, solving)
            )
    return []


def _keeping(share: float, instance: Instance, solving: Solving) -> _Answer:
    options.limits(solving.time_limit, solving.max_evals)
    try:
        with options.solvers_print_to_stderr():
            result = cheapest(instance, share, **vars(solving))
    except Interrupted as stop:
        return _Answer(stop.result, options.INTERRUPTED)
    return _Answer(result, 0 if result.plan else 1)


def _save(answer: _Answer, solving: Solving, output: Path | None, plot: Path | None) -> None:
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
        from frp.report.planning.plan_page import plan_page

        with options.solvers_print_to_stderr():
            reasons = reasons_in_time(result, solving) if answer.status == 0 else []
        write_text(output, plan_page(result, reasons, answer.others))
    elif output:
        write_sheets(output, sheets_of(result))
    if plot:
        from frp.report.planning.plan_picture import plan_picture

        write_bytes(plot, plan_picture(result.plan, is_optimal=is_settled(result), kind=plot.suffix.lower()[1:]))
