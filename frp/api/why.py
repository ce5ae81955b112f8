"""`frp.why`: the reason for each decision of the best plan."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from frp.api.arguments import entries, seconds_or
from frp.api.cheapest import cheapest
from frp.api.solving import Solving, causes
from frp.contract.result import Interrupted, Result
from frp.planning.why import Reason, closed_first, merits, reason
from frp.problem.instance import Instance, checked_instance
from frp.report.document import as_html_part
from frp.report.planning.plan import describe_result
from frp.report.planning.why import describe_reasons, heading_of, method, reasons_table, record
from frp.report.progress import progress_bar

SECONDS = 10.0
PAGE_SECONDS, SHORTEST_SECONDS = 30.0, 0.2


class Reasons:
    """What reversing each decision would cost. It prints as `frp why` does, and is a table in a notebook."""

    def __init__(self, result: Result, reasons: Sequence[Reason], time_limit: float | None) -> None:
        self.result = result
        """Of the plan that is explained."""
        self._reasons, self._time_limit = reasons, time_limit

    def to_dict(self) -> dict[str, Any]:
        """What `frp why --json` prints."""
        return self.result.to_dict() | {"decisions": list(map(record, self._reasons))}

    @cached_property
    def _why_no_plan(self) -> str:
        return describe_result(self.result, causes(self.result, self._time_limit))

    def __repr__(self) -> str:
        return describe_reasons(self.result, self._reasons) if self.result.plan else self._why_no_plan

    def _repr_html_(self) -> str:
        if self.result.plan is None:
            return as_html_part(self._why_no_plan.splitlines())
        return as_html_part([*heading_of(self.result), method(self.result), reasons_table(self._reasons)])


class SomeReasons(Interrupted):
    """Ctrl-C came once the plan was known. `reasons` has those that were done."""

    def __init__(self, reasons: Reasons) -> None:
        super().__init__(reasons.result)
        self.reasons = reasons


def why(
    instance: Instance,
    *names: str | Iterable[str],
    to: str | Iterable[str] | None = None,
    keep_output: float | None = None,
    solver: str | Callable[..., Any] = "auto",
    time_limit: float | None = None,
    max_evals: int | None = None,
    seed: int = 0,
) -> Reasons:
    """Find the best plan, and then the best with each named facility's decision reversed. With no names, every one.

    A closed one is also sent to the nearest open one, and to that with the best rate. Each is sent to any in `to`.
    With `keep_output`, the plan is that of `frp.cheapest`. The limits are for each solve, and a reversal gets 10 s.
    """
    checked_instance(instance)
    asked = list(dict.fromkeys(instance.index(name) for given in names for name in entries(given, "names")))
    targets = [instance.index(name) for name in entries(to, "to")]
    solving = Solving(solver, seed, time_limit, max_evals)
    result = (
        solving.solve(instance, time_limit) if keep_output is None else cheapest(instance, keep_output, **vars(solving))
    )
    return explained(result, asked, targets, solving)


def explained(result: Result, asked: Sequence[int], targets: Sequence[int], solving: Solving) -> Reasons:
    instance, time_limit, reasons = result.instance, solving.time_limit, list[Reason]()
    facilities = (asked or closed_first(result.plan)) if result.plan else []
    solve = partial(solving.again, result, seconds=seconds_or(SECONDS, time_limit, solving.max_evals))
    try:
        with progress_bar(len(facilities), transient=True) as show:
            for done, i in enumerate(facilities):
                show(done, instance.names[i])
                reasons.append(reason(result, i, solve, targets))
    except KeyboardInterrupt:
        raise SomeReasons(Reasons(result, reasons, time_limit)) from None
    return Reasons(result, reasons, time_limit)


def reasons_in_time(result: Result, solving: Solving) -> list[Reason]:
    """For a plan's page: as many as there is time for, those of the closed facilities first."""
    assert result.plan
    facilities, reasons = closed_first(result.plan), list[Reason]()
    deadline = time.perf_counter() + min(solving.time_limit or PAGE_SECONDS, PAGE_SECONDS)
    with suppress(KeyboardInterrupt), progress_bar(len(facilities), transient=True) as show:
        for done, i in enumerate(facilities):
            if (left := deadline - time.perf_counter()) <= 0:
                break
            show(done, None)
            seconds = max(2 * left / (len(facilities) - done + 1), SHORTEST_SECONDS)
            seconds /= 1 + len(merits(result.plan, i))
            reasons.append(reason(result, i, partial(solving.again, result, seconds=seconds)))
    return reasons
