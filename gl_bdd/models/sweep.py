"""Order a graph's vertices so that few are ever half done: the *frontier* stays narrow."""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from itertools import accumulate
from statistics import median

from gl_bdd.models.graph import Graph

_LEAST_HUB_DEGREE = 5
# Greedy sweeps start from as many vertices as can be tried in about so many steps.
_STEPS_TO_SEARCH = 20_000
_STATES_FOR_EACH_VERTEX = 3


@lru_cache(maxsize=8)
def vertex_sweep(graph: Graph) -> tuple[Hashable, ...]:
    """Return the best of several sweeps. Ties go by the order given, and never by a name."""
    vertices = graph.vertices
    number = {vertex: index for index, vertex in enumerate(vertices)}
    neighbours = [[number[n] for n in graph.network[vertex] if n != vertex] for vertex in vertices]
    by_degree = sorted(range(len(vertices)), key=lambda vertex: len(neighbours[vertex]))
    tries = _STEPS_TO_SEARCH // (len(vertices) + graph.edge_count) + 1
    banded = _banded(neighbours)
    starts = dict.fromkeys([banded[-1], *by_degree])
    sweeps = [banded, *(_greedy(neighbours, start) for start in list(starts)[:tries])]
    sweeps.append(list(range(len(vertices))))
    best = min(sweeps, key=lambda sweep: _cost(neighbours, sweep))
    return tuple(vertices[index] for index in best)


def _cost(neighbours: Sequence[Sequence[int]], sweep: Sequence[int]) -> int:
    place = {vertex: index for index, vertex in enumerate(sweep)}
    opened = [0] * len(sweep)
    for vertex, index in place.items():
        opened[index] += 1
        opened[max([index, *(place[each] for each in neighbours[vertex])])] -= 1
    return sum(_STATES_FOR_EACH_VERTEX ** min(width, 200) for width in accumulate(opened))


def _banded(neighbours: Sequence[Sequence[int]]) -> list[int]:
    """Cuthill and McKee's order. Hubs, such as buses, are close to everything, and come first."""
    import networkx as nx
    from networkx.utils import cuthill_mckee_ordering

    hub_degree = max(_LEAST_HUB_DEGREE, 2 * median(map(len, neighbours)) + 1)
    hubs = [vertex for vertex, around in enumerate(neighbours) if len(around) >= hub_degree]
    rest = nx.from_dict_of_lists({vertex: list(around) for vertex, around in enumerate(neighbours)})
    rest.remove_nodes_from(hubs)
    return [*hubs, *cuthill_mckee_ordering(rest)]


def _greedy(neighbours: Sequence[Sequence[int]], start: int) -> list[int]:
    """Always add the vertex that leaves the frontier narrowest, and then has least left to do."""
    waiting_for = [len(around) for around in neighbours]
    frees = [0] * len(neighbours)  # the frontier's vertices that wait for this one alone
    met = [0] * len(neighbours)
    swept: dict[int, None] = {}
    queue: list[tuple[int, int, int, int]] = []
    elsewhere = iter([start, *range(len(neighbours))])

    def offer(vertex: int) -> None:
        met[vertex] = met[vertex] or len(swept)
        done = len(neighbours[vertex]) - waiting_for[vertex]
        heappush(queue, (bool(waiting_for[vertex]) - frees[vertex], -done, met[vertex], vertex))

    while len(swept) < len(neighbours):
        vertex = heappop(queue)[-1] if queue else next(elsewhere)
        if vertex in swept:
            continue
        swept[vertex] = None
        for each in neighbours[vertex]:
            waiting_for[each] -= 1
            if each not in swept:
                offer(each)
        for each in (vertex, *neighbours[vertex]):
            if each in swept and waiting_for[each] == 1:
                last = next(other for other in neighbours[each] if other not in swept)
                frees[last] += 1
                offer(last)
    return list(swept)
