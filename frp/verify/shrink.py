"""From an instance that shows a fault to a smallest one that still does.

A try can cost a hung process, so the instance is cut down within a deadline.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from frp.problem.instance import COLUMNS, Instance
from frp.running.observation import Job
from frp.verify.checks import Failure


def shrink(
    failure: Failure, fails: Callable[[Job], Failure | None], pool: Iterable[Instance], deadline: float
) -> Failure:
    """`fails` runs a job, and gives the failure if it is of the same check."""

    def first_failing(candidates: Iterable[Instance]) -> Failure | None:
        for instance in candidates:
            if time.perf_counter() > deadline:
                break
            if found := fails(replace(failure.job, instance=instance)):
                return found
        return None

    def cut_down() -> None:
        nonlocal failure
        while found := first_failing(_fewer_facilities(failure.job.instance)):
            failure = found

    cut_down()
    # A fault that needs a budget in just the right place is lost when a facility goes. The pool has such budgets.
    smaller = sorted((instance for instance in pool if instance.n < min(failure.job.instance.n, 8)), key=lambda i: i.n)
    failure = first_failing(smaller) or failure
    cut_down()
    for column in ("transfer", *COLUMNS, "budget"):
        failure = first_failing(_plainer(failure.job.instance, column)) or failure
    cut_down()
    return failure


def _fewer_facilities(instance: Instance) -> Iterator[Instance]:
    everyone = np.arange(instance.n)
    firsts = (everyone[:size] for size in (1, 2, 4, 8, 16) if size < instance.n - 1)
    for kept in chain(firsts, (np.delete(everyone, i) for i in everyone if instance.n > 1)):
        columns = {column: getattr(instance, column)[kept] for column in COLUMNS}
        tables = {table: getattr(instance, table)[np.ix_(kept, kept)] for table in ("transfer", "allowed")}
        yield from _changed(instance, names=None, **tables, **columns)


def _plainer(instance: Instance, column: str) -> Iterator[Instance]:
    values = np.asarray(getattr(instance, column))
    rounded = (np.vectorize(lambda value, d=digits: float(f"{value:.{d}g}"))(values) for digits in (1, 2, 4))
    for plain in (np.ones_like(values), np.zeros_like(values), *rounded):
        if np.array_equal(plain, values):
            return
        yield from [instance.with_budget(float(plain))] if column == "budget" else _changed(instance, **{column: plain})


def _changed(instance: Instance, **changes: Any) -> Iterator[Instance]:
    """With the same budget ratio, and with the same budget."""
    same_budget = instance.replace(**changes, budget=instance.budget)
    if instance.budget_ratio is not None and same_budget.current_cost != instance.current_cost:
        yield same_budget.with_budget(instance.budget_ratio * same_budget.current_cost)
    yield same_budget
