"""What an outside program prints: plans as it finds them, any other lines, and last its answer."""

import json
import re
from contextlib import suppress
from typing import Any

from frp.contract.run import Run, charge
from frp.problem.errors import InputError, shown
from frp.problem.instance import Instance
from frp.problem.numbers import whole_number
from frp.problem.plan import AssignmentError, Plan, evaluate

LAST_BYTES = 1_000_000


class Printout:
    def __init__(self, instance: Instance, run: Run) -> None:
        self.instance, self.run = instance, run
        self.best: Plan | None = None
        """Of the feasible plans on whole lines."""
        self.has_ended = False
        self._tail = self._unfinished = b""
        self._charged = 0
        numbers = rb"\[?[ \t]*[\d.]+(?:[, \t]+[\d.]+){%d}[] \t\r]*" % (instance.n - 1)
        self._may_be_a_plan = re.compile(rb"^[ \t]*(\{.*assignment.*|%b)$" % numbers, re.MULTILINE)

    def hear(self, chunk: bytes) -> None:
        """An empty one is the end."""
        self.has_ended, self._tail = not chunk, (self._tail + chunk)[-LAST_BYTES:]
        lines, _, self._unfinished = (self._unfinished[-LAST_BYTES:] + chunk).rpartition(b"\n")
        for line in self._may_be_a_plan.findall(lines):
            with suppress(InputError):  # then it is just a line of the program's log
                self._take(_parsed(line.decode(errors="replace").strip()))

    def _take(self, printed: Any) -> None:
        is_object = isinstance(printed, dict)
        plan = evaluate(self.instance, printed.get("assignment") if is_object else printed)
        if plan.feasible and plan.better_than(self.best):
            self._charge(printed.get("evaluations") if is_object else 0)
            self.best = self.run.offer(plan)

    def _charge(self, so_far: Any) -> None:
        more = max(whole_number(so_far or 0, "evaluations") - self._charged, 0)
        charge(self.run, more)
        self._charged += more

    def answer(self) -> Any:
        """Once the program has exited."""
        output = self._tail.decode("utf-8-sig", errors="replace").strip()
        try:
            printed = _parsed(output) if output else None
        except AssignmentError:
            if self.best is None:
                raise
            return self.best
        if isinstance(printed, dict):
            if "assignment" not in printed:
                raise AssignmentError('the program printed an object without "assignment".')
            try:
                self.run.claim(printed.get("status"), bound=printed.get("bound"))
                self._charge(printed.get("evaluations"))
            except InputError as error:
                raise AssignmentError(f"in what the program printed, {error}") from None
            printed = printed["assignment"]
        return printed


def _parsed(output: str) -> Any:
    """All of the output as JSON, or else its last line as JSON or as bare numbers."""
    last = output.splitlines()[-1].strip()
    for text in (output, last, "[" + ",".join(re.split(r"\s*,\s*|\s+", last)) + "]"):
        with suppress(ValueError, RecursionError):
            if isinstance(answer := json.loads(text), list | dict | None):
                return answer
    raise AssignmentError(f"the program's last line, {shown(last)}, is not an assignment.")
