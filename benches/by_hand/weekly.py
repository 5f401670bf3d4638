"""weekly-formulas.toml and weekly-survival.toml. The strategies share both curves, so a cycle takes four `exp`."""

import numpy as np
from model_file import Value

from by_hand.common import Inputs, Loop, compiled, half_cycle

CYCLES = 1040
WEIGHTS = half_cycle(CYCLES, 0.035, 7 / 365.25)
LOG_END = np.log(np.arange(1, CYCLES + 1))


def in_numpy(shape: Value, offset: Value, death_shape: Value, death_offset: Value, ratio: Value, alive: Value) -> Value:
    free, progressed = np.ones_like(ratio), np.zeros_like(ratio)
    years_free, years_progressed = WEIGHTS[0] * free, np.zeros_like(ratio)
    hazard, inverse_survival = np.zeros_like(shape), np.ones_like(shape)
    for log_end, weight in zip(LOG_END, WEIGHTS[1:], strict=True):
        next_hazard = np.exp(shape * log_end - offset)
        next_inverse = 1 + np.exp(death_shape * log_end - death_offset)
        free *= alive
        progressed *= inverse_survival / next_inverse
        progressed += free
        free *= np.exp(ratio * (hazard - next_hazard))
        progressed -= free
        years_free += weight * free
        years_progressed += weight * progressed
        hazard, inverse_survival = next_hazard, next_inverse
    return years_free, years_progressed


@compiled
def in_numba(shape: Value, offset: Value, death_shape: Value, death_offset: Value, ratio: Value, alive: Value) -> Value:
    years_free, years_progressed = np.full_like(ratio, WEIGHTS[0]), np.zeros_like(ratio)
    free, progressed = np.empty(2), np.empty(2)
    for draw in range(len(shape)):
        free[:], progressed[:] = 1.0, 0.0
        hazard, inverse_survival = 0.0, 1.0
        for cycle in range(CYCLES):
            next_hazard = np.exp(shape[draw] * LOG_END[cycle] - offset[draw])
            next_inverse = 1 + np.exp(death_shape[draw] * LOG_END[cycle] - death_offset[draw])
            surviving = inverse_survival / next_inverse
            for arm in range(2):
                living = free[arm] * alive[draw]
                free[arm] = living * np.exp(ratio[arm, draw] * (hazard - next_hazard))
                progressed[arm] = progressed[arm] * surviving + (living - free[arm])
                years_free[arm, draw] += WEIGHTS[cycle + 1] * free[arm]
                years_progressed[arm, draw] += WEIGHTS[cycle + 1] * progressed[arm]
            hazard, inverse_survival = next_hazard, next_inverse
    return years_free, years_progressed


def evaluate(x: Inputs, loop: Loop) -> Value:
    shape, death_shape = np.exp(x["progression_log_shape"]), np.exp(x["death_log_shape"])
    offset, death_offset = shape * x["progression_log_scale"], death_shape * x["death_log_scale"]
    ratio = x["progression_factor"] * np.array([np.ones(x.count), x["ratio"]])
    free, progressed = loop(shape, offset, death_shape, death_offset, ratio, 1 - x["death_free"])
    cost = free * x["cost_free"] + progressed * x["cost_progressed"]
    cost[1] += free[1] * x["price"]
    return np.stack([cost, free * x["utility_free"] + progressed * x["utility_progressed"]], axis=1)
