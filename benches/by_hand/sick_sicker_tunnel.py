"""sick-sicker-tunnel.toml. The risks by time spent sick are worked out once, and only the filled tunnel is moved.

The tunnel fills from its far end, so that those who fell ill together keep their row and nothing is shifted.
"""

import numpy as np
from model_file import Value

from by_hand.common import Inputs, Loop, compiled
from by_hand.sick_sicker import ALIVE, CYCLES, LOG_ALIVE, WEIGHTS, results

LOG_END = np.log(np.arange(1, CYCLES + 1))


def in_numpy(onset: Value, recovery: Value, weibull: tuple[Value, Value], death_ratios: Value) -> Value:
    shape, scale = weibull
    steps = np.diff(np.exp(LOG_END[:, None] * shape), axis=0, prepend=0)
    alive = np.exp(LOG_ALIVE[:, None, None] * death_ratios)
    years, tunnel = np.zeros((3, *scale.shape)), np.empty_like(steps)
    years[0] = WEIGHTS[0]
    # One trace at a time keeps more of the tunnel in the cache.
    for arm in range(2):
        progress = 1 - np.exp(-scale[arm] * steps)
        staying, shares = 1 - recovery - progress, np.zeros((3, len(shape)))
        healthy, sick, sicker = shares
        healthy += 1
        for cycle in range(CYCLES):
            filled = tunnel[CYCLES - cycle :]
            healthy *= ALIVE[cycle]
            shares[1:] *= alive[cycle]
            filled *= alive[cycle, 0]
            progressing = np.einsum("tn,tn->n", filled, progress[:cycle])
            filled *= staying[:cycle]
            falling_ill = np.multiply(healthy, onset, out=tunnel[CYCLES - cycle - 1]) - sick * recovery
            healthy -= falling_ill
            sick += falling_ill - progressing
            sicker += progressing
            years[:, arm] += WEIGHTS[cycle + 1] * shares
    return years


@compiled
def in_numba(onset: Value, recovery: Value, weibull: tuple[Value, Value], death_ratios: Value) -> Value:
    shape, scale = weibull
    years, alive = np.empty((3, 2, len(shape))), np.empty((2, CYCLES))
    steps, progress, staying, tunnel = np.empty(CYCLES), np.empty(CYCLES), np.empty(CYCLES), np.empty(CYCLES)
    for draw in range(len(shape)):
        power = 0.0
        for cycle in range(CYCLES):
            next_power = np.exp(LOG_END[cycle] * shape[draw])
            steps[cycle], power = next_power - power, next_power
            for state in range(2):
                alive[state, cycle] = np.exp(LOG_ALIVE[cycle] * death_ratios[state, draw])
        for arm in range(2):
            for time in range(CYCLES):
                progress[time] = 1 - np.exp(-scale[arm, draw] * steps[time])
                staying[time] = 1 - recovery[draw] - progress[time]
            healthy, sick, sicker = 1.0, 0.0, 0.0
            in_healthy, in_sick, in_sicker = WEIGHTS[0], 0.0, 0.0
            for cycle in range(CYCLES):
                filled, alive_sick, progressing = tunnel[CYCLES - cycle :], alive[0, cycle], 0.0
                for time in range(cycle):
                    living = filled[time] * alive_sick
                    progressing += living * progress[time]
                    filled[time] = living * staying[time]
                healthy, sick = healthy * ALIVE[cycle], sick * alive_sick
                tunnel[CYCLES - cycle - 1] = healthy * onset[draw]
                falling_ill = healthy * onset[draw] - sick * recovery[draw]
                healthy -= falling_ill
                sick += falling_ill - progressing
                sicker = sicker * alive[1, cycle] + progressing
                in_healthy += WEIGHTS[cycle + 1] * healthy
                in_sick += WEIGHTS[cycle + 1] * sick
                in_sicker += WEIGHTS[cycle + 1] * sicker
            years[0, arm, draw], years[1, arm, draw], years[2, arm, draw] = in_healthy, in_sick, in_sicker
    return years


def evaluate(x: Inputs, loop: Loop) -> Value:
    scale = np.array([x["progression_scale"], x["progression_scale"] * x["ratio_b"]])
    return results(x, loop, (x["progression_shape"], scale))
