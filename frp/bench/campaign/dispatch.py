"""Where jobs are sent: to threads of this process, or to Dask workers. Each hands its job to a child process."""

import logging
import secrets
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from frp.bench.campaign.configuration import Configuration, own_code
from frp.bench.campaign.definition import Campaign, RunKey
from frp.bench.campaign.worker import Machine, Session, dismiss, execute, this_machine
from frp.bench.cases import case_id
from frp.bench.record import Record
from frp.problem.errors import InputError, located
from frp.running.observation import Job

CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    session: Session
    executor: Executor
    size: Callable[[], int]
    """How many jobs they can run at once, just now."""

    def run(
        self, campaign: Campaign, wanted: Iterable[tuple[RunKey, Configuration]]
    ) -> Iterator[tuple[RunKey, Record, Machine]]:
        """Each run as it ends. Only a few jobs wait at a time, however many there are."""
        waiting, running = iter(wanted), dict[Future[tuple[Record, Machine]], tuple[RunKey, Configuration]]()
        while True:
            for key, solver in islice(waiting, max(2 * self.size() + 1 - len(running), 0)):
                job = Job(campaign.instances[key.case], key.seed, key.time_limit or None, key.max_evals or None)
                future = self.executor.submit(partial(execute, self.session, solver, job, campaign.patience))
                running[future] = key, solver
            if not running:
                return
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                key, solver = running.pop(future)
                if type(future.exception()).__name__ == "KilledWorker":  # Dask has given up on it
                    lost = Record(case_id(campaign.instances[key.case]), solver.label, key.seed)
                    failure = f"{solver.label} crashed: each worker that it was given to died."
                    yield key, lost.failed(failure), this_machine()
                else:
                    yield key, *future.result()


@contextmanager
def local(jobs: int) -> Iterator[Workers]:
    session, threads = _new_session(), ThreadPoolExecutor(jobs)
    try:
        yield Workers(session, threads, lambda: jobs)
    finally:
        dismiss(session.token)
        threads.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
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
    session, checked = _new_session(), set[str]()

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
        yield Workers(session, client.get_executor(pure=False), size)
    except InputError:
        raise
    except (Exception, CancelledError) as error:
        cause = "the scheduler is gone" if client.status != "running" else f"{type(error).__name__}: {error}"
        raise InputError(f"--scheduler {address}: the cluster failed ({cause}).") from None
    finally:
        with suppress(Exception):
            client.run(dismiss, session.token)
        with suppress(Exception):
            client.close(timeout=CONNECT_SECONDS)


def _new_session() -> Session:
    return Session(secrets.token_hex(8), own_code())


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
