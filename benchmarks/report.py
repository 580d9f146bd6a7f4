"""The size of a large map's report, and how soon it answers in Chromium.

python benchmarks/report.py [PRECINCTS]    generated; 100,000 by default
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from generated import generate
from timing import describe_machine

_DRAWN = """new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => {
  document.getElementById("map").getContext("2d").getImageData(0, 0, 1, 1);
  done();
})))"""


def time_until_drawn(page: Page, name: str, act: Callable[[], object]) -> None:
    started = time.perf_counter()
    act()
    page.wait_for_selector("#count:not(:empty)")
    page.evaluate(_DRAWN)
    print(f"{name}: {time.perf_counter() - started:.2f} s")
    page.wait_for_timeout(2000)


def main(folder: Path, precincts: int) -> None:
    study = generate(folder, precincts, plans=500, districts=38)
    run = [sys.executable, "-m", "projavg", "run", str(study), "--no-figures"]
    subprocess.run(run, cwd=folder, check=True, capture_output=True)
    report = folder / "results" / "generated" / "report.html"
    print(f"{describe_machine()}\n{precincts:,} precincts: {report.stat().st_size / 1e6:.1f} MB")
    with sync_playwright() as playwright:
        offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)
        page = browser.new_page()
        time_until_drawn(page, "Opening", lambda: page.goto(report.as_uri()))
        time_until_drawn(page, "Another statistic", lambda: page.select_option("#statistic", "1"))
        time_until_drawn(page, "Another level", lambda: page.press("#level", "ArrowRight"))
        time_until_drawn(page, "Choosing a place", lambda: page.click("#map"))
        time_until_drawn(page, "Zooming", lambda: page.press("#map", "+"))
        page.fill("#precinct-id", "district 12")
        time_until_drawn(page, "Searching", lambda: page.press("#precinct-id", "Enter"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), int(sys.argv[1]) if sys.argv[1:] else 100_000)
