"""Fold two edges in series or in parallel into one, for as long as there are any.

These are the simple reductions of Satyanarayana and Wood, SIAM J. Computing 14 (1985). Where two
edges meet at a terminal, losing both strands it. So a folded edge has three states, and not two.
"""

from collections.abc import Container
from typing import NamedTuple, TypeAlias

from gl_bdd.exact.networks.blocks import Span, Subgraph

# A terminal inside it is cut off; or none is, and its ends are apart; or they are joined.
STRANDED, APART, JOINED = STATES = range(3)

# The state of a folded edge, by those of its two halves. It never falls as either of them rises.
StateTable: TypeAlias = tuple[tuple[int, int, int], ...]

PARALLEL: StateTable = (
    (STRANDED, STRANDED, STRANDED),
    (STRANDED, APART, JOINED),
    (STRANDED, JOINED, JOINED),
)
SERIES: StateTable = (
    (STRANDED, STRANDED, STRANDED),
    (STRANDED, APART, APART),
    (STRANDED, APART, JOINED),
)
SERIES_AT_A_TERMINAL: StateTable = (
    (STRANDED, STRANDED, STRANDED),
    (STRANDED, STRANDED, APART),
    (STRANDED, APART, JOINED),
)
# The second half stands for another block, without which the graph is down.
NEEDING: StateTable = (
    (STRANDED, STRANDED, STRANDED),
    (STRANDED, STRANDED, APART),
    (STRANDED, STRANDED, JOINED),
)


class Fold(NamedTuple):
    table: StateTable
    first: int
    second: int


class Folder:
    """`folds` says how each new edge was made. They are numbered on from the graph's own."""

    def __init__(self, edge_count: int) -> None:
        self._edge_count = edge_count
        self.folds: dict[int, Fold] = {}

    def fold(self, table: StateTable, first: int, second: int) -> int:
        number = self._edge_count + len(self.folds)
        self.folds[number] = Fold(table, first, second)
        return number

    def folded(self, graph: Subgraph, dependent: Container[int]) -> Subgraph:
        """Return what is left. First come the `dependent` edges, which stay with their ends."""
        kept = [edge for edge in graph.edges if edge.number in dependent]
        pinned = {end for edge in kept for end in edge[:2]}
        terminals = set(graph.terminals)
        links: dict[int, dict[int, int]] = {}

        def link(one: int, other: int, number: int) -> None:
            if other in links.setdefault(one, {}):
                number = self.fold(PARALLEL, links[one][other], number)
            links[one][other] = links.setdefault(other, {})[one] = number

        for edge in graph.edges:
            if edge.number not in dependent:
                link(*edge)
        waiting = list(links)
        for vertex in waiting:
            around = links.get(vertex, {})
            if len(around) != 2 or vertex in pinned:
                continue
            # A terminal may go only if both its neighbours stay to answer for it.
            if vertex in terminals and not around.keys() <= terminals:
                continue
            table = SERIES_AT_A_TERMINAL if vertex in terminals else SERIES
            one, other = around
            del links[vertex], links[one][vertex], links[other][vertex]
            terminals.discard(vertex)
            link(one, other, self.fold(table, *around.values()))
            waiting += (one, other)
        left = (Span(one, *each) for one, around in links.items() for each in around.items())
        return Subgraph([*kept, *(edge for edge in left if edge.one < edge.other)], terminals)
