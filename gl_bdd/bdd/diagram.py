"""A finished diagram as flat arrays, free of the library that built it."""

from array import array
from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from gl_bdd.base.processors import Names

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
    def size(self) -> int:
        return len(self.inner_nodes)

    @property
    def inner_nodes(self) -> range:
        return range(FIRST_INNER, len(self.levels))

    def support(self) -> set[str]:
        """Return the processors that it tests."""
        return {self.order[level] for level in set(self.levels[FIRST_INNER:])}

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


def constant(order: Names, terminal: int) -> Diagram:
    terminals = array("i", [OUTSIDE, INSIDE])
    return Diagram(order, terminal, array("i", [len(order)] * FIRST_INNER), terminals, terminals)
