"""Reads a model file for the baselines: families, tables, formulas and distributions."""

import ast
import re
import tomllib
from collections.abc import Callable
from functools import cache, reduce
from pathlib import Path
from types import CodeType
from typing import Any

import numpy as np
from scipy import optimize, special  # type: ignore[import-untyped]

Value = Any  # A number, or an array with one for each draw.
Section = dict[str, Any]
Sampler = Callable[[np.random.Generator, int], Value]

Z_975 = 1.959963984540054
FUNCTIONS: dict[str, Callable[..., Value]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "abs": np.abs,
    "floor": np.floor,
    "mod": np.mod,
    "exp": np.exp,
    "ln": np.log,
    "sqrt": np.sqrt,
    "prob": lambda rate, years: 1 - np.exp(-rate * years),
    "rate": lambda p, years: -np.log(1 - p) / years,
    "rescale": lambda p, before, after: 1 - (1 - p) ** (after / before),
    "hazard": lambda p, ratio: 1 - (1 - p) ** ratio,
    "if_": lambda test, yes, no: np.where(test, yes(), no()) if np.ndim(test) else yes() if test else no(),
}


class Calls(ast.NodeTransformer):
    """Keeps functions apart from values, and leaves the branches of `if` unread until they are taken."""

    def visit_Call(self, node: ast.Call) -> ast.Call:
        name, arguments = ast.unparse(node.func), [self.visit(argument) for argument in node.args]
        if name == "if_":
            arguments[1:] = [ast.Lambda(ast.arguments([], [], None, [], [], None, []), part) for part in arguments[1:]]
        return ast.Call(ast.Subscript(ast.Name("functions", ast.Load()), ast.Constant(name), ast.Load()), arguments, [])

    def visit_Name(self, node: ast.Name) -> ast.Call:
        return ast.Call(ast.Name("read", ast.Load()), [ast.Constant(node.id)], [])


@cache
def compiled(formula: str) -> CodeType:
    """Python's precedence is the format's. `and`, `or` and `not` must not meet a drawn value."""
    tree = ast.parse(re.sub(r"\bif\(", "if_(", formula).replace("^", "**"), mode="eval")
    return compile(ast.fix_missing_locations(Calls().visit(tree)), formula, "eval")


def evaluate(formula: Any, read: Callable[[str], Value], functions: dict[str, Callable[..., Value]]) -> Value:
    return eval(compiled(formula), {"read": read, "functions": functions}) if isinstance(formula, str) else formula


def number(formula: Any) -> float:
    return float(evaluate(formula, float, FUNCTIONS))


def filled(item: Any, member: Section) -> Any:
    def placeholder(found: re.Match[str]) -> str:
        return str(member[found[1]] + int(found[2]) if found[2] else member[found[1]])

    if isinstance(item, dict):
        return {filled(key, member): filled(value, member) for key, value in item.items() if key != "each"}
    return re.sub(r"\{(\w+)([+-]\d+)?\}", placeholder, item) if isinstance(item, str) else item


def load(path: Path) -> Section:
    """The model with its families written out."""
    model = tomllib.loads(path.read_text(encoding="utf-8"))
    for kind in ("states", "chances"):
        members: Section = {}
        for name, entry in model.get(kind, {}).items():
            each = entry.get("each", {"": [0]})
            for values in zip(*each.values(), strict=True):
                members |= filled({name: entry}, dict(zip(each, values, strict=True)))
        model[kind] = members
    return model


def look_ups(model: Section) -> dict[str, Callable[..., Value]]:
    def look_up(keys: Value, values: Value, interpolate: bool) -> Callable[[Value], Value]:
        if interpolate:
            return lambda key: np.interp(key, keys, values)
        return lambda key: values[np.searchsorted(keys, key, side="right") - 1]

    return {
        f"{name}.{column}": look_up(np.array(table["rows"], float)[:, 0], values, table.get("interpolate", False))
        for name, table in model.get("tables", {}).items()
        for column, values in zip(table["columns"], np.array(table["rows"], float).T, strict=True)
    }


def through(below: Callable[[float, float, Value], Value], guess: tuple[float, float], ends: Value) -> list[float]:
    """The two parameters that put a distribution's 2.5% and 97.5% points at `ends`."""

    def miss(logs: Value) -> Value:
        return special.ndtri(below(np.exp(logs[0]), np.exp(logs[1]), ends)) - [-Z_975, Z_975]

    return [float(value) for value in np.exp(optimize.fsolve(miss, np.log(guess)))]


def sampler(text: str) -> Sampler:
    name, listed = text.removesuffix(")").split("(", 1)
    arguments = [number(argument.strip()) for argument in listed.split(",")]
    family, _, form = name.partition("_")
    if form:
        ends = np.log(arguments) if family == "lognormal" else np.array(arguments)
        mean, sd = arguments if form == "ms" else (ends.mean(), (ends[1] - ends[0]) / (2 * Z_975))
        size = mean * (1 - mean) / sd**2 - 1
        moments = {"beta": (mean * size, (1 - mean) * size), "gamma": (mean**2 / sd**2, sd**2 / mean)}
        arguments = list(moments.get(family, (mean, sd)))
        if name == "beta_ci":
            arguments = through(special.betainc, moments[family], ends)
        if name == "gamma_ci":
            arguments = through(lambda shape, scale, x: special.gammainc(shape, x / scale), moments[family], ends)
    return lambda random, count: getattr(random, family)(*arguments, count)
