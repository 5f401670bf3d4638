"""A build of Kanen, and running its command line."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from timing import seconds

ROOT = Path(__file__).resolve().parent.parent
CORES = os.cpu_count() or 1
MOST_DRAWS = 2_000_000


def output(*command: object) -> Any:
    words = [str(word) for word in command]
    return json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE, cwd=ROOT).stdout)


@dataclass(frozen=True)
class Release:
    binary: Path
    site: Path

    def psa(self, model: Path, threads: int, draws: int, *more: object) -> Any:
        return output(self.binary, "psa", model, "--draws", draws, "--threads", threads, "--json", *more)

    def time_psa(self, model: Path, threads: int, draws: int) -> float:
        return seconds(self.psa, model, threads, draws)

    def peak_megabytes(self, model: Path, threads: int, draws: int) -> float:
        """Measured from a bare interpreter, as a child's peak starts from its parent's size."""
        probe = (
            "import os, sys; silent = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)];"
            "child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=silent);"
            "_, status, usage = os.wait4(child, 0); print(usage.ru_maxrss); sys.exit(bool(status))"
        )
        command = self.binary, "psa", model, "--draws", draws, "--threads", threads, "--json"
        peak: int = output(sys.executable, "-S", "-c", probe, *command)
        return peak * (1 if sys.platform == "darwin" else 1024) / 1e6
