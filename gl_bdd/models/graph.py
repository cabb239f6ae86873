"""GL-models on arbitrary multigraphs."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from gl_bdd.checks import items, members, quote, suggestion
from gl_bdd.errors import InputError, at
from gl_bdd.logic.expr import variables
from gl_bdd.logic.parser import parse
from gl_bdd.models.basic import Row
from gl_bdd.models.model import Model
from gl_bdd.processors import Processors, processor_names

if TYPE_CHECKING:
    import networkx as nx

_EDGE_FORM = "[vertex, vertex, function]"


class Graph(Model):
    """A GL-model on any multigraph: up while its `terminals`, or all vertices, are connected.

    `edges` is a list of (vertex, vertex, function), or a networkx graph whose edges have a
    `function` attribute. Edges are numbered from 1 in the order given.
    """

    def __init__(
        self,
        edges: "Iterable[tuple[Hashable, Hashable, str]] | nx.Graph[Any]",
        processors: Processors,
        terminals: Iterable[Hashable] | None = None,
    ) -> None:
        import networkx as nx

        super().__init__(processor_names(processors))
        self.network: nx.MultiGraph[Hashable] = nx.MultiGraph()
        if isinstance(edges, nx.Graph):
            if edges.is_directed():
                raise InputError("a GL-model is undirected, but this graph is directed", "edges")
            self.network.add_nodes_from(edges)
            edges = list(edges.edges(data="function"))
        works = variables(self.processors)
        self._ends, functions = [], []
        for number, edge in enumerate(items(edges, "edges", f"a list of {_EDGE_FORM}"), 1):
            with at(f"edges[{number}]"):
                one, other, text = _checked_edge(edge)
                functions.append(parse(text, works))
            self._ends.append((one, other))
            self.network.add_edge(one, other, key=number)
        if not functions:
            raise InputError("a graph needs at least one edge", "edges")
        nx.freeze(self.network)
        self._row = Row(functions)
        self.terminals = self.vertices if terminals is None else self._check_terminals(terminals)

    @property
    def stages(self) -> tuple[Row, ...]:
        return (self._row,)

    @property
    def vertices(self) -> tuple[Hashable, ...]:
        return tuple(self.network)

    @property
    def edge_ends(self) -> Sequence[tuple[Hashable, Hashable]]:
        return self._ends

    @property
    def description(self) -> str:
        text = f"graph on {len(self.network)} vertices"
        if len(self.terminals) < len(self.network):
            text += f", {len(self.terminals)} of them terminals"
        return text

    def survives(self, lost_edges: Collection[int]) -> bool:
        import networkx as nx

        lost = [(*self._ends[number - 1], number) for number in lost_edges]
        remaining = nx.restricted_view(self.network, [], lost)
        return set(self.terminals) <= nx.node_connected_component(remaining, self.terminals[0])

    def _check_terminals(self, terminals: Iterable[Hashable]) -> tuple[Hashable, ...]:
        listed = members(terminals, "terminals", "a list of vertices")
        for vertex in listed:
            if vertex not in self.network:
                hint = suggestion(vertex, (v for v in self.network if isinstance(v, str)))
                raise InputError(f"{quote(vertex)} is not a vertex of the graph{hint}", "terminals")
        if len(set(listed)) != len(listed) or len(listed) < 2:
            raise InputError("list two or more vertices, each once", "terminals")
        return listed


def _checked_edge(edge: object) -> tuple[Hashable, Hashable, object]:
    parts = items(edge, "", _EDGE_FORM)
    if len(parts) != 3:
        raise InputError(f"expected {_EDGE_FORM}, got {quote(parts)}")
    for vertex in parts[:2]:
        if vertex is None or not isinstance(vertex, Hashable):
            raise InputError(f"expected a vertex name, got {quote(vertex)}")
    if parts[2] is None:
        raise InputError(f"the edge from {quote(parts[0])} to {quote(parts[1])} has no function")
    return parts[0], parts[1], parts[2]
