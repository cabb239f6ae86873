"""Guess how wide one diagram of several functions is, from what it must remember at a level."""

from collections.abc import Iterable, Sequence
from itertools import count
from math import log2
from statistics import median

from gl_bdd.base.processors import Names
from gl_bdd.exact.structure.circuit import KappaCircuit
from gl_bdd.exact.structure.gates import Group, KappaTerm, Literal
from gl_bdd.logic.walk import post_order

_CUTS = (0.35, 0.5, 0.65)
_SPARSE = 2
_MOST_PROCESSORS_AT_ONCE = 12
_BITS_BEYOND_ANY_HOPE = 64


def bits_remembered(circuit: KappaCircuit, functions: Sequence[Literal], order: Names) -> float:
    """Return log2 of the nodes on a level near the middle."""
    level_of = {circuit.variables[name]: level for level, name in enumerate(order)}

    def is_compact(term: KappaTerm) -> bool:
        levels = [level_of.get(abs(member)) for member in term.members]
        known = [level for level in levels if level is not None]
        return len(known) == len(levels) and max(known) - min(known) < _SPARSE * len(known)

    def inputs(number: int) -> Iterable[int]:
        """A ring's edges add little to the loss law's count, if their terms read stretches."""
        for edge in filter(circuit.place, (number, -number)):
            sides = circuit.sides(circuit.terms[edge])
            if any(side.width > 1 for side in sides) and all(map(is_compact, sides)):
                return ()
        return circuit.inputs(number)

    terms = map(circuit.terms.get, post_order(map(abs, functions), inputs))
    leaves = [term for term in terms if term and circuit.reads_processors(term.members)]
    numbers = list(level_of)
    return median(_bits(circuit, leaves, numbers[: int(cut * len(order))]) for cut in _CUTS)


def _bits(circuit: KappaCircuit, leaves: Sequence[KappaTerm], above: Sequence[int]) -> float:
    read = frozenset(sign * number for number in above for sign in (1, -1))
    products, rests, counts = dict[Group, None](), set[Group](), dict[Group, int]()
    for term in leaves:
        if 0 < len(done := term.members & read) < len(term.members):
            if term.width > 1:
                group = frozenset(map(abs, term.members))
                states = min(term.width, len(done) + 1, len(group) - len(done) + 1)
                counts[group] = max(states, counts.get(group, 0))
            else:
                products[done if term.is_and else circuit.negated(done)] = None
                rests.add(term.members - done)
    processors = {abs(member) for product in products for member in product}
    of_products = min(_bits_of_products(list(products)), len(rests), len(processors))
    return of_products + _bits_of_counts(counts, read, len(circuit.variables))


def _bits_of_counts(counts: dict[Group, int], read: Group, size: int) -> float:
    """Add up counts that have mostly read different processors, and one over most processors."""
    overall = [states for group, states in counts.items() if 2 * len(group) > size]
    taken: list[Group] = []
    bits = log2(max(overall, default=1))
    for group in sorted(counts, key=counts.__getitem__, reverse=True):
        done = group & read
        alike = (2 * len(done & other) > min(len(done), len(other)) for other in taken)
        if 2 * len(group) <= size and bits < _BITS_BEYOND_ANY_HOPE and not any(alike):
            taken.append(done)
            bits += log2(counts[group])
    return bits


def _bits_of_products(products: list[Group]) -> float:
    """Count the values that they can have together, a few neighbours at a time."""
    bits = 0.0
    while products and bits < _BITS_BEYOND_ANY_HOPE:
        batch = [products.pop()]
        processors = set(map(abs, batch[0]))
        while products:
            added = [len(set(map(abs, each)) - processors) for each in products]
            _, at = min((new / len(each), at) for at, new, each in zip(count(), added, products))
            if len(processors) + added[at] > _MOST_PROCESSORS_AT_ONCE:
                break
            batch.append(products.pop(at))
            processors.update(map(abs, batch[-1]))
        bits += 1 if len(batch) == 1 else log2(_patterns(batch, sorted(processors)))
    return bits


def _patterns(products: Sequence[Group], processors: Sequence[int]) -> int:
    """A pattern has a bit for each product, which a false member clears."""
    patterns = {(1 << len(products)) - 1}
    for number in processors:
        spared = [
            sum(1 << at for at, product in enumerate(products) if literal not in product)
            for literal in (number, -number)
        ]
        patterns = {pattern & mask for pattern in patterns for mask in spared}
    return len(patterns)
