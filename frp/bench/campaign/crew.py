"""Where jobs are sent: to threads of this process, or to Dask workers. Each hands its job to a child process."""

import logging
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any

from frp.bench.campaign.job import Answer, Job, dismiss, execute
from frp.bench.campaign.machine import this_machine
from frp.problem.errors import InputError, located

CONNECT_SECONDS = 10

Crew = Callable[[Iterable[tuple[Any, Job]]], Iterator[tuple[Any, Answer]]]
"""Does jobs, and gives each answer as it comes, with the tag that its job had."""


def _answers(executor: Executor, size: Callable[[], int], jobs: Iterable[tuple[Any, Job]]) -> Iterator[Any]:
    """Only a few jobs wait at a time, however many there are."""
    waiting, running = iter(jobs), dict[Future[Answer], tuple[Any, Job]]()
    while True:
        for tag, job in islice(waiting, max(2 * size() + 1 - len(running), 0)):
            running[executor.submit(execute, job)] = tag, job
        if not running:
            return
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            tag, job = running.pop(future)
            if type(future.exception()).__name__ == "KilledWorker":  # Dask has given up on it
                yield tag, (f"{job.entrant.label} crashed: each worker that it was given to died.", this_machine())
            else:
                yield tag, future.result()


@contextmanager
def local(session: str, jobs: int) -> Iterator[Crew]:
    threads = ThreadPoolExecutor(jobs)
    try:
        yield partial(_answers, threads, lambda: jobs)
    finally:
        dismiss(session)
        threads.shutdown(cancel_futures=True)


@contextmanager
def cluster(session: str, address: str) -> Iterator[Crew]:
    """Dask gives the jobs of a worker that dies to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install frp-verify with its extra: pip install ".[cluster]"'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it prints a traceback for each error that it raises
    with located(f"--scheduler {address}"):
        try:
            with warnings.catch_warnings(action="ignore"):  # its table of versions; those that matter are checked below
                client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot connect: {error}") from None
    checked: set[str] = set()

    def size() -> int:
        """A worker that joins later is checked as soon as it is seen."""
        if (threads := client.nthreads()).keys() - checked:
            with located(f"--scheduler {address}"):
                _check_versions(client.get_versions())
            checked.update(threads)
        return int(sum(threads.values()))

    try:
        if not size():
            logging.getLogger("frp").info("Waiting for a worker to join %s.", address)
        while not size():
            time.sleep(0.2)
        yield partial(_answers, client.get_executor(pure=False), size)
    except InputError:
        raise
    except (Exception, CancelledError) as error:
        cause = "the scheduler is gone" if client.status != "running" else f"{type(error).__name__}: {error}"
        raise InputError(f"--scheduler {address}: the cluster failed ({cause}).") from None
    finally:
        with suppress(Exception):
            client.run(dismiss, session)
        with suppress(Exception):
            client.close(timeout=CONNECT_SECONDS)


def _check_versions(versions: dict[str, Any]) -> None:
    """Jobs travel as pickles, which another Python or Dask may fail on in obscure ways."""

    def described(node: dict[str, Any]) -> str:
        packages = node["packages"]
        python = ".".join(packages["python"].split(".")[:2])
        return f"Python {python}, dask {packages['dask']} and distributed {packages['distributed']}"

    ours = described(versions["client"])
    nodes = {"the scheduler": versions["scheduler"]} | {f"the worker {a}": v for a, v in versions["workers"].items()}
    for name, node in nodes.items():
        if described(node) != ours:
            raise InputError(
                f"{name} has {described(node)}, but this command has {ours}. Install the same versions everywhere."
            )
