"""The tables of how the page responds to a change of input."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from statistics import median

from chromium import Browser, Tab, launched
from release import Release
from tables import table
from timing import Job, medians
from workloads import STUDY, WEEKLY

DRAG_SECONDS = 2
AGE, DRAGGED_AGES, TYPED_AGES = "start_age", list(range(40, 71)), range(60, 75)
FACTOR, DRAGGED_FACTORS = "progression_factor", [step / 100 for step in range(85, 116)]
WEEKLY_DRAWS = 10_000
MEMORY_READ_AFTER = (20, 100, 200)


def memory(browser: Browser) -> str:
    used = browser.ask("memory")
    words = "{peak:.0f} MB (now {now:.0f}, of which {files:.0f} is Chromium's own files)"
    return words.format(**used) if used else "measured on Linux only"


def response(browser: Browser, kanen: Release, view: str) -> tuple[str, str]:
    tab = Tab(browser, kanen, STUDY, view={"page": view})
    times = [tab.measure("change", AGE, age, "painted") for age in TYPED_AGES]
    pictures = medians({view: partial(tab.measure, "drag", AGE, DRAGGED_AGES, DRAG_SECONDS)})[view]
    browser.ask("closeTabs")
    return f"{median(times):.0f} ms (slowest {max(times):.0f})", f"{pictures:.0f} a second"


def many_draws(browser: Browser, kanen: Release) -> dict[str, str]:
    tab, ages = Tab(browser, kanen, STUDY, view={"page": "draws"}, draws=100_000), TYPED_AGES[:5]
    tab.ask("watchLongTasks")
    at_first = memory(browser)
    for age in ages:
        tab.measure("change", AGE, age, "painted")
    tasks = browser.ask("longTasks")
    return {
        # The browser reports no task shorter than 50 ms.
        "Longest main-thread task, with 100,000 draws on the plot": f"{max(tasks):.0f} ms" if tasks else "under 50 ms",
        "Peak memory of the page and its workers, with 100,000 draws on the plot": at_first,
        f"The same, after {len(ages)} changes of input": memory(browser),
    }


def study(kanen: Release) -> None:
    with launched() as browser:
        (base_case, base_cases), (picture, pictures) = (response(browser, kanen, view) for view in ("compare", "draws"))
        figures = {
            "From a changed input to the painted base case": base_case,
            "From a changed input to the first picture of the PSA": picture,
            "New base cases while the age is dragged": base_cases,
            "New pictures of the PSA while the age is dragged": pictures,
            **many_draws(browser, kanen),
        }
    table("The page", [{"Measure": label, "Figure": figure} for label, figure in figures.items()])


def new_factors() -> Iterator[float]:
    """None comes twice or lies on the slider's steps, so no result can be one that the page has kept."""
    return (round(0.7005 + step / 1000, 4) for step in count())


def weekly_jobs(tab: Tab) -> dict[str, Job]:
    factors = new_factors()

    def change(until: str) -> float:
        return tab.measure("change", FACTOR, next(factors), until)

    return {
        f"From a changed input to all {WEEKLY_DRAWS:,} draws, ms": partial(change, "finished"),
        "From a changed input to the first picture, ms": partial(change, "painted"),
        "New pictures a second in a drag": partial(tab.measure, "drag", FACTOR, DRAGGED_FACTORS, DRAG_SECONDS),
    }


def memory_by_changes(kanen: Release) -> dict[int, str]:
    """Each change waits for its first picture, and every tenth for all its draws."""
    with launched() as browser:
        tab, factors = Tab(browser, kanen, WEEKLY[0], view={"page": "draws"}, draws=WEEKLY_DRAWS), new_factors()
        found = {}
        for changes in range(1, max(MEMORY_READ_AFTER) + 1):
            (tab.ask if changes % 10 else tab.measure)("change", FACTOR, next(factors), "painted")
            if changes in MEMORY_READ_AFTER:
                found[changes] = memory(browser)
        return found


def weekly(releases: dict[str, Release]) -> None:
    """`releases` are by the heading of their column."""
    rows = []
    for path in WEEKLY:
        with launched() as browser:
            jobs = {
                heading: weekly_jobs(Tab(browser, kanen, path, view={"page": "draws"}, draws=WEEKLY_DRAWS))
                for heading, kanen in releases.items()
            }
            for label in next(iter(jobs.values())):
                figures = medians({heading: each[label] for heading, each in jobs.items()})
                cells = {heading: f"{figure:.0f}" for heading, figure in figures.items()}
                rows.append({"Model": path.stem, "Measure": label, **cells})
    used = {heading: memory_by_changes(kanen) for heading, kanen in releases.items()}
    for changes in MEMORY_READ_AFTER:
        cells = {heading: each[changes] for heading, each in used.items()}
        rows.append({"Model": WEEKLY[0].stem, "Measure": f"Peak memory after {changes} changes of input", **cells})
    table("The weekly model in the page", rows)
