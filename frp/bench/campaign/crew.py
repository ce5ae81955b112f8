"""Where jobs are sent: to threads of this process, or to Dask workers. Each hands its job to a child process."""

import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any

from frp.bench.campaign.job import Answer, Job, dismiss, execute
from frp.problem.errors import InputError, located

CONNECT_SECONDS = 10

Crew = Callable[[Iterable[tuple[Any, Job]]], Iterator[tuple[Any, Answer]]]
"""Does jobs, and gives each answer as it comes, with the tag that its job had."""


def _answers(executor: Executor, size: Callable[[], int], jobs: Iterable[tuple[Any, Job]]) -> Iterator[Any]:
    """Only a few jobs wait at a time, however many there are."""
    waiting, running = iter(jobs), dict[Future[Answer], Any]()
    while True:
        for tag, job in islice(waiting, max(2 * size() + 1 - len(running), 0)):
            running[executor.submit(execute, job)] = tag
        if not running:
            return
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future.result()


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
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot connect: {error}") from None
    try:
        if not client.nthreads():
            logging.getLogger("frp").info("Waiting for a worker to join %s.", address)
        yield partial(_answers, client.get_executor(pure=False), lambda: sum(client.nthreads().values()))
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
