"""Prints the tables of docs/performance.md, all from one run."""

import argparse
import platform
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import baselines
import numba
import numpy as np
import page
import workloads
from chromium import Tab, launched
from release import CORES, MOST_DRAWS, ROOT, Release, output
from tables import table
from timing import Job, draws_lasting, medians, per_draw
from workloads import Workload

SECTIONS = ["command-line", "chromium", "page", "weekly-page", "kernel", "scaling", "memory"]
MOST_PAGE_DRAWS = 100_000
# Longer than other jobs, as the page holds back the bulk of its draws until the first picture is painted.
PAGE_SECONDS = 1.0
# Shorter than other jobs, as each is also run at ten times the size.
SCALING_SECONDS = 0.15

Jobs = dict[tuple[Path, str] | str, Job]


def command_line(kanen: Release, before: Release | None, compared: list[Workload]) -> None:
    rows = []
    for workload in compared:
        prepared, draws = baselines.prepared(kanen, workload), {}
        jobs: Jobs = {name: job for name, job in prepared.jobs.items()}
        for path in workload.paths:
            alone = partial(kanen.time_psa, path, 1)
            draws[path] = draws_lasting(alone, MOST_DRAWS)
            jobs[path, "one"] = per_draw(alone, draws[path])
            jobs[path, "many"] = per_draw(partial(kanen.time_psa, path, CORES), draws[path])
            if before:
                older = partial(before.time_psa, path, 1)
                jobs[path, "before"] = per_draw(older, draws_lasting(older, MOST_DRAWS))
        times = medians(jobs)
        for path in workload.paths:
            one, many = times[path, "one"], times[path, "many"]
            rows.append(
                {"Model": path.stem, "Draws": f"{draws[path]:,}"}
                | {name: f"{times[name]:.2f}" for name in prepared.jobs}
                | ({"Before": f"{times[path, 'before']:.2f}"} if before else {})
                | {"1 thread": f"{one:.2f}"}
                | {f"Against {name}": f"{times[name] / one:.2f}×" for name in prepared.jobs}
                | {f"{CORES} threads": f"{many:.2f}", "Against 1": f"{one / many:.2f}×"}
                | {"Largest difference": f"{prepared.differences[path]:.0e}"}
            )
    table("Command line, in µs a draw", rows)


def chromium(kanen: Release, before: Release | None, compared: list[Workload]) -> None:
    rows = []
    with launched() as browser:
        opened = partial(Tab, browser, draws=1_000)
        for workload in compared:
            jobs: Jobs = {"numpy": baselines.prepared(kanen, workload).jobs["numpy"]}
            draws = {}
            for path in workload.paths:
                alone, pooled = opened(kanen, path, cores=1).time_draws, opened(kanen, path).time_draws
                draws[path] = draws_lasting(alone, MOST_PAGE_DRAWS, PAGE_SECONDS)
                # The other workers start when they are first needed.
                pooled(draws[path])
                jobs[path, "one"], jobs[path, "pool"] = per_draw(alone, draws[path]), per_draw(pooled, draws[path])
                if before:
                    older = opened(before, path, cores=1).time_draws
                    jobs[path, "before"] = per_draw(older, draws_lasting(older, MOST_PAGE_DRAWS, PAGE_SECONDS))
            times = medians(jobs)
            browser.ask("closeTabs")
            for path in workload.paths:
                one, pool = times[path, "one"], times[path, "pool"]
                rows.append(
                    {"Model": path.stem, "Draws": f"{draws[path]:,}", "numpy": f"{times['numpy']:.2f}"}
                    | ({"Before": f"{times[path, 'before']:.2f}"} if before else {})
                    | {"1 worker": f"{one:.2f}", "Against numpy": f"{times['numpy'] / one:.2f}×"}
                    | {"The pool": f"{pool:.2f}", "Against 1": f"{one / pool:.2f}×"}
                )
    table("Chromium, in µs a draw", rows)


def kernel(compared: list[Workload]) -> None:
    command = "cargo bench --quiet --locked --no-default-features --features engine --bench kernel --"
    paths = [path for workload in compared for path in workload.paths]
    found = output(*command.split(), *paths)

    def against_peak(rate: float) -> dict[str, str]:
        return {"f64 GFLOP/s": f"{rate:.1f}", "Share of peak": f"{rate / found['peak']:.0%}"}

    rows = [{"": "Peak, multiplying and adding apart", **against_peak(found["peak"])}]
    if found["fused_peak"]:
        rows.append({"": "Peak, fused (unused: it rounds differently)", **against_peak(found["fused_peak"])})
    for path, model in zip(paths, found["models"], strict=True):
        rows.append(
            {"": path.stem, "Operations a draw": f"{model['operations']:,}"}
            | {"Sampling + evaluating, µs": f"{model['sampling']:.2f} + {model['evaluating']:.2f}"}
            | against_peak(model["operations"] / model["evaluating"] / 1e3)
        )
    table("The kernel on one core", rows)


def scaling(kanen: Release, folder: Path) -> None:
    usual = workloads.write(folder, "usual", workloads.ladder(40))
    # The smaller model, the larger, and how many times the draws the larger gets.
    pairs = {
        "Draws": (usual, usual, 10),
        "Cycles: 50 to 500": (usual, workloads.write(folder, "long", workloads.ladder(40, 500)), 1),
        "States and transitions: 40 states to 400": (usual, workloads.write(folder, "wide", workloads.ladder(400)), 1),
    }
    for path in workloads.WEEKLY:
        # A model may have at most 10,000 cycles.
        short, long = (workloads.with_cycles(folder, path, cycles) for cycles in (1_000, 10_000))
        pairs[f"Cycles of {path.stem}: 1,000 to 10,000"] = short, long, 1
    rows = []
    for label, (small, large, more_draws) in pairs.items():
        draws = draws_lasting(partial(kanen.time_psa, small, 1), MOST_DRAWS // 10, SCALING_SECONDS, least=100)
        runs = [(small, 1, draws), (large, 1, more_draws * draws)]
        quick, slow = medians({run: partial(kanen.time_psa, *run) for run in runs}).values()
        light, heavy = (kanen.peak_megabytes(*run) for run in runs)
        rows.append(
            {"What grows": label, "Draws": f"{draws:,}", "Time": f"{slow / quick:.1f}×"}
            | {"Peak memory": f"{heavy / light:.1f}× ({light:.0f} to {heavy:.0f} MB)"}
        )
    table("Ten times the size", rows)


def memory(kanen: Release) -> None:
    peak = kanen.peak_megabytes(workloads.STUDY, CORES, 1_000_000)
    table("Memory", [{"Run": f"{workloads.STUDY.stem}, 1,000,000 draws", "Peak": f"{peak:.0f} MB"}])


def processor() -> str:
    """Says whether it has AVX-512, with which numpy's `exp` is several times as fast."""
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    names = (line.split(": ")[1] for line in text.splitlines() if line.startswith("model name"))
    return next(names, platform.machine()) + (" with AVX-512" if "avx512f" in text else "")


def arguments() -> argparse.Namespace:
    def path(text: str) -> Path:
        return Path(text).resolve()

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kanen", type=path, help="a release build of the command line")
    parser.add_argument("--dist", type=path, default=ROOT / "dist", metavar="DIR", help="its built site")
    parser.add_argument("--before", type=path, metavar="DIR", help="holds an older `kanen` and its `dist/` to time too")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS, help="the tables to print")
    return parser.parse_args()


def main() -> None:
    asked = arguments()
    kanen = Release(asked.kanen, asked.dist)
    before = Release(asked.before / "kanen", asked.before / "dist") if asked.before else None
    versions = f"Python {platform.python_version()}, numpy {np.__version__}, numba {numba.__version__}"
    print(f"{processor()}, {CORES} cores. {versions}.\n")
    with tempfile.TemporaryDirectory() as folder:
        compared = workloads.compared(Path(folder))
        sections: dict[str, Callable[[], None]] = {
            "command-line": partial(command_line, kanen, before, compared),
            "chromium": partial(chromium, kanen, before, compared),
            "page": partial(page.study, kanen),
            "weekly-page": partial(page.weekly, ({"Before": before} if before else {}) | {"Figure": kanen}),
            "kernel": partial(kernel, compared),
            "scaling": partial(scaling, kanen, Path(folder)),
            "memory": partial(memory, kanen),
        }
        for name in asked.only:
            sections[name]()


if __name__ == "__main__":
    main()
