"""Order a graph's vertices so that few are ever half done: the *frontier* stays narrow."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple
from weakref import WeakKeyDictionary

from gl_bdd.models.graph import Graph

_LEAST_HUB_DEGREE = 5
_BEAM_WIDTHS = (4, 16, 64, 256)
# The search goes on for a small share of the time that the best sweep so far would take.
_STATES_WORTH_A_STEP, _MOST_STEPS = 12, 1_500_000
STATES_FOR_EACH_VERTEX = 3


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
    loneliest = min(range(len(vertices)), key=lambda vertex: len(neighbours[vertex]))
    far_end = _in_waves(neighbours, _in_waves(neighbours, loneliest)[-1])[-1]
    listed = list(range(len(vertices)))
    plain = (listed, _in_waves(neighbours, far_end), _greedy(neighbours, far_end))
    best = min((_rated(neighbours, sweep) for sweep in plain), key=attrgetter("states"))
    for beam in _BEAM_WIDTHS:
        steps = 2 * beam * len(vertices) * best.widest
        if steps > min(best.states // _STATES_WORTH_A_STEP, _MOST_STEPS):
            break
        # A good sweep starts at a far end of the graph, which is a good place to finish another.
        sweep = best.sweep
        for _ in range(2):
            sweep = _by_beam_search(neighbours, sweep[0], beam)
            best = min(best, _rated(neighbours, sweep), key=attrgetter("states"))
    return tuple(vertices[index] for index in best.sweep)


class _RatedSweep(NamedTuple):
    sweep: list[int]
    states: int
    widest: int


def _rated(neighbours: Sequence[Sequence[int]], sweep: list[int]) -> _RatedSweep:
    place = {vertex: index for index, vertex in enumerate(sweep)}
    spans = ((at, max([at, *(place[n] for n in neighbours[v])])) for v, at in place.items())
    widths = list(open_at_each_place(spans, len(sweep)))
    return _RatedSweep(sweep, sum(map(_states, widths)), max(widths) + 1)


def _states(width: int) -> int:
    states: int = STATES_FOR_EACH_VERTEX ** min(width, 200)
    return states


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


class _Tail(NamedTuple):
    """The end of a sweep. `reached` has a bit for each of its vertices and of their neighbours."""

    states: int
    reached: int
    frontier: list[int]
    first: int
    rest: "_Tail | None"


def _by_beam_search(neighbours: Sequence[Sequence[int]], last: int, beam: int) -> list[int]:
    """Grow a sweep backwards from its `last` vertex, keeping the narrowest few of each length."""
    near = [sum(1 << each for each in (v, *around)) for v, around in enumerate(neighbours)]
    tails = [_Tail(0, 1 << last, [last], last, None)]
    for length in range(1, len(neighbours) + 1):
        offers = []
        for index, (states, reached, frontier, *_) in enumerate(tails):
            # With no frontier, one piece of the graph is done, and any other vertex comes next.
            choices = frontier or [(~reached & reached + 1).bit_length() - 1]
            widths = [(reached | near[vertex]).bit_count() - length for vertex in choices]
            least = min(widths)
            if least <= len(frontier):  # a step that does not widen the frontier is never wrong
                offers.append((least, states, index, choices[widths.index(least)]))
            else:
                pairs = zip(widths, choices, strict=True)
                offers += [(width, states, index, v) for width, v in pairs if width <= least + 1]
        longer: dict[int, _Tail] = {}
        for width, states, index, vertex in sorted(offers):
            tail = tails[index]
            if (reached := tail.reached | near[vertex]) not in longer:
                frontier = [each for each in tail.frontier if each != vertex]
                frontier += [each for each in neighbours[vertex] if not tail.reached >> each & 1]
                longer[reached] = _Tail(states + _states(width), reached, frontier, vertex, tail)
                if len(longer) == beam:
                    break
        tails = list(longer.values())
    sweep, tail = [], tails[0]
    while tail.rest is not None:
        sweep.append(tail.first)
        tail = tail.rest
    return sweep
