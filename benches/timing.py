"""How everything is timed: the median of a fixed number of rounds, in which the jobs compared take turns."""

import time
from collections.abc import Callable, Mapping
from statistics import median
from typing import TypeVar

ROUNDS = 5
JOB_SECONDS = 0.5

Key = TypeVar("Key")
Job = Callable[[], float]


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def medians(jobs: Mapping[Key, Job]) -> dict[Key, float]:
    """Each job's median figure. They take turns, so that a busy spell of the machine falls on all alike."""
    rounds = [{key: job() for key, job in jobs.items()} for _ in range(ROUNDS)]
    return {key: median(figures[key] for figures in rounds) for key in jobs}


def per_draw(timed: Callable[[int], float], draws: int) -> Job:
    """A job whose figure is µs a draw."""
    return lambda: timed(draws) / draws * 1e6


def draws_lasting(timed: Callable[[int], float], most: int, wanted: float = JOB_SECONDS, least: int = 1_000) -> int:
    """A multiple of `least` that takes about `wanted` seconds. The trials are also the warm-up."""
    draws = least
    # One trial is not enough to scale from, as a short one is mostly start-up.
    while True:
        taken = timed(draws)
        scaled = min(most, least * max(1, round(draws * wanted / taken / least)))
        if scaled <= 1.25 * draws:
            return scaled
        draws = scaled
