"""Call a solver, and write down what it did. Every run is made here, in whichever process."""

import errno
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import FrozenInstanceError, dataclass, replace
from typing import Literal, NamedTuple

from frp.contract.referee import UNLIMITED, Allowance, Referee, Step, watching
from frp.contract.result import Result, Status
from frp.contract.run import Run, appoint_referee, hand_over, ledger
from frp.problem.errors import InputError, Overrun, SolverError
from frp.problem.instance import Instance
from frp.problem.numbers import IntArray
from frp.problem.plan import AssignmentError, Choice, Plan, choice_of
from frp.running.lookup.catalogue import FUNCTION, PROGRAM, Abilities, Solver
from frp.running.lookup.plugins import their_frames, their_traceback

Kind = Literal["malformed", "raised", "wrote", "refused", "interrupted", "hung", "died"]
READ_ONLY = ("destination is read-only", "array is read-only", "cannot set WRITEABLE flag")


@dataclass(frozen=True)
class Job:
    """A run to make."""

    instance: Instance
    seed: int = 0
    time_limit: float | None = None
    max_evals: int | None = None
    start: Choice | None = None

    def new_run(self, solver: Solver) -> Run:
        """With its referee. Its clock starts now."""
        run = Run(self.instance, time_limit=self.time_limit, max_evals=self.max_evals, seed=self.seed, start=self.start)
        appoint_referee(run, grace=solver.abilities.grace, counts=not solver.abilities.is_ours)
        return run


class Mishap(NamedTuple):
    """Why a run didn't come to its end."""

    kind: Kind
    message: str
    traceback: str = ""
    is_disk_full: bool = False
    error: BaseException | None = None
    """Kept only in the process that raised it."""

    def __str__(self) -> str:
        return f"{self.message}\n{self.traceback}".rstrip()


@dataclass(frozen=True)
class Observation:
    """Unchecked, and without the instance, so that it is quick to send."""

    solver: str
    abilities: Abilities = FUNCTION
    mishap: Mishap | None = None
    returned: Choice | None = None
    best: Choice | None = None
    """The best plan that it offered."""
    figures: tuple[float, float] | None = None
    """The OFV and cost that the returned plan carried, if it was a `Plan`."""
    claim: Status | None = None
    bound: float | None = None
    cost_bound: float | None = None
    seconds: float = 0.0
    evaluations: int = 0
    """Charged or not. A program that prints no count has 0."""
    untimed: float = 0.0
    cpu_seconds: float | None = None
    """Of all its threads and processes, while its clock ran. Only a run for a comparison has it."""
    trace: Sequence[Step] = ()
    plans: Sequence[IntArray] = ()
    """Those of the trace. They may be many, so a heartbeat has only a MILP's, whose last word it may be."""
    allowance: Allowance = UNLIMITED
    late_plans: int = 0
    """How many it scored after its time limit."""
    best_in_limits: Choice | None = None
    trace_in_limits: Sequence[Step] = ()


def observe(solver: Solver, run: Run) -> Observation:
    """The run must have its referee."""
    referee = _referee_of(run)
    try:
        with _noting_ctrl_c(run), watching(referee):
            returned = solver.function(referee.instance, run, **solver.parameters)
            if isinstance(returned, Result):  # another solver's, handed on with that one's claims
                run.claim(returned.status, bound=returned.bound)
                returned = returned.plan
            assignment = None if returned is None else choice_of(hand_over(run, returned))
        figures = (float(returned.ofv), float(returned.cost)) if isinstance(returned, Plan) else None
    except (Exception, KeyboardInterrupt, SystemExit) as error:
        cause = KeyboardInterrupt() if ledger(run).clock.interrupted else error
        return replace(so_far(solver, run), mishap=_mishap(solver.label, cause), plans=ledger(run).plans)
    return replace(so_far(solver, run), returned=assignment, figures=figures, plans=ledger(run).plans)


def so_far(solver: Solver, run: Run) -> Observation:
    record, referee = ledger(run), _referee_of(run)
    return Observation(
        solver.label,
        solver.abilities,
        best=choice_of(run.best) if run.best else None,
        claim=record.claim,
        bound=record.bound,
        cost_bound=record.cost_bound,
        seconds=run.seconds,
        evaluations=0 if solver.abilities == PROGRAM and not run.evaluations else referee.evaluations,
        untimed=record.clock.paused,
        trace=record.trace.copy(),
        plans=() if solver.abilities.counts_evaluations else record.plans.copy(),
        allowance=referee.allowance,
        late_plans=referee.late,
        best_in_limits=choice_of(referee.best) if referee.best else None,
        trace_in_limits=referee.trace.copy(),
    )


def _referee_of(run: Run) -> Referee:
    referee = ledger(run).referee
    assert referee
    return referee


def _mishap(solver: str, error: BaseException) -> Mishap:
    def mishap(kind: Kind, message: str, traceback: str = "") -> Mishap:
        return Mishap(kind, message, traceback, _is_disk_full(error), error)

    traceback = their_traceback(error)
    if isinstance(error, KeyboardInterrupt):
        return mishap("interrupted", f"{solver} raised KeyboardInterrupt.")
    if isinstance(error, AssignmentError):
        return mishap("malformed", f"{solver} gave a malformed plan: {error}", traceback.rpartition("\n")[0])
    if isinstance(error, InputError) and not their_frames(error):
        return mishap("refused", str(error))
    if isinstance(error, SolverError) and not their_frames(error):  # about an outside program
        return mishap("hung" if isinstance(error, Overrun) else "died", str(error))
    is_read_only = isinstance(error, ValueError) and any(words in str(error) for words in READ_ONLY)
    if isinstance(error, FrozenInstanceError) or is_read_only:
        advice = "Both are read-only: use a copy."
        return mishap("wrote", f"{solver} crashed as it tried to change the instance, or a plan. {advice}", traceback)
    return mishap("raised", f"{solver} crashed.", traceback)


def _is_disk_full(error: BaseException | None) -> bool:
    while error and getattr(error, "errno", None) not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        error = error.__context__
    return error is not None


@contextmanager
def _noting_ctrl_c(run: Run) -> Iterator[None]:
    """Compiled libraries can swallow a KeyboardInterrupt, or turn it into another error. So the run is told too."""

    def interrupt(*_: object) -> None:
        ledger(run).clock.interrupted = True
        raise KeyboardInterrupt

    usual = signal.default_int_handler
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
