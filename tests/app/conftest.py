import os
import re
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest


@pytest.fixture(scope="module")
def start_app(tmp_path_factory):
    """Each has a temporary folder of its own."""
    processes = []

    def start(*arguments):
        folder = tmp_path_factory.mktemp("app")
        command = [sys.executable, "-m", "frp", "app", "--no-browser", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        processes.append(process := subprocess.Popen(command, env=os.environ | {"TMPDIR": str(folder)}, **pipes))
        address = re.search(r"http://127\.0\.0\.1:(\d+)/", line := process.stdout.readline())
        assert address, line + process.stdout.read()
        return SimpleNamespace(process=process, url=address[0], port=int(address[1]), folder=folder)

    yield start
    for process in processes:
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=120)[0] == ""


@pytest.fixture(scope="module")
def app(start_app):
    return start_app()


@pytest.fixture
def page(chromium, app):
    """No dialog or script error may come of it, and no request for anything but the app."""
    page, events = chromium.new_page(viewport={"width": 1366, "height": 850}), []
    page.set_default_timeout(120_000)
    for event in ("dialog", "pageerror"):
        page.on(event, lambda what: events.append(what))
    page.on("console", lambda line: "Content Security" in line.text and events.append(line.text))
    page.on("request", lambda request: request.url.startswith(("http://127.0.0.1:", "data:")) or events.append(request))
    page.goto(app.url)
    yield page
    page.close()
    assert events == []
