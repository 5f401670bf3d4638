"""A PSA in numpy, as a careful analyst would write one for any model file.

Each operation runs over a block of draws. Formulas are read once unless they change by cycle, states that no one
reaches or that earn nothing are left out, and amounts that do not change multiply the summed occupancy once.
It covers what the workloads use, and does not check probabilities.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from model_file import FUNCTIONS, Section, Value, evaluate, look_ups, number, sampler

Cell = tuple[str, int]  # A state and its state time.


def is_zero(value: Value) -> bool:
    return not isinstance(value, np.ndarray) and value == 0


@dataclass
class Rule:
    """What happens to one cell in one cycle."""

    yearly: dict[str, Value] = field(default_factory=dict)
    once: dict[str, Value] = field(default_factory=lambda: defaultdict(float))
    moves: dict[Cell, Value] = field(default_factory=lambda: defaultdict(float))
    reads_cycle: bool = False


class Arm:
    """One strategy over one block of draws."""

    def __init__(self, psa: "Psa", names: Section) -> None:
        self.psa, self.model, self.names = psa, psa.model, names
        self.cycle, self.state_time = 0, 0
        self.times_read: set[str] = set()
        self.known: dict[str, tuple[Value, set[str], tuple[int, int]]] = {}
        self.caps: dict[str, int] = {}
        self.cycles = round(self.value(self.model["run"]["cycles"]))

    def value(self, formula: Any) -> Value:
        if not isinstance(formula, str):
            return formula
        result, times, (cycle, state_time) = self.known.get(formula, (None, {"cycle"}, (-1, -1)))
        if ("cycle" in times and cycle != self.cycle) or ("state_time" in times and state_time != self.state_time):
            outer, self.times_read = self.times_read, set()
            result = evaluate(formula, self.read, self.psa.functions)
            times, self.times_read = self.times_read, outer
            self.known[formula] = (result, times, (self.cycle, self.state_time))
        self.times_read |= times
        return result

    def read(self, name: str) -> Value:
        if name in ("cycle", "state_time"):
            self.times_read.add(name)
            return getattr(self, name)
        return self.value(self.names[name])

    def follow(self, rule: Rule, owner: Section, share: Value, origin: Cell | None, stay: str | None = None) -> None:
        to = owner.get("to", {})
        branches = {place: self.value(chance) for place, chance in to.items() if chance != "rest"}
        if rest := next((place for place, chance in to.items() if chance == "rest"), stay):
            branches[rest] = 1 - sum(branches.values()) + branches.get(rest, 0)
        for place, chance in branches.items():
            if is_zero(chance):
                continue
            reached, node = share * chance, self.model["chances"].get(place) or self.model["states"][place]
            if not origin or place != origin[0]:
                self.pay(rule, node, reached, origin)
            if place in self.model["chances"]:
                self.follow(rule, node, reached, origin)
            elif place in self.psa.earning:
                clock = self.psa.clock(place)
                runs_on = origin[1] + 1 if origin and self.psa.clock(origin[0]) == clock else 0
                rule.moves[place, min(runs_on, self.caps.get(clock, 0))] += reached

    def pay(self, rule: Rule, node: Section, share: Value, origin: Cell | None) -> None:
        self.cycle += bool(origin)
        for outcome in self.psa.outcomes & node.get("once", {}).keys():
            rule.once[outcome] += share * self.value(node["once"][outcome])
        self.cycle -= bool(origin)

    def rule(self, cell: Cell) -> Rule:
        state, rule = self.model["states"][cell[0]], Rule()
        self.state_time, self.times_read = cell[1], set()
        yearly = state.get("yearly", {})
        rule.yearly = {outcome: self.value(yearly[outcome]) for outcome in self.psa.outcomes & yearly.keys()}
        self.follow(rule, state, 1.0, cell, stay=cell[0])
        rule.reads_cycle = "cycle" in self.times_read
        return rule

    def run(self) -> dict[str, Value]:
        model, counting = self.model, self.model["run"]["counting"]
        for name in self.psa.earning:
            self.rule((name, 0))
            if "state_time" in self.times_read:
                self.caps[self.psa.clock(name)] = model.get("clocks", {}).get(self.psa.clock(name), self.cycles)
        start = Rule()
        self.pay(start, model["start"], 1.0, None)
        self.follow(start, model["start"], 1.0, None)
        totals, shares = start.once, start.moves
        first, last = {"start": (1.0, 0.0), "end": (0.0, 1.0), "half-cycle": (0.5, 0.5)}[counting]
        rates = {outcome: model["outcomes"][outcome].get("discount", 0) for outcome in self.psa.outcomes}
        rules: dict[Cell, Rule] = {}
        # Discounted years in each cell, for each discount rate.
        occupancy: dict[Any, dict[Cell, Value]] = {rate: defaultdict(float) for rate in rates.values()}
        for cycle in range(self.cycles + 1):
            self.cycle = cycle
            years = self.read("cycle_years")
            weight = years * (first if self.cycle == 0 else last if self.cycle == self.cycles else 1.0)
            now = {rate: weight * (1 + self.value(rate)) ** (-self.cycle * years) for rate in occupancy}
            then = {rate: (1 + self.value(rate)) ** (-(self.cycle + 1) * years) for rate in occupancy}
            following: dict[Cell, Value] = {}
            for cell, share in shares.items():
                if cell not in rules or rules[cell].reads_cycle:
                    rules[cell] = self.rule(cell)
                rule, self.state_time = rules[cell], cell[1]
                if rule.reads_cycle:
                    for outcome, amount in rule.yearly.items():
                        totals[outcome] += share * (now[rates[outcome]] * amount)
                else:
                    for rate, summed in occupancy.items():
                        summed[cell] += share * now[rate]
                if self.cycle == self.cycles:
                    continue
                living = share * self.value(self.psa.surviving[cell[0]])
                for outcome, amount in rule.once.items():
                    totals[outcome] += living * amount * then[rates[outcome]]
                for target, chance in rule.moves.items():
                    if target in following:
                        following[target] += living * chance
                    else:
                        following[target] = living * chance
            shares = following
        for outcome, rate in rates.items():
            for cell, summed_years in occupancy[rate].items():
                totals[outcome] += summed_years * rules[cell].yearly.get(outcome, 0)
        return totals


class Psa:
    def __init__(self, model: Section) -> None:
        self.model, self.functions = model, FUNCTIONS | look_ups(model)
        self.outcomes = {model["compare"]["cost"], model["compare"]["effect"]}
        # The workloads' dead earn neither cost nor effect.
        self.earning = [name for name, state in model["states"].items() if not state.get("dead")]
        dying = model.get("mortality", {}).get("probability", 0)
        self.surviving = {name: f"1 - ({state.get('mortality', dying)})" for name, state in model["states"].items()}
        parameters = {name: p if isinstance(p, dict) else {"value": p} for name, p in model["parameters"].items()}
        self.samplers = {name: sampler(p["dist"]) for name, p in parameters.items() if "dist" in p}
        self.names: Section = {name: number(p["value"]) for name, p in parameters.items()}
        self.names |= {"cycle_years": model["run"].get("cycle_years", 1), "time": "cycle * cycle_years"}
        self.names |= model.get("formulas", {})
        self.chosen: Section = {}
        for choice in model.get("choices", {}).values():
            self.chosen |= choice["options"][choice["default"]].get("set", {})

    def clock(self, state: str) -> str:
        return str(self.model["states"][state].get("clock", f"of {state}"))

    def sample(self, random: np.random.Generator, count: int) -> Section:
        drawn = {name: draw(random, count) for name, draw in self.samplers.items()}
        for joint in self.model.get("joint", []):
            drawn |= zip(joint["parameters"], random.dirichlet(joint["alpha"], count).T.copy(), strict=True)
        return drawn

    def evaluate(self, drawn: Section) -> Value:
        """Results by strategy, then cost or effect, then draw."""
        compared, count = [self.model["compare"][key] for key in ("cost", "effect")], len(next(iter(drawn.values())))
        strategies = self.model["strategies"].values()
        totals = [Arm(self, self.names | drawn | self.chosen | each.get("set", {})).run() for each in strategies]
        return np.array([[np.broadcast_to(total[outcome], count) for outcome in compared] for total in totals])

    def run(self, draws: int, block: int, seed: int = 1) -> Section:
        """The headline figures of `kanen psa`."""
        random = np.random.default_rng(seed)
        blocks = [self.evaluate(self.sample(random, min(block, draws - first))) for first in range(0, draws, block)]
        results = np.concatenate(blocks, axis=2)
        benefit = Arm(self, self.names).value(self.model["compare"]["wtp"]) * results[:, 1] - results[:, 0]
        return {
            "mean": results.mean(axis=2),
            "error": results.std(axis=2, ddof=1) / np.sqrt(draws),
            "interval": np.quantile(results, [0.025, 0.975], axis=2),
            "probability_best": np.bincount(benefit.argmax(axis=0), minlength=len(benefit)) / draws,
            "evpi": benefit.max(axis=0).mean() - benefit.mean(axis=1).max(),
        }
