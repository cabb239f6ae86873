"""Connectivity as a formula over a graph's edges, of polynomial size, in any Boolean algebra."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Generic, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Algebra(Generic[Value]):
    true: Value
    false: Value
    both: Callable[[Value, Value], Value]
    either: Callable[[Value, Value], Value]
    negation: Callable[[Value], Value]


def connected(
    algebra: Algebra[Value],
    edges: Iterable[tuple[tuple[Hashable, Hashable], Value]],
    sweep: Sequence[Hashable],
    terminals: Iterable[Hashable],
) -> Value:
    """Remove the vertices against `sweep`, linking each pair of neighbours through the one removed.

    A vertex that stands for a terminal must keep a link to some remaining vertex, which stands
    for that terminal from then on. One terminal is never removed, and all must reach it.
    """
    false, both, either = algebra.false, algebra.both, algebra.either
    links: dict[Hashable, dict[Hashable, Value]] = {vertex: {} for vertex in sweep}

    def link(one: Hashable, other: Hashable, where: Value) -> None:
        links[one][other] = links[other][one] = either(links[one].get(other, false), where)

    for (one, other), where in edges:
        if one != other:
            link(one, other, where)
    stands_for_terminal = dict.fromkeys(terminals, algebra.true)
    kept = next(vertex for vertex in sweep if vertex in stands_for_terminal)
    result = algebra.true
    # Against the sweep, and so from the bottom of a diagram up.
    for vertex in reversed([each for each in sweep if each != kept]):
        neighbours = links.pop(vertex)
        needed = stands_for_terminal.get(vertex, false)
        linked = false
        for neighbour, where in neighbours.items():
            del links[neighbour][vertex]
            linked = either(linked, where)
            already = stands_for_terminal.get(neighbour, false)
            if already != algebra.true:
                stands_for_terminal[neighbour] = either(already, both(needed, where))
        result = both(result, either(linked, algebra.negation(needed)))
        for one, other in combinations(neighbours, 2):
            link(one, other, both(neighbours[one], neighbours[other]))
    return result
