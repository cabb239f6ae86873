"""What the frontier method does at each level, worked out before any state is made."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gl_bdd.base.processors import Names
from gl_bdd.exact.ordering.grouping import most_at_once
from gl_bdd.exact.sizes import NARROWEST_FRONTIER
from gl_bdd.logic.evaluate import holds
from gl_bdd.logic.expr import Expr
from gl_bdd.logic.walk import names_read
from gl_bdd.models.graph import Graph
from gl_bdd.models.sweep import open_at_each_place

_MOST_REMEMBERED = 24


class SweptEdge(NamedTuple):
    """An edge. Vertices are numbered as they leave the frontier, and `leaving` do so after it."""

    one: int
    other: int
    function: Expr
    leaving: int


@dataclass(frozen=True)
class FrontierPlan:
    """`edges[level]` are decided by that level's processor, the last that they read.

    `needed_until` is the last level that reads each processor. `verdict` is set if no edge matters.
    `widths` counts the vertices on the frontier after each edge.
    """

    edges: Mapping[int, list[SweptEdge]]
    needed_until: Mapping[str, int]
    terminals: frozenset[int]
    vertices: int
    verdict: bool | None
    widths: Sequence[int]
    remembered: int

    @property
    def width(self) -> int:
        return max(self.widths, default=0)

    @property
    def all_terminal(self) -> bool:
        return len(self.terminals) == self.vertices

    @property
    def promising(self) -> bool:
        """Processors that many far edges share multiply the states, and suit plain diagrams."""
        return self.width >= NARROWEST_FRONTIER and self.remembered <= min(
            2 * self.width, _MOST_REMEMBERED
        )


def plan_frontier(graph: Graph, order: Names) -> FrontierPlan:
    level_of = {name: level for level, name in enumerate(order)}
    reads = [names_read(function) for function in graph.edge_row.functions]
    merged = _merged_by_constant_edges(graph, reads)
    edges = [
        (max(map(level_of.__getitem__, read)), merged[one], merged[other], function, read)
        for (one, other), function, read in zip(
            graph.edge_ends, graph.edge_row.functions, reads, strict=True
        )
        if read and merged[one] != merged[other]
    ]
    edges.sort(key=lambda edge: edge[0])
    first: dict[Hashable, int] = {}
    last: dict[Hashable, int] = {}
    needed_until: dict[str, int] = {}
    for index, (level, one, other, _, read) in enumerate(edges):
        needed_until |= dict.fromkeys(read, level)
        for vertex in (one, other):
            first.setdefault(vertex, index)
            last[vertex] = index
    number = {vertex: at for at, vertex in enumerate(sorted(last, key=last.__getitem__))}
    by_level: dict[int, list[SweptEdge]] = {}
    for index, (level, one, other, function, _) in enumerate(edges):
        leaving = (last[one] == index) + (last[other] == index)
        by_level.setdefault(level, []).append(
            SweptEdge(number[one], number[other], function, leaving)
        )
    terminals = {merged[vertex] for vertex in graph.terminals}
    return FrontierPlan(
        by_level,
        needed_until,
        frozenset(number[vertex] for vertex in terminals if vertex in number),
        len(number),
        True if len(terminals) == 1 else None if terminals <= number.keys() else False,
        list(open_at_each_place(((first[vertex], last[vertex]) for vertex in last), len(edges))),
        most_at_once([(level_of[name], end) for name, end in needed_until.items()], len(order)),
    )


def _merged_by_constant_edges(graph: Graph, reads: list[list[str]]) -> dict[Hashable, Hashable]:
    if all(reads):
        return {vertex: vertex for vertex in graph.vertices}
    from networkx.utils import UnionFind

    sets = UnionFind(graph.vertices)
    for ends, function, read in zip(graph.edge_ends, graph.edge_row.functions, reads, strict=True):
        if not read and holds(function, ()):
            sets.union(*ends)
    return {vertex: sets[vertex] for vertex in graph.vertices}
