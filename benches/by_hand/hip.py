"""hip-formulas.toml and hip-survival.toml. The strategies share the Weibull's power of time."""

import numpy as np
from model_file import Value

from by_hand.common import Inputs, Loop, compiled

CYCLES = 60
COST_WEIGHTS, QALY_WEIGHTS = 1.06 ** -np.arange(CYCLES), 1.015 ** -np.arange(CYCLES)
LOG_END = np.log(np.arange(1, CYCLES + 1))


def in_numpy(shape: Value, scale: Value, operated: Value, recovering: Value, again: Value, dying: Value) -> Value:
    """Starts from the first boundary, at which all who live through the operation have a working hip."""
    primary, revision, revised = np.array([operated, operated]), np.zeros_like(scale), np.zeros_like(scale)
    paid_revisions, in_revision, in_revised = np.zeros((3, *scale.shape))
    in_primary, power = QALY_WEIGHTS[1] * primary, np.ones_like(shape)
    for cycle in range(1, CYCLES - 1):
        next_power = np.exp(shape * LOG_END[cycle])
        primary *= 1 - dying[cycle]
        revised *= 1 - dying[cycle]
        holding, failing_again = primary * np.exp(scale * (power - next_power)), revised * again
        revised += revision * (recovering - dying[cycle]) - failing_again
        primary, revision, power = holding, primary - holding + failing_again, next_power
        paid_revisions += COST_WEIGHTS[cycle + 1] * revision
        in_primary += QALY_WEIGHTS[cycle + 1] * primary
        in_revision += QALY_WEIGHTS[cycle + 1] * revision
        in_revised += QALY_WEIGHTS[cycle + 1] * revised
    return paid_revisions, in_primary, in_revision, in_revised


@compiled
def in_numba(shape: Value, scale: Value, operated: Value, recovering: Value, again: Value, dying: Value) -> Value:
    totals, steps = np.empty((4, 2, len(shape))), np.empty(CYCLES)
    for draw in range(len(shape)):
        power = 1.0
        for cycle in range(1, CYCLES - 1):
            next_power = np.exp(shape[draw] * LOG_END[cycle])
            steps[cycle], power = power - next_power, next_power
        for arm in range(2):
            primary, revision, revised = operated[draw], 0.0, 0.0
            paid_revisions, in_primary, in_revision, in_revised = 0.0, QALY_WEIGHTS[1] * primary, 0.0, 0.0
            for cycle in range(1, CYCLES - 1):
                primary *= 1 - dying[cycle]
                revised *= 1 - dying[cycle]
                holding, failing_again = primary * np.exp(scale[arm, draw] * steps[cycle]), revised * again[draw]
                revised += revision * (recovering[draw] - dying[cycle]) - failing_again
                primary, revision = holding, primary - holding + failing_again
                paid_revisions += COST_WEIGHTS[cycle + 1] * revision
                in_primary += QALY_WEIGHTS[cycle + 1] * primary
                in_revision += QALY_WEIGHTS[cycle + 1] * revision
                in_revised += QALY_WEIGHTS[cycle + 1] * revised
            totals[0, arm, draw], totals[1, arm, draw] = paid_revisions, in_primary
            totals[2, arm, draw], totals[3, arm, draw] = in_revision, in_revised
    return totals


def evaluate(x: Inputs, loop: Loop) -> Value:
    log_scale = x["intercept"] + x["per_year_of_age"] * x["start_age"] + x["if_male"] * x["male"]
    shape, scale = np.exp(x["log_shape"]), np.exp([log_scale, log_scale + x["if_new"]])
    dying = x.tables["life.q"](x["start_age"] + np.arange(CYCLES))
    paid_revisions, primary, revision, revised = loop(
        shape, scale, 1 - x["death_primary"], 1 - x["death_revision"], x["second_revision"], dying
    )
    cost = x.rows("cost_standard", "cost_new") + paid_revisions * x["cost_revision"]
    qaly = primary * x["utility_primary"] + revision * x["utility_revision"] + revised * x["utility_revised"]
    return np.stack([cost, qaly], axis=1)
