import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import frp
from frp.problem.numbers import same
from frp.solvers.loading import load_searches

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and the commands that the tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def samples():
    """One file of each released format. Never edit them: they stand for what users have stored."""
    return Path(__file__).with_name("samples")


@pytest.fixture
def plants_file(samples):
    return samples / "instance-format-1.json"


@pytest.fixture
def plants(plants_file):
    return frp.read(plants_file)


@pytest.fixture
def cli(tmp_path):
    """Runs `frp` as a user does, in an empty folder."""
    load_searches()  # or a command would have a stand-in for `auto`, and leave a compiler running

    def run(*arguments, status=0, **options):
        command = [sys.executable, "-m", "frp", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False, **options)
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture
def chromium():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ["google-chrome", "chromium", "chromium-browser"])), None)
    if not (program or os.environ.get("CI")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def browser(chromium):
    """Opens a file offline. No dialog, script error or request may come of it."""
    page, events = chromium.new_page(offline=True), []
    for event in ("dialog", "pageerror", "requestfailed"):
        page.on(event, lambda what: events.append(what))
    yield lambda file: page.goto(f"file://{file}") and page
    assert events == []


@pytest.fixture
def stop_at(monkeypatch):
    """Given the optima by instance, a run ends once it has hit its own. That saves time, and changes no result."""

    def patch(optima):
        def keep_going_until_a_hit(run, evaluations=1):
            best, known = run.best, run.best and optima.get(run.best.instance)
            has_hit = known and same(best.ofv, known.ofv) and same(best.cost, known.cost)
            return not has_hit and keep_going(run, evaluations)

        keep_going = frp.Run.keep_going
        monkeypatch.setattr(frp.Run, "keep_going", keep_going_until_a_hit)

    return patch
