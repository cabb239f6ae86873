"""Split a graph at its cut vertices, by Hopcroft and Tarjan's depth-first search."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple


class Span(NamedTuple):
    """An edge between two numbered vertices. `number` says which edge it is."""

    one: int
    other: int
    number: int


class Subgraph(NamedTuple):
    """It is up while its edges connect its terminals."""

    edges: list[Span]
    terminals: set[int]


def blocks_between(edges: Sequence[Span], terminals: Collection[int]) -> list[Subgraph] | None:
    """Return the blocks that lie between terminals, or None if no edges can connect those.

    The graph is up just when each block is. A cut vertex with a terminal beyond it counts as one.
    """
    root = min(terminals)
    needed, reached, found = set(terminals), {root}, []
    for stem, block in _blocks(edges, root):
        vertices = {end for edge in block for end in edge[:2]}
        reached |= vertices
        if beyond := (vertices & needed) - {stem}:
            needed.add(stem)
            found.append(Subgraph(sorted(block, key=lambda edge: edge.number), {stem, *beyond}))
    return found if needed <= reached else None


def _blocks(edges: Sequence[Span], root: int) -> Iterator[tuple[int, list[Span]]]:
    """Yield each block with its vertex nearest the root, after all the blocks beyond it."""
    around: dict[int, list[tuple[int, Span]]] = {root: []}
    for edge in edges:
        around.setdefault(edge.one, []).append((edge.other, edge))
        around.setdefault(edge.other, []).append((edge.one, edge))
    depth, highest = {root: 0}, {root: 0}
    passed: list[Span] = []
    path = [(root, iter(around[root]), 0)]
    while path:
        vertex, untried, first = path[-1]
        for neighbour, edge in untried:
            if neighbour not in depth:
                depth[neighbour] = highest[neighbour] = len(path)
                path.append((neighbour, iter(around[neighbour]), len(passed)))
                passed.append(edge)
                break
            if depth[neighbour] < depth[vertex] and edge is not passed[first]:
                passed.append(edge)
                highest[vertex] = min(highest[vertex], depth[neighbour])
        else:
            path.pop()
            if path:
                stem = path[-1][0]
                highest[stem] = min(highest[stem], highest[vertex])
                if highest[vertex] >= depth[stem]:
                    yield stem, passed[first:]
                    del passed[first:]
