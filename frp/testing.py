"""For your own test suite: the instances that `frp verify` uses, and its checks as one assertion."""

import inspect
import tempfile
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from frp.report.verify.verdict import describe_verdict, verdict_record
from frp.running.lookup.by_value import pickled
from frp.running.supervision.supervisor import Supervisor
from frp.verify.examination import Examination
from frp.verify.pool import pool
from frp.verify.strategies import instances

__all__ = ["assert_sound", "instances"]


def assert_sound(
    solver: str | Callable[..., Any], *, seed: int = 0, with_rules: bool = False, **parameters: Any
) -> None:
    """Raise AssertionError unless the solver passes every check of `frp verify`. It runs in a child process."""
    __tracebackhide__ = True
    with closing(Supervisor(quiet=True)) as supervisor:
        verdict = Examination(supervisor, pickled(solver, parameters)).examine(pool(seed, with_rules=with_rules), seed)
    if not verdict.passed:
        verdict.source = _as_text(solver, verdict.solver)
        raise AssertionError(describe_verdict(verdict_record(verdict, Path(tempfile.mkdtemp(prefix="frp-failures-")))))


def _as_text(solver: str | Callable[..., Any], label: str) -> str | None:
    """How the command line names the solver, if it can."""
    if isinstance(solver, str):
        return label
    is_top_level = inspect.isfunction(solver) and solver.__qualname__.isidentifier()
    file = inspect.getsourcefile(solver) if is_top_level else None
    return f"{file}:{label}" if file and Path(file).is_file() else None
