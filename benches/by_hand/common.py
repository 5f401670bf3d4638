"""What the hand-written baselines share: their inputs, their weights and the run over blocks of draws."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from model_file import Section, Value, look_ups, number, sampler

Loop = Callable[..., Value]
Function = TypeVar("Function", bound=Loop)


def compiled(function: Function) -> Function:
    """One thread and no fastmath. Numpy's error model spares each division a test for zero."""
    return cast(Function, numba.njit(error_model="numpy")(function))


def half_cycle(cycles: int, discount: float, cycle_years: float = 1.0) -> Value:
    """The discounted years that each boundary stands for."""
    weights = cycle_years * (1 + discount) ** (-cycle_years * np.arange(cycles + 1))
    weights[[0, -1]] /= 2
    return weights


class Inputs(dict[str, Value]):
    """One block's parameters. Each is drawn when it is first read, so a baseline samples only what it needs."""

    def __init__(self, psa: "Psa", random: np.random.Generator, count: int) -> None:
        super().__init__()
        self.psa, self.tables, self.random, self.count = psa, psa.tables, random, count

    def __missing__(self, name: str) -> Value:
        if joint := self.psa.joints.get(name):
            self.update(zip(joint["parameters"], self.draw_together(joint), strict=True))
        elif draw := self.psa.samplers.get(name):
            self[name] = draw(self.random, self.count)
        else:
            self[name] = self.psa.values[name]
        return self[name]

    def draw_together(self, joint: Section) -> Value:
        if joint["dist"] == "dirichlet":
            return self.random.dirichlet(joint["alpha"], self.count).T.copy()
        means = np.array([[self.psa.values[name]] for name in joint["parameters"]])
        standard = self.random.standard_normal((len(means), self.count))
        # A matrix product could start BLAS's threads.
        return means + np.einsum("ij,jn->in", np.linalg.cholesky(joint["covariance"]), standard)

    def rows(self, *names: str) -> Value:
        return np.array([np.broadcast_to(self[name], self.count) for name in names])


class Psa:
    """Only parameters, distributions and tables are read from the model file."""

    def __init__(self, model: Section, evaluate: Callable[[Inputs, Loop], Value], loop: Loop) -> None:
        parameters = {name: p if isinstance(p, dict) else {"value": p} for name, p in model["parameters"].items()}
        self.values = {name: number(p["value"]) for name, p in parameters.items()}
        self.samplers = {name: sampler(p["dist"]) for name, p in parameters.items() if "dist" in p}
        self.joints = {name: joint for joint in model.get("joint", []) for name in joint["parameters"]}
        self.tables, self.evaluate_block, self.loop = look_ups(model), evaluate, loop

    def evaluate(self, drawn: Section) -> Value:
        inputs = Inputs(self, np.random.default_rng(1), len(next(iter(drawn.values()))))
        inputs.update(drawn)
        return self.evaluate_block(inputs, self.loop)

    def run(self, draws: int, block: int, seed: int = 1) -> Section:
        random = np.random.default_rng(seed)
        blocks = (Inputs(self, random, min(block, draws - first)) for first in range(0, draws, block))
        return {"mean": sum(self.evaluate_block(inputs, self.loop).sum(axis=2) for inputs in blocks) / draws}
