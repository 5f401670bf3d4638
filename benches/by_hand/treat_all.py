"""suenaga-2021.toml, with its default choices.

It runs backwards, from what each state is worth at the end, so that the six strategies share all states but those of
waiting for treatment. Amounts are by state, then cost or effect, then draw.
"""

from typing import NamedTuple

import numpy as np
from model_file import Value

from by_hand.common import Inputs, Loop, compiled, half_cycle

STAGES = 5
REGRESSING_YEARS = 5
DECOMPENSATED, EARLY, LATE, TRANSPLANT, AFTER_TRANSPLANT = range(5)


class Stages(NamedTuple):
    """Yearly chances and amounts by stage of fibrosis."""

    progress: Value
    cancer: Value
    staying: Value
    amounts: Value


class Disease(NamedTuple):
    chronic: Stages
    cured: Stages
    regress: Value
    decompensation: Value
    early_share: Value
    transplant: Value
    advanced_staying: Value
    transplant_survival: Value
    advanced_amounts: Value
    cure: Value
    course: Value
    start: Value


def in_numpy(d: Disease, weights: Value, discounts: Value, alive: Value) -> Value:
    progress, to_cancer, staying = (chances[:, None] for chances in d.chronic[:3])
    cured_progress, cured_to_cancer, cured_staying = (chances[:, None] for chances in d.cured[:3])
    regress, cure = d.regress[:, None, None], d.cure[:, None]
    staying_at_first = cured_staying - regress
    chronic, advanced = weights[-1] * d.chronic.amounts, weights[-1] * d.advanced_amounts
    cured = np.array([weights[-1] * d.cured.amounts] * (REGRESSING_YEARS + 1))
    waiting, earlier = [chronic[:first].copy() for first in range(STAGES)], np.empty_like(cured)

    def treated(boundary: int) -> Value:
        worth = chronic + cure * (cured[0] - chronic)
        worth[:, 0] += discounts[boundary] * d.course[:, None]
        return worth

    for cycle in reversed(range(len(alive))):
        on_treatment = treated(cycle + 1)
        cancer = alive[cycle] * (advanced[LATE] + d.early_share * (advanced[EARLY] - advanced[LATE]))

        np.multiply(cured[1:], staying_at_first, out=earlier[:-1])
        earlier[:-1, :-1] += cured_progress * cured[1:, 1:]
        earlier[:-1, 1:] += regress[1:] * cured[1:, :-1]
        np.multiply(cured[-1], cured_staying, out=earlier[-1])
        earlier[-1, :-1] += cured_progress * cured[-1, 1:]
        earlier *= alive[cycle]
        earlier += weights[cycle] * d.cured.amounts + cured_to_cancer * cancer
        cured, earlier = earlier, cured

        unmoved = weights[cycle] * d.chronic.amounts + to_cancer * cancer
        stay, go = alive[cycle] * staying, alive[cycle] * progress
        for first in range(1, STAGES):
            onward = waiting[first][1:]
            waiting[first] = stay[:first] * waiting[first] + unmoved[:first]
            waiting[first][:-1] += go[: first - 1] * onward
            waiting[first][-1] += go[first - 1] * on_treatment[first]
        unmoved[:-1] += go * chronic[1:]
        unmoved[-1] += alive[cycle] * d.decompensation * advanced[DECOMPENSATED]
        chronic *= stay
        chronic += unmoved

        moved = d.advanced_staying[:, None] * advanced
        moved[:TRANSPLANT] += d.transplant[:, None, None] * advanced[TRANSPLANT]
        moved[TRANSPLANT] += d.transplant_survival * advanced[AFTER_TRANSPLANT]
        advanced = alive[cycle] * moved + weights[cycle] * d.advanced_amounts
        advanced[DECOMPENSATED] += to_cancer[-1] * cancer

    on_treatment = treated(0)
    entries = [*(np.concatenate([waiting[first], on_treatment[first:]]) for first in range(STAGES)), chronic]
    return np.array([(d.start[:, None] * entry).sum(axis=0) for entry in entries])


@compiled
def in_numba(d: Disease, weights: Value, discounts: Value, alive: Value) -> Value:
    totals = np.zeros((STAGES + 1, 2, len(d.early_share)))
    # The last row of `waiting` is never treated. `cured` has an empty stage at each end, to spare the loop two tests.
    waiting, cured = np.empty((STAGES + 1, STAGES)), np.zeros((REGRESSING_YEARS + 1, STAGES + 2))
    advanced, treated, unmoved = np.empty(5), np.empty(STAGES), np.empty(STAGES)
    cured_progress, cured_staying, chronic = np.zeros(STAGES), np.empty(STAGES), waiting[STAGES]
    for draw in range(len(d.early_share)):
        for stage in range(STAGES):
            cured_progress[stage] = d.cured.progress[stage, draw] if stage < STAGES - 1 else 0.0
            cured_staying[stage] = d.cured.staying[stage, draw]
        for outcome in range(2):
            for state in range(STAGES):
                waiting[:, state] = weights[-1] * d.chronic.amounts[state, outcome, draw]
                cured[:, state + 1] = weights[-1] * d.cured.amounts[state, outcome, draw]
                advanced[state] = weights[-1] * d.advanced_amounts[state, outcome, draw]
            for boundary in range(len(alive), -1, -1):
                for stage in range(STAGES):
                    paid = discounts[boundary] * d.course[stage] if outcome == 0 else 0.0
                    treated[stage] = (
                        paid + chronic[stage] + d.cure[stage, draw] * (cured[0, stage + 1] - chronic[stage])
                    )
                if boundary == 0:
                    break
                living, weight = alive[boundary - 1], weights[boundary - 1]
                cancer = living * (advanced[LATE] + d.early_share[draw] * (advanced[EARLY] - advanced[LATE]))

                for stage in range(STAGES):
                    unmoved[stage] = (
                        weight * d.cured.amounts[stage, outcome, draw] + d.cured.cancer[stage, draw] * cancer
                    )
                for year in range(REGRESSING_YEARS):
                    for stage in range(STAGES):
                        moved = (cured_staying[stage] - d.regress[stage]) * cured[year + 1, stage + 1]
                        moved += cured_progress[stage] * cured[year + 1, stage + 2]
                        moved += d.regress[stage] * cured[year + 1, stage]
                        cured[year, stage + 1] = living * moved + unmoved[stage]
                for stage in range(STAGES):
                    moved = cured_staying[stage] * cured[-1, stage + 1] + cured_progress[stage] * cured[-1, stage + 2]
                    cured[-1, stage + 1] = living * moved + unmoved[stage]

                for stage in range(STAGES):
                    rest = weight * d.chronic.amounts[stage, outcome, draw] + d.chronic.cancer[stage, draw] * cancer
                    stay = living * d.chronic.staying[stage, draw]
                    if stage == STAGES - 1:
                        rest += living * d.decompensation[draw] * advanced[DECOMPENSATED]
                        chronic[stage] = stay * chronic[stage] + rest
                        break
                    go = living * d.chronic.progress[stage, draw]
                    for first in range(stage + 1, STAGES + 1):
                        onward = treated[first] if first == stage + 1 else waiting[first, stage + 1]
                        waiting[first, stage] = stay * waiting[first, stage] + go * onward + rest

                for state in range(5):
                    moved = d.advanced_staying[state, draw] * advanced[state]
                    if state < TRANSPLANT:
                        moved += d.transplant[state] * advanced[TRANSPLANT]
                    elif state == TRANSPLANT:
                        moved += d.transplant_survival[draw] * advanced[AFTER_TRANSPLANT]
                    advanced[state] = living * moved + weight * d.advanced_amounts[state, outcome, draw]
                advanced[DECOMPENSATED] += d.chronic.cancer[-1, draw] * cancer
            for first in range(STAGES + 1):
                for stage in range(STAGES):
                    entry = waiting[first, stage] if stage < first else treated[stage]
                    totals[first, outcome, draw] += d.start[stage, draw] * entry
    return totals


def meta_regression(x: Inputs) -> Value:
    years, age, alcohol, genotype = x["infected_years"], x["infection_age"], x["alcohol"], x["genotype_1"]
    route = 0.5963 * x["injection"] + 1.1682 * x["transfusion"]
    logs = [
        -2.0124 - 0.07589 * years + 0.3247 * x["study_design"] + 0.5063 * x["male_share"] + 0.4839 * genotype,
        -1.5387 - 0.06146 * years + 0.8001 * alcohol,
        -1.6038 + 0.0172 * age - 0.05939 * years + 0.4539 * alcohol,
        -2.2898 + 0.01689 * age - 0.03694 * years + route - 0.4652 * genotype,
    ]
    return np.exp(logs)[:, None] * x.rows(*(f"meta_factor_{stage}" for stage in range(STAGES - 1)))


def stages(progress: Value, cancer: Value, from_cirrhosis: Value, costs: Value, utilities: Value) -> Stages:
    staying = 1 - cancer
    staying[:-1] -= progress
    staying[-1] -= from_cirrhosis
    return Stages(progress, cancer, staying, np.stack([costs, utilities], axis=1))


def disease(x: Inputs) -> Disease:
    progress, cancer = meta_regression(x), x.rows(*(f"cancer_f{stage}" for stage in range(STAGES)))
    utilities = x.rows(*["utility_hepatitis"] * 4, "utility_cirrhosis")
    costs = x.rows("cost_mild", "cost_mild", "cost_moderate", "cost_moderate", "cost_cirrhosis")
    cured_cancer = cancer * x.rows(*["svr_cancer"] * 4, "svr_cancer_f4")
    cured_costs = x.rows(*["cost_svr"] * 4, "cost_svr_f4")
    advanced = ["decompensated", "early", "late", "transplant", "after_transplant"]
    transplant = np.array([x[f"transplant_{state}"] for state in advanced[:TRANSPLANT]])
    staying = 1 - x.rows(*(f"death_{state}" for state in advanced))
    staying[:TRANSPLANT] -= transplant[:, None]
    staying[DECOMPENSATED] -= cancer[-1]
    staying[TRANSPLANT] = 0
    advanced_costs = x.rows(*(f"cost_{state}" for state in advanced))
    advanced_utilities = x.rows(*(f"utility_{state}" for state in [*advanced[:-1], "transplant"]))
    return Disease(
        chronic=stages(progress, cancer, x["decompensation"], costs, utilities),
        cured=stages(progress * x["svr_progression"], cured_cancer, 0, cured_costs, utilities + x["svr_gain"]),
        regress=np.array([0, *(x[f"regress_{stage}"] for stage in range(1, STAGES))]),
        decompensation=x["decompensation"],
        early_share=x["early_share"],
        transplant=transplant,
        advanced_staying=staying,
        transplant_survival=1 - x["death_transplant"],
        advanced_amounts=np.stack([advanced_costs, advanced_utilities], axis=1),
        cure=x.rows(*["svr_sl"] * 4, "svr_sl_f4"),
        course=np.full(STAGES, x["price_factor"] * x["price_sl"] + x["monitoring_12_weeks"]),
        start=x.rows(*(f"share_f{stage}" for stage in range(STAGES))),
    )


def evaluate(x: Inputs, loop: Loop) -> Value:
    cycles, male = round(min(x["horizon"], 110 - x["start_age"])), x["male_share"]
    ages, discounts = x["start_age"] + np.arange(cycles), (1 + x["discount"]) ** -np.arange(cycles + 1)
    dying = x["mortality_factor"] * (male * x.tables["life.male"](ages) + (1 - male) * x.tables["life.female"](ages))
    return loop(disease(x), half_cycle(cycles, x["discount"]), discounts, 1 - np.minimum(1, dying))
