import shutil

import pytest

from frp.bench.campaign import settings, store
from frp.bench.campaign.reuse import begun
from frp.bench.campaign.work import remaining, runner

SOLVERS = """
import os
import time

def search(instance, run, *, pause=0.0):
    import helper
    time.sleep(pause)
    return [int(run.rng.integers(1, 3)) if helper.SITE is None else helper.SITE] * instance.n

def hang(instance, run):
    while True:
        pass

def die(instance, run):
    os._exit(3)

def interrupt(instance, run):
    raise KeyboardInterrupt

def slow(instance, run):
    while run.keep_going():
        time.sleep(0.1)
    return [2] * instance.n

def full_disk(instance, run):
    if os.path.exists("full"):
        raise OSError(28, "No space left on device")
    return [2] * instance.n

def threads(instance, run):
    raise ValueError(os.environ["OMP_NUM_THREADS"] + os.environ["NUMBA_NUM_THREADS"])
"""


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch, plants_file):
    (tmp_path / "mine.py").write_text(SOLVERS)
    (tmp_path / "helper.py").write_text("SITE = None")
    shutil.copy(plants_file, tmp_path / "plants.json")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def conduct(tmp_path):
    """Runs a campaign with no report. Gives what it had to do, and its outcomes."""

    def run(*solvers, source="plants.json", jobs=1, retry_failed=False, reuse="ours", **options):
        campaign = settings.campaign(settings.gather([source], solvers, {"seeds": 1} | options), {}, "frp gap")
        with store.opened(tmp_path) as stored:
            campaign = begun(campaign, stored, reuse)
            work = remaining(campaign, stored, retry_failed=retry_failed)
            with runner(stored, jobs, None) as workers:
                workers.carry_out(campaign, work)
            stored.finish_command()
            return work, stored.results(campaign.outline).records

    return run
