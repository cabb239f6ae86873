"""Order the edges of a conditional ring's auxiliary rings, so that the ring simplifies best.

Only the number of lost edges counts, and one auxiliary ring applies to any vector. So each may
have its edges and its padding in any order. The best order of one, with the others kept as they
are, is an assignment problem. The rings take turns.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from heapq import nlargest

from gl_bdd.base.progress import advance
from gl_bdd.design.simplify import Simplifier
from gl_bdd.logic.expr import TRUE, Expr
from gl_bdd.logic.walk import names_read
from gl_bdd.models.operations import OperationCounter
from gl_bdd.models.ring import Ring
from gl_bdd.models.synthesis import Synthesis

# Pairings of an edge with a place that are simplified in one round of turns. Where there are more,
# a place is offered just the edges that read most nearly the processors which it reads.
_MOST_PAIRINGS = 400
_FEWEST_OFFERS = 2
_MOST_ROUNDS = 2


def reordered(ring: Ring, simplifier: Simplifier) -> Ring | None:
    """Return None if no better order is found, or if the user has given edges by their numbers."""
    built = ring.synthesis
    if built is None or ring.changes or ring.choices.weaken or len(built.alternatives) < 2:
        return None
    lists = list(built.alternatives)
    offers = _MOST_PAIRINGS // (len(lists[0]) * (len(lists) - 1))
    if offers < _FEWEST_OFFERS:
        return None
    costs, idle = _EdgeCosts(built, simplifier), 0
    # Only their order against each other matters, so the first ring keeps its own.
    for turn in [*range(1, len(lists))] * _MOST_ROUNDS:
        new = _best_order(lists, turn, offers, costs)
        idle, lists[turn] = idle + 1 if new == lists[turn] else 1, new
        if idle == len(lists) - 1:
            break
    places = zip(zip(*built.alternatives, strict=True), zip(*lists, strict=True), strict=True)
    moved = {at: built.edge(at, new) for at, (old, new) in enumerate(places, 1) if old != new}
    return ring.with_edges(moved) if moved else None


class _EdgeCosts:
    def __init__(self, built: Synthesis, simplifier: Simplifier) -> None:
        self._built, self._simplifier = built, simplifier
        self._operations = OperationCounter()
        self._known: dict[tuple[int, tuple[Expr, ...]], int] = {}
        self.reads = cache(lambda edge: frozenset(names_read(edge)))

    def of(self, number: int, alternatives: tuple[Expr, ...]) -> int:
        """Return the operations of the edge that selects among these, once it is simplified."""
        if (number, alternatives) not in self._known:
            edge = self._simplifier.shortened(self._built.edge(number, alternatives))
            self._known[number, alternatives] = self._operations.total(edge)
            advance("pairing", len(self._known))
        return self._known[number, alternatives]


def _best_order(
    lists: Sequence[list[Expr]], turn: int, offers: int, costs: _EdgeCosts
) -> list[Expr]:
    """Among equally short orders, return one that moves fewest edges."""
    import networkx as nx

    own = lists[turn]
    supply = Counter(own)
    edges = list(supply)
    # Each edge flows to one place. The padding is one source with several to give.
    flows: nx.DiGraph[int] = nx.DiGraph()
    source = {edge: number for number, edge in enumerate(edges, len(own))}
    flows.add_nodes_from((source[edge], {"demand": -supply[edge]}) for edge in edges)
    for place, there in enumerate(zip(*lists, strict=True)):
        before, after = there[:turn], there[turn + 1 :]
        read = frozenset[str]().union(*map(costs.reads, before + after))
        likeness = {
            e: len(read & costs.reads(e)) / max(len(read | costs.reads(e)), 1) for e in edges
        }
        offered = [own[place], *nlargest(offers, edges, key=likeness.__getitem__), TRUE]
        flows.add_node(place, demand=1)
        for edge in filter(supply.__contains__, offered):
            operations = costs.of(place + 1, (*before, edge, *after))
            cost = operations * (len(own) + 1) + (edge is not own[place])
            flows.add_edge(source[edge], place, weight=cost)
    flow = nx.min_cost_flow(flows)
    taken = {place: edge for edge in edges for place, sent in flow[source[edge]].items() if sent}
    return [taken[place] for place in range(len(own))]
