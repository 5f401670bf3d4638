"""Opens a release's page in Chromium, through browser.mjs."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from release import ROOT, Release
from workloads import SHIPPED


class Browser:
    def __init__(self, driver: "subprocess.Popen[str]") -> None:
        assert driver.stdin and driver.stdout
        self.requests, self.answers = driver.stdin, driver.stdout

    def ask(self, action: str, *arguments: object) -> Any:
        print(json.dumps([action, *arguments]), file=self.requests, flush=True)
        return json.loads(self.answers.readline() or sys.exit(f"Chromium failed at “{action}”."))


@contextmanager
def launched() -> Iterator[Browser]:
    command = ["node", str(ROOT / "benches" / "browser.mjs")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as driver:
        yield Browser(driver)


class Tab:
    """A page whose first draws are in, which is its warm-up."""

    def __init__(self, browser: Browser, kanen: Release, path: Path, cores: int | None = None, **more: object) -> None:
        # A shipped model is opened as users open it. Any other travels in the link, which takes time to record.
        model = {"study": path.stem} if path.is_relative_to(SHIPPED) else {"text": path.read_text(encoding="utf-8")}
        self.browser, self.workspace, self.seeds = browser, {"model": model, **more}, count(2)
        self.number = browser.ask("open", str(kanen.site), self.workspace, cores)

    def ask(self, action: str, *arguments: object) -> Any:
        return self.browser.ask(action, self.number, *arguments)

    def measure(self, action: str, *arguments: object) -> float:
        """Leaves the page idle, so that it takes nothing from the next job."""
        figure = float(self.ask(action, *arguments))
        self.ask("settle")
        return figure

    def time_draws(self, draws: int) -> float:
        """Seconds for a new seed's draws."""
        return self.measure("follow", self.workspace | {"draws": draws, "seed": next(self.seeds)}) / 1e3
