"""Prints the tables of docs/performance.md, all from one run: python benches/run.py path/to/kanen"""

import csv
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import model_file
import numpy as np
import numpy_baseline
import workloads

ROOT = Path(__file__).resolve().parent.parent
KANEN = Path(sys.argv[1]).resolve()
CORES = os.cpu_count() or 1
ROUNDS = 5
# Five quick rounds can all fall in one busy spell of the machine.
LEAST_SECONDS = 60


def output(*command: object) -> Any:
    return json.loads(
        subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, cwd=ROOT).stdout
    )


def psa(model: Path, draws: int, threads: int = 1, *more: object) -> Any:
    return output(KANEN, "psa", model, "--draws", draws, "--threads", threads, "--json", *more)


def fastest(*jobs: Callable[[], object], rounds: int = ROUNDS, seconds: float = LEAST_SECONDS) -> list[float]:
    """Each job's best time in seconds. They take turns, so that a busy spell falls on all alike."""
    best = [float("inf")] * len(jobs)
    done, end = 0, time.perf_counter() + seconds
    while done < rounds or time.perf_counter() < end:
        done += 1
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def table(title: str, header: list[str], rows: Iterable[list[str]]) -> None:
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    print(f"## {title}", "", *lines, "", sep="\n", flush=True)


def baseline(path: Path) -> numpy_baseline.Psa:
    """Built-in life tables live in the engine, so their rows are asked of it."""
    model = model_file.load(path)
    for name, entry in model.get("tables", {}).items():
        if "builtin" in entry:
            ages, entry["columns"] = range(20, 111), ["age", "male", "female"]
            asked = [f"{name}.{sex}({age})" for sex in entry["columns"][1:] for age in ages]
            values = [found["value"] for found in output(KANEN, "measure", path, *asked, "--json")]
            entry["rows"] = np.vstack([ages, np.reshape(values, (2, -1))]).T
    return numpy_baseline.Psa(model)


def disagreement(path: Path, numpy_psa: numpy_baseline.Psa, folder: Path) -> float:
    """The largest relative difference on Kanen's own draws. Means from numpy's sampler must agree too."""
    draws = 20_000
    summary = psa(path, draws, CORES, "--csv", folder / "draws.csv")
    with (folder / "draws.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    columns = dict(zip(header, np.array(rows, float).T.copy(), strict=True))
    expected = np.array(
        [[columns[f"{each['id']}.{key}"] for key in ("cost", "effect")] for each in summary["strategies"]]
    )
    found = numpy_psa.evaluate({name: values for name, values in columns.items() if name in numpy_psa.names})
    worst = float(np.max(np.abs(found / expected - 1)))
    own = numpy_psa.run(draws, draws)
    if not (worst < 1e-10 and np.all(np.abs(own["mean"] - expected.mean(axis=2)) <= 6 * own["error"])):
        sys.exit(f"{path.stem}: the baseline and Kanen disagree (by {worst:.1e} on the same draws).")
    return worst


def compare(paths: list[Path], folder: Path) -> dict[Path, float]:
    rows, numpy_times = [], {}
    for path in paths:
        numpy_psa = baseline(path)
        worst = disagreement(path, numpy_psa, folder)
        blocks = (2_048, 8_192, 32_768)
        *by_block, trial = fastest(
            *(partial(numpy_psa.run, n, n) for n in blocks), partial(psa, path, 20_000), rounds=2, seconds=0
        )
        block = min(zip(by_block, blocks, strict=True), key=lambda timed: timed[0] / timed[1])[1]
        # Enough draws for a second or two, start-up included.
        draws = 500_000 if trial < 0.2 else 50_000
        jobs = partial(numpy_psa.run, max(blocks), block), partial(psa, path, draws), partial(psa, path, draws, CORES)
        numpy_time, one, many = np.array(fastest(*jobs)) / [max(blocks), draws, draws] * 1e6
        numpy_times[path] = float(numpy_time)
        times = [f"{numpy_time:.1f}", f"{one:.2f}", f"{numpy_time / one:.1f}×", f"{many:.2f}", f"{one / many:.2f}×"]
        rows.append([path.stem, f"{draws:,}", *times, f"{worst:.0e}"])
    header = [
        "Model",
        "Draws",
        "numpy",
        "1 thread",
        "Against numpy",
        f"{CORES} threads",
        "Against 1",
        "Largest difference",
    ]
    table("Command line, in µs a draw", header, rows)
    return numpy_times


def browser(numpy_times: dict[Path, float]) -> None:
    found, rows = output("node", ROOT / "benches" / "browser.mjs", *numpy_times), []
    by_name = {Path(name).stem: times for name, times in found["perDraw"].items()}
    for path, numpy_time in numpy_times.items():
        one, pool = by_name[path.stem]["one"], by_name[path.stem]["pool"]
        rows.append([path.stem, f"{one:.2f}", f"{numpy_time / one:.1f}×", f"{pool:.2f}", f"{one / pool:.2f}×"])
    table("Chromium, in µs a draw", ["Model", "1 worker", "Against numpy", "The pool", "Against 1"], rows)
    table("The page", ["Measure", "Figure"], ([label, str(figure)] for label, figure in found["page"].items()))


def kernel(paths: list[Path]) -> None:
    command = "cargo bench --quiet --locked --no-default-features --features engine --bench kernel --"
    found = output(*command.split(), *paths)
    peak, fused = found["peak"], found["fused_peak"]
    rows = [["Peak, multiplying and adding apart", "", "", f"{peak:.1f}", "100%"]]
    rows += (
        [["Peak, fused (unused: it rounds differently)", "", "", f"{fused:.1f}", f"{fused / peak:.0%}"]]
        if fused
        else []
    )
    for path, model in zip(paths, found["models"], strict=True):
        rate = model["operations"] / model["evaluating"] / 1e3
        times = f"{model['sampling']:.2f} + {model['evaluating']:.2f}"
        rows.append([path.stem, f"{model['operations']:,}", times, f"{rate:.1f}", f"{rate / peak:.0%}"])
    header = ["", "Operations a draw", "Sampling + evaluating, µs", "f64 GFLOP/s", "Share of peak"]
    table("The kernel on one core", header, rows)


def scaling(folder: Path) -> None:
    usual, draws = workloads.write(folder, "usual", workloads.ladder(40)), 50_000
    larger = {
        f"Draws: {draws:,} to {10 * draws:,}": partial(psa, usual, 10 * draws),
        "Cycles: 50 to 500": partial(psa, workloads.write(folder, "long", workloads.ladder(40, 500)), draws),
        "States and transitions: 40 states to 400": partial(
            psa, workloads.write(folder, "wide", workloads.ladder(400)), draws
        ),
    }
    # Ten usual runs are timed as one, since the best of short runs is luckier than the best of long ones.
    ten_usual, *times = fastest(lambda: [psa(usual, draws) for _ in range(10)], *larger.values())
    rows = ([label, f"{10 * taken / ten_usual:.1f}×"] for label, taken in zip(larger, times, strict=True))
    table("Ten times the size", ["What grows", "Time"], rows)


def memory(path: Path) -> None:
    """Measured from a fresh interpreter, as a child's peak starts from its parent's size."""
    probe = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = output(sys.executable, "-c", probe, KANEN, "psa", path, "--draws", 1_000_000, "--json")
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    table("Memory", ["Run", "Peak"], [[f"{path.stem}, 1,000,000 draws", f"{megabytes:.0f} MB"]])


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.split(": ")[1] for line in lines if line.startswith("model name")), platform.machine())


def main() -> None:
    print(f"{processor()}, {CORES} cores. Python {platform.python_version()}, numpy {np.__version__}.\n")
    with tempfile.TemporaryDirectory() as name:
        paths = workloads.compared(Path(name))
        browser(compare(paths, Path(name)))
        kernel(paths)
        scaling(Path(name))
        memory(paths[0])


if __name__ == "__main__":
    main()
