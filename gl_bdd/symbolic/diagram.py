"""A finished diagram as flat arrays, free of the library that built it."""

from array import array
from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from gl_bdd.processors import Names
from gl_bdd.symbolic.backend import Backend, Node

OUTSIDE, INSIDE = 0, 1
FIRST_INNER = 2


@dataclass(frozen=True)
class Diagram:
    """Nodes numbered from the top level down, after the two terminals, with no complement edges.

    Node i tests `order[levels[i]]`, and goes to `lows[i]` if it failed and `highs[i]` if it works.
    The terminals have the level `len(order)`. One function in one order has exactly one diagram.
    """

    order: Names
    root: int
    levels: Sequence[int]
    lows: Sequence[int]
    highs: Sequence[int]

    @property
    def inner_nodes(self) -> range:
        return range(FIRST_INNER, len(self.levels))

    def layers(self) -> list[tuple[int, slice]]:
        """Return each level that has nodes, from the top down, with its stretch of them."""
        found, start = [], FIRST_INNER
        while start < len(self.levels):
            stop = bisect_right(self.levels, self.levels[start], start)
            found.append((self.levels[start], slice(start, stop)))
            start = stop
        return found

    def contains(self, failed: Collection[str]) -> bool:
        node = self.root
        while node >= FIRST_INNER:
            node = (self.lows if self.order[self.levels[node]] in failed else self.highs)[node]
        return node == INSIDE

    def complement(self) -> "Diagram":
        swapped = [INSIDE, OUTSIDE, *self.inner_nodes]
        lows, highs = (
            array("i", [OUTSIDE, INSIDE, *(swapped[child] for child in side[FIRST_INNER:])])
            for side in (self.lows, self.highs)
        )
        return Diagram(self.order, swapped[self.root], self.levels, lows, highs)


def export(store: Backend, order: Names, root: Node) -> Diagram:
    """Copy `root` out of `store`, whose levels `order` names."""
    found = {store.false: OUTSIDE, store.true: INSIDE}  # numbered as first seen
    waiting: list[list[tuple[Node, int]]] = [[] for _ in order]

    def discover(node: Node) -> int:
        fresh = len(found)
        number = found.setdefault(node, fresh)
        if number == fresh:
            waiting[store.level(node)].append((node, number))
        return number

    top = discover(root)
    visited, levels = [OUTSIDE, INSIDE], [len(order)] * 2
    lows, highs = [OUTSIDE, INSIDE], [OUTSIDE, INSIDE]
    for level, nodes in enumerate(waiting):
        for node, number in nodes:
            low, high = store.branches(node)
            visited.append(number)
            lows.append(discover(low))
            highs.append(discover(high))
        levels += [level] * len(nodes)
        nodes.clear()
    final = [0] * len(visited)
    for position, number in enumerate(visited):
        final[number] = position
    return Diagram(
        order,
        final[top],
        array("i", levels),
        array("i", map(final.__getitem__, lows)),
        array("i", map(final.__getitem__, highs)),
    )


def restore(
    store: Backend, order: Names, diagram: Diagram, needs: Mapping[str, Sequence[str]] | None = None
) -> Node:
    """Build `diagram` in `store`, whose levels `order` names.

    A processor counts as working only while the variables that it `needs` are true as well.
    """
    level_of = {name: level for level, name in enumerate(order)}
    tested = [store.variable(level_of[name]) for name in diagram.order]
    for level, name in enumerate(diagram.order):
        for other in (needs or {}).get(name, ()):
            tested[level] &= store.variable(level_of[other])
    nodes = [store.false] * len(diagram.levels)
    nodes[INSIDE] = store.true
    for node in reversed(diagram.inner_nodes):
        high, low = nodes[diagram.highs[node]], nodes[diagram.lows[node]]
        nodes[node] = store.ite(tested[diagram.levels[node]], high, low)
    return nodes[diagram.root]
