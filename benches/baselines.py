"""Makes a workload's baselines ready to time: checked against Kanen, compiled, and at their fastest block size."""

import csv
import sys
import tempfile
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from statistics import median

import model_file
import numpy as np
import numpy_baseline
from by_hand import common
from model_file import Section
from release import CORES, MOST_DRAWS, Release, output
from timing import Job, draws_lasting, per_draw, seconds
from workloads import Workload

Psa = numpy_baseline.Psa | common.Psa

CHECKED_DRAWS = 4_000
TOLERANCE = 1e-10
BLOCKS = [2**power for power in range(7, 16)]


@dataclass(frozen=True)
class Baselines:
    jobs: dict[str, Job]
    differences: dict[Path, float]


def load(kanen: Release, path: Path) -> Section:
    """Built-in life tables live in the engine, so their rows are asked of it."""
    model = model_file.load(path)
    for name, entry in model.get("tables", {}).items():
        if "builtin" in entry:
            ages, entry["columns"] = range(20, 111), ["age", "male", "female"]
            asked = [f"{name}.{sex}({age})" for sex in entry["columns"][1:] for age in ages]
            values = [found["value"] for found in output(kanen.binary, "measure", path, *asked, "--json")]
            entry["rows"] = np.vstack([ages, np.reshape(values, (2, -1))]).T
    return model


def difference(kanen: Release, path: Path, programs: dict[str, Psa]) -> float:
    """The largest relative difference on Kanen's own draws. Means from a baseline's own sampler must agree too."""
    with tempfile.TemporaryDirectory() as folder:
        written = Path(folder) / "draws.csv"
        strategies = kanen.psa(path, CORES, CHECKED_DRAWS, "--csv", written)["strategies"]
        header, *rows = csv.reader(written.read_text(encoding="utf-8-sig").splitlines())
    columns = dict(zip(header, np.array(rows, float).T.copy(), strict=True))
    expected = np.array([[columns.pop(f"{each['id']}.{key}") for key in ("cost", "effect")] for each in strategies])
    error_of_gap = expected.std(axis=2, ddof=1) * np.sqrt(2 / CHECKED_DRAWS)
    differences = []
    for name, program in programs.items():
        differences.append(float(np.max(np.abs(program.evaluate(columns) / expected - 1))))
        if not differences[-1] < TOLERANCE:
            sys.exit(f"{path.stem}: {name} and Kanen differ by {differences[-1]:.1e} on the same draws.")
        gap = program.run(CHECKED_DRAWS, CHECKED_DRAWS)["mean"] - expected.mean(axis=2)
        if not np.all(np.abs(gap) <= 4 * error_of_gap):
            sys.exit(f"{path.stem}: the means of {name}'s own draws are not Kanen's.")
    return max(differences)


def fastest_block(program: Psa) -> int:
    """Doubles the block until two sizes in a row are slower than the best, or one block takes over a second."""
    times: dict[int, float] = {}
    for block in BLOCKS:
        trials = [seconds(program.run, block, block)]
        while sum(trials) < 0.1:
            trials.append(seconds(program.run, block, block))
        times[block] = median(trials) / block
        best = min(times, key=times.__getitem__)
        if block >= 4 * best or median(trials) > 1:
            break
    return best


def job(program: Psa) -> Job:
    block = fastest_block(program)
    timed = partial(seconds, lambda draws: program.run(draws, block))
    return per_draw(timed, draws_lasting(timed, MOST_DRAWS, least=block))


@cache
def prepared(kanen: Release, workload: Workload) -> Baselines:
    model, module = load(kanen, workload.paths[0]), workload.by_hand
    programs: dict[str, Psa]
    if module:
        loops = {"numpy": module.in_numpy, "numba": module.in_numba}
        programs = {name: common.Psa(model, module.evaluate, loop) for name, loop in loops.items()}
    else:
        programs = {"numpy": numpy_baseline.Psa(model)}
    differences = {path: difference(kanen, path, programs) for path in workload.paths}
    return Baselines({name: job(program) for name, program in programs.items()}, differences)
