"""sick-sicker-age.toml. Drug A moves no one, so two traces serve the four strategies, and they share mortality."""

import numpy as np
from model_file import Value

from by_hand.common import Inputs, Loop, compiled, half_cycle

CYCLES = 75
WEIGHTS = half_cycle(CYCLES, 0.03)
LOG_ALIVE = -0.0001 * np.exp(0.08 * (25 + np.arange(CYCLES)))
ALIVE = np.exp(LOG_ALIVE)


def in_numpy(onset: Value, recovery: Value, progress: Value, death_ratios: Value) -> Value:
    shares = np.zeros((3, *progress.shape))
    healthy, sick, sicker = shares
    healthy += 1
    years = WEIGHTS[0] * shares
    for cycle in range(CYCLES):
        healthy *= ALIVE[cycle]
        shares[1:] *= np.exp(LOG_ALIVE[cycle] * death_ratios)[:, None]
        falling_ill, progressing = healthy * onset - sick * recovery, sick * progress
        healthy -= falling_ill
        sick += falling_ill - progressing
        sicker += progressing
        years += WEIGHTS[cycle + 1] * shares
    return years


@compiled
def in_numba(onset: Value, recovery: Value, progress: Value, death_ratios: Value) -> Value:
    years, shares = np.zeros((3, 2, len(onset))), np.empty((3, 2))
    years[0] = WEIGHTS[0]
    for draw in range(len(onset)):
        shares[0], shares[1:] = 1.0, 0.0
        for cycle in range(CYCLES):
            alive_sick = np.exp(LOG_ALIVE[cycle] * death_ratios[0, draw])
            alive_sicker = np.exp(LOG_ALIVE[cycle] * death_ratios[1, draw])
            for arm in range(2):
                healthy, sick = shares[0, arm] * ALIVE[cycle], shares[1, arm] * alive_sick
                falling_ill, progressing = healthy * onset[draw] - sick * recovery[draw], sick * progress[arm, draw]
                shares[0, arm] = healthy - falling_ill
                shares[1, arm] = sick + falling_ill - progressing
                shares[2, arm] = shares[2, arm] * alive_sicker + progressing
                for state in range(3):
                    years[state, arm, draw] += WEIGHTS[cycle + 1] * shares[state, arm]
    return years


def results(x: Inputs, loop: Loop, progress: Value) -> Value:
    """`progress` is without drug B, then with it."""
    onset, recovery = 1 - np.exp(-x["onset"]), 1 - np.exp(-x["recovery"])
    healthy, sick, sicker = loop(onset, recovery, progress, x.rows("death_ratio_sick", "death_ratio_sicker"))
    cost = healthy * x["cost_healthy"] + sick * x["cost_sick"] + sicker * x["cost_sicker"]
    treated = sick + sicker
    cost[1] += treated[1] * x["price_b"]
    qaly = healthy * x["utility_healthy"] + sicker * x["utility_sicker"]
    without_a = cost, qaly + sick * x["utility_sick"]
    with_a = cost + treated * x["price_a"], qaly + sick * x["utility_sick_a"]
    return np.stack([*without_a, *with_a], axis=1).reshape(4, 2, x.count)


def evaluate(x: Inputs, loop: Loop) -> Value:
    return results(x, loop, 1 - np.exp([-x["progression"], -x["progression"] * x["ratio_b"]]))
