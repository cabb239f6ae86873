"""Random fault trees whose gates share much, each with a truth table that needs no gl_bdd."""

from fractions import Fraction
from itertools import compress
from random import Random
from typing import NamedTuple

from brute_force import all_vectors, probability
from seeded import SEEDS
from trees import basic, events, gate, model, tag

import gl_bdd


class Tangled(NamedTuple):
    """`down` are the vectors on which the top event occurs, over `problem.processors`."""

    problem: gl_bdd.Problem
    down: set[str]

    def fails(self, failing):
        return probability(self.down, [failing[name] for name in self.problem.processors])

    def odds(self, random, rare=1):
        """Return each event's q. Some are 0 or 1."""
        choices = [0, 1] * (rare == 1) + [Fraction(n, 7) * rare for n in range(1, 7)] * 2
        return {name: Fraction(random.choice(choices)) for name in self.problem.processors}


def tangled_tree(random, negations):
    names, gates = [f"e{number}" for number in range(random.randint(4, 8))], {}
    unread = set(names)
    for number in range(random.randint(4, 14)):
        known = [*names, *gates]
        args = random.sample(known, min(random.choice([2, 2, 3, 3, 4, 6]), len(known)))
        negated = [negations and random.random() < 0.2 for _ in args]
        least = random.choice([1, len(args), random.randint(1, len(args))])
        gates[f"g{number}"] = least, list(zip(args, negated, strict=True))
        unread = unread - {*args} | {f"g{number}"}
    gates["top"] = (len(unread) + 1) // 2, [(name, False) for name in sorted(unread)]

    def written(least, args):
        parts = (tag("not", events(name)) if negated else events(name) for name, negated in args)
        return tag("atleast", *parts, min=least)

    text = model(*(gate(n, written(*each)) for n, each in gates.items()), *map(basic, names))
    problem = gl_bdd.loads(text, name=text)

    def occurs(vector):
        value = {name: bit == "0" for name, bit in zip(problem.processors, vector, strict=True)}
        for name, (least, args) in gates.items():
            value[name] = sum(value[arg] != negated for arg, negated in args) >= least
        return value["top"]

    vectors = all_vectors(len(names))
    return Tangled(problem, set(compress(vectors, map(occurs, vectors))))


def tangled_trees(negations=True):
    for seed in SEEDS:
        random = Random(f"tangled {seed}")
        yield random, tangled_tree(random, negations and seed % 2)


def plant(random, trains, width):
    """Return the text of a tree with a decomposition that is narrow and branches widely.

    Each new event makes cut sets with some of a bag of older ones, and joins a copy of the bag.
    """
    bags, cuts = [[f"e{number}" for number in range(width)]], []
    for number in range(width, width + trains):
        bag = random.choice(bags[len(bags) // 2 :])
        cuts += ([f"e{number}", *random.sample(bag, 2)] for _ in range(2))
        bags.append([*random.sample(bag, width - 1), f"e{number}"])
    names = sorted({name for cut in cuts for name in cut})
    top = tag("or", *(tag("and", events(*cut)) for cut in cuts))
    return model(gate("top", top), *(basic(name, random.randint(1, 99) / 1000) for name in names))
