"""Seeded multi-level problems, and an evaluator for them that shares no code with gl_bdd.

Each level is a problem of some other family over x1, x2, …, which stand for its inputs.
"""

import re
from math import prod
from typing import NamedTuple

import brute_force
import random_problems as families

_WITH_MODELS = [*families.BUILT_ON_BASIC_RINGS, *families.GIVEN_EDGE_BY_EDGE, *families.COMPOSED]
_MOST_INPUTS = 6


class Level(NamedTuple):
    inputs: list
    problem: dict
    needs: str | None


class Hierarchy(NamedTuple):
    """`levels` come after those that they read, and the last is the top. A text is a definition."""

    processors: list
    levels: dict

    def to_toml(self, random):
        *below, top = (name for name, level in self.levels.items() if isinstance(level, Level))
        random.shuffle(below)
        document = {
            "processors": self.processors,
            "define": {name: text for name, text in self.levels.items() if isinstance(text, str)},
            "subsystems": {name: _table(self.levels[name], "system") for name in below},
            "system": _table(self.levels[top], "system"),
        }
        typed = [name for name in (*below, top) if "model" in self.levels[name].problem]
        if models := {name: _table(self.levels[name], "model") for name in typed}:
            document["model"] = models.pop(top, {}) | {"subsystems": models}
        return families.to_toml(document)

    def values(self, vector, side):
        """Say of every name whether it is up, in the "system" or in the "model"."""
        values = {name: bit == "1" for name, bit in zip(self.processors, vector, strict=True)}
        for name, level in self.levels.items():
            if isinstance(level, str):
                values[name] = brute_force.value(level, values)
                continue
            bits = "".join("01"[values[each]] for each in level.inputs)
            if side == "model" and "model" in level.problem:
                values[name] = brute_force.model_is_up(level.problem, bits)
            else:
                has_it = brute_force.value(level.needs or "1", values)
                values[name] = has_it and brute_force.system_works(level.problem, bits)
        return values

    def working(self, side):
        vectors = brute_force.all_vectors(len(self.processors))
        return {vector for vector in vectors if self.values(vector, side)["top"]}


def hierarchy(random, with_models):
    """The top has a few of the latest names among its inputs, so that it depends on them."""
    processors = families.names(random.randint(_MOST_INPUTS, 7), "p")
    known, levels = list(processors), {}
    for name in [*(f"Unit{number}" for number in range(random.randint(1, 4))), "top"]:
        if random.random() < 0.3:
            levels[f"term{len(levels)}"] = families.expression(random, known, 1)
            known.append(f"term{len(levels) - 1}")
        typed = with_models and random.random() < 0.4
        problem = _small(random, _WITH_MODELS if typed else families.SYSTEMS_ALONE)
        size = prod(brute_force.shape(problem))
        latest = known[len(processors) :][-random.randint(1, size) :]
        others = random.sample([each for each in known if each not in latest], size - len(latest))
        needs = families.expression(random, known, 1) if random.random() < 0.4 else None
        levels[name] = Level(random.sample([*latest, *others], size), problem, needs)
        known.append(name)
    return Hierarchy(processors, levels)


def _small(random, choices):
    """Return one that can be both up and down, as a constant would hide all that lies under it."""
    while True:
        problem = random.choice(choices)(random)
        if (size := prod(brute_force.shape(problem))) > _MOST_INPUTS:
            continue
        if 0 < len(brute_force.vectors_where(brute_force.system_works, problem)) < 2**size:
            return problem


def _table(level, side):
    table = {"of": level.inputs} | _renamed(level.problem[side], level.inputs)
    if side == "system":
        table |= {"grid": level.problem["grid"]} if "grid" in level.problem else {}
        table |= {"needs": level.needs} if level.needs else {}
    return table


def _renamed(entry, inputs):
    if isinstance(entry, dict):
        return {_renamed(key, inputs): _renamed(each, inputs) for key, each in entry.items()}
    if isinstance(entry, list):
        return [_renamed(each, inputs) for each in entry]
    if isinstance(entry, str):
        return re.sub(r"\bx(\d+)", lambda found: inputs[int(found[1]) - 1], entry)
    return entry
