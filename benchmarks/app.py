"""From a change of the budget to the proven plan and its picture in a browser, at n = 28. It needs the extra `test`."""

import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import Page, sync_playwright

import frp
from frp.problem.generator import FAMILIES

IS_SHOWN = "name => document.querySelector('form:not([data-stale]) #plan:has(.proven) h2')?.textContent.includes(name)"


def seconds(page: Page, file: Path) -> list[float]:
    page.set_input_files("#upload", file)
    page.wait_for_function(IS_SHOWN, arg=file.stem, timeout=0)
    found = []
    for percent in range(90, 55, -5):
        time.sleep(1)
        start = time.perf_counter()
        page.fill("#budget_ratio", str(percent))
        page.wait_for_function(IS_SHOWN, arg=file.stem, polling=10)
        found.append(time.perf_counter() - start)
    return found


def main() -> None:
    app = subprocess.Popen([sys.executable, "-m", "frp", "app", "--no-browser"], stdout=subprocess.PIPE, text=True)
    try:
        with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(re.findall(r"http\S+", app.stdout.readline() if app.stdout else "")[0])
            north, east = np.random.default_rng(0).uniform((42, -3), (54, 20), (28, 2)).T
            for picture, places in (("bars", {}), ("map", {"latitude": north, "longitude": east})):
                times = []
                for family in FAMILIES:
                    frp.write(
                        frp.generate(family, 28, seed=100).replace(**places),
                        file := Path(folder, f"{family}-{picture}.xlsx"),
                    )
                    times += seconds(page, file)
                within = f"{sum(each <= 1 for each in times)} of {len(times)} within 1 s"
                print(f"{picture}: median {median(times):.2f} s, longest {max(times):.2f} s, {within}")
    finally:
        app.send_signal(signal.SIGINT)
        app.wait()


if __name__ == "__main__":
    main()
