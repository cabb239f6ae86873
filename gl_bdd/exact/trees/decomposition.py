"""Tree decompositions: from goatd, or from networkx where that is missing."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from gl_bdd.base.shortage import means_no_memory

_STEPS_OF_CUTTING = 1000
# Its time is cubic in the width, and it would not bring such a graph within reach.
_TOO_WIDE_FOR_MIN_FILL = 200


class Decomposition(NamedTuple):
    """Bags of vertices, and the edges of a tree between their positions."""

    bags: Sequence[Sequence[int]]
    edges: Sequence[tuple[int, int]]

    @property
    def width(self) -> int:
        return max(map(len, self.bags)) - 1

    def bag_with(self, vertex: int) -> int:
        return next(place for place, bag in enumerate(self.bags) if vertex in bag)

    def branches_from(self, root: int) -> dict[int, list[int]]:
        """Return each bag's branches. The bags farthest from `root` come last."""
        around: list[list[int]] = [[] for _ in self.bags]
        for one, other in self.edges:
            around[one].append(other)
            around[other].append(one)
        reached = [root]
        for bag in reached:
            for branch in around[bag]:
                around[branch].remove(bag)
            reached += around[bag]
        return {bag: around[bag] for bag in reached}

    def elimination_order(self, last: int) -> list[int]:
        """Return the vertices from the leaves in, towards a bag that holds `last`."""
        met = (each for bag in self.branches_from(self.bag_with(last)) for each in self.bags[bag])
        return list(dict.fromkeys([last, *met]))[::-1]


def decompose(
    vertices: int, edges: Sequence[tuple[int, int]], seed: int = 0, by_cuts: bool = False
) -> Decomposition:
    """Decompose a connected graph on the numbers below `vertices`. The seed breaks ties.

    The min-fill rule takes milliseconds. FlowCutter, `by_cuts`, is better on a wide graph.
    """
    try:
        import goatd
    except ImportError as error:
        if means_no_memory(error):
            raise MemoryError from None
        return _by_networkx(vertices, edges)
    if by_cuts:  # it takes no seed, so the vertices are shuffled
        old = Random(seed).sample(range(vertices), vertices)
        new = {vertex: place for place, vertex in enumerate(old)}
        shuffled = goatd.Graph(vertices, [(new[one], new[other]) for one, other in edges])
        cut = goatd.decompose(shuffled, order="flowcutter", steps=_STEPS_OF_CUTTING)
        return Decomposition([[old[each] for each in bag] for bag in cut.bags], cut.edges)
    graph = goatd.Graph(vertices, edges)
    found = goatd.decompose(graph, order="mindegree")
    if found.treewidth < _TOO_WIDE_FOR_MIN_FILL:
        found = goatd.decompose(graph, order="minfill", ties="sample", seed=seed)
    return Decomposition(found.bags, found.edges)


def _by_networkx(vertices: int, edges: Sequence[tuple[int, int]]) -> Decomposition:
    import networkx as nx

    graph: nx.Graph[int] = nx.empty_graph(vertices)
    graph.add_edges_from(edges)
    _, tree = nx.approximation.treewidth_min_fill_in(graph)
    place = {bag: number for number, bag in enumerate(tree)}
    links = [(place[one], place[other]) for one, other in tree.edges]
    return Decomposition([sorted(bag) for bag in tree], links)
