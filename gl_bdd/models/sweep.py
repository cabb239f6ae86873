"""Order a graph's vertices so that few are ever half done: the *frontier* stays narrow."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import accumulate
from weakref import WeakKeyDictionary

from gl_bdd.models.graph import Graph

_LEAST_HUB_DEGREE = 5
# The search goes on for a small share of the time that the best sweep so far would take.
_STATES_WORTH_A_STEP, _MOST_STEPS = 500, 50_000
_STATES_FOR_EACH_VERTEX = 3


_known_sweeps: WeakKeyDictionary[Graph, tuple[Hashable, ...]] = WeakKeyDictionary()


def vertex_sweep(graph: Graph) -> tuple[Hashable, ...]:
    if graph not in _known_sweeps:
        _known_sweeps[graph] = _best_sweep(graph)
    return _known_sweeps[graph]


def _best_sweep(graph: Graph) -> tuple[Hashable, ...]:
    """Return the best of several sweeps. Ties go by the order given, and never by a name."""
    vertices = graph.vertices
    number = {vertex: index for index, vertex in enumerate(vertices)}
    neighbours = [[number[each] for each in around] for around in graph.neighbours.values()]
    by_degree = sorted(range(len(vertices)), key=lambda vertex: len(neighbours[vertex]))
    far_end = _in_waves(neighbours, _in_waves(neighbours, by_degree[0])[-1])[-1]
    best = list(range(len(vertices)))
    least, steps = _cost(neighbours, best), 0
    for start in dict.fromkeys([far_end, *by_degree]):
        for sweep in (_in_waves(neighbours, start), _greedy(neighbours, start)):
            if (cost := _cost(neighbours, sweep)) < least:
                best, least = sweep, cost
        steps += len(vertices) + graph.edge_count
        if steps > min(least // _STATES_WORTH_A_STEP, _MOST_STEPS):
            break
    return tuple(vertices[index] for index in best)


def _cost(neighbours: Sequence[Sequence[int]], sweep: Sequence[int]) -> int:
    place = {vertex: index for index, vertex in enumerate(sweep)}
    spans = ((at, max([at, *(place[n] for n in neighbours[v])])) for v, at in place.items())
    widths = open_at_each_place(spans, len(sweep))
    return sum(_STATES_FOR_EACH_VERTEX ** min(width, 200) for width in widths)


def open_at_each_place(spans: Iterable[tuple[int, int]], length: int) -> Iterator[int]:
    """Yield how many spans have started and not yet stopped."""
    opened = [0] * length
    for start, stop in spans:
        opened[start] += 1
        opened[stop] -= 1
    return accumulate(opened)


def _in_waves(neighbours: Sequence[Sequence[int]], start: int) -> list[int]:
    """Go breadth first. Hubs, such as buses, are close to everything, so they go ahead."""
    degrees = [len(around) for around in neighbours]
    hub_degree = max(_LEAST_HUB_DEGREE, 2 * sorted(degrees)[len(degrees) // 2] + 1)
    swept = {vertex: None for vertex, degree in enumerate(degrees) if degree >= hub_degree}
    for source in (start, *range(len(neighbours))):
        queue = [source]
        for vertex in queue:
            if vertex not in swept:
                swept[vertex] = None
                queue += sorted(neighbours[vertex], key=degrees.__getitem__)
    return list(swept)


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
