"""GL-models on arbitrary multigraphs."""

import re
import sys
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeGuard

from gl_bdd.checks import items, members, quote, suggestion
from gl_bdd.errors import InputError, at
from gl_bdd.logic.expr import Expr, variables
from gl_bdd.logic.names import AnyName
from gl_bdd.logic.parser import parse
from gl_bdd.models.basic import Row, replaced
from gl_bdd.models.model import Model
from gl_bdd.models.plain import plain
from gl_bdd.processors import Names, Processors, processor_names

if TYPE_CHECKING:
    import networkx as nx

_EDGE_FORM = "[vertex, vertex, function]"
_NUMBERED = re.compile(r"x[1-9]\d*")


class Graph(Model):
    """A GL-model on any multigraph: up while its `terminals`, or all vertices, are connected.

    `edges` is a list of (vertex, vertex, function), or a networkx graph whose edges have a
    `function` attribute. Edges are numbered from 1 in the order given. If none has a function,
    each is a processor of its own, named for its ends. Left out, `processors` are those that the
    functions read. `vertices` may add some that no edge reaches.
    """

    def __init__(
        self,
        edges: "Iterable[Sequence[Any]] | nx.Graph[Any]",
        processors: Processors | None = None,
        terminals: Iterable[Hashable] | None = None,
        *,
        vertices: Iterable[Hashable] = (),
    ) -> None:
        if is_networkx(edges):
            if edges.is_directed():
                raise InputError("a GL-model is undirected, but this graph is directed", "edges")
            if terminals is None:
                terminals = marked_terminals(edges.nodes(data="terminal"))
            vertices, edges = [*vertices, *edges], list(edges.edges(data="function"))
        self._set_up(vertices, *read_edges(edges, processors), terminals)

    def _set_up(
        self,
        vertices: Iterable[Hashable],
        ends: Sequence[tuple[Hashable, Hashable]],
        functions: Sequence[Expr],
        processors: Names,
        terminals: Iterable[Hashable] | None,
    ) -> None:
        super().__init__(processors)
        # Ordered sets, with no loops. Loading networkx can take as long as solving the graph.
        self.neighbours: dict[Hashable, dict[Hashable, None]] = {each: {} for each in vertices}
        for pair in ends:
            for one, other in (pair, pair[::-1]):
                self.neighbours.setdefault(one, {}).update({} if one == other else {other: None})
        self._ends = ends
        self._row = Row(functions)
        self.terminals = self.vertices if terminals is None else self._check_terminals(terminals)

    @cached_property
    def network(self) -> "nx.MultiGraph[Hashable]":
        """Each edge has its number as key."""
        import networkx as nx

        network: nx.MultiGraph[Hashable] = nx.MultiGraph()
        network.add_nodes_from(self.neighbours)
        for number, (one, other) in enumerate(self._ends, 1):
            network.add_edge(one, other, key=number)
        return network

    @property
    def stages(self) -> tuple[Row, ...]:
        return (self._row,)

    @property
    def vertices(self) -> tuple[Hashable, ...]:
        return tuple(self.neighbours)

    @property
    def edge_ends(self) -> Sequence[tuple[Hashable, Hashable]]:
        return self._ends

    @property
    def description(self) -> str:
        text = f"graph on {len(self.neighbours)} vertices"
        if len(self.terminals) < len(self.neighbours):
            text += f", {len(self.terminals)} of them terminals"
        return text

    @property
    def lone_terminals(self) -> list[Hashable]:
        return [vertex for vertex in self.terminals if not self.neighbours[vertex]]

    def between(self, terminals: Iterable[Hashable]) -> "Graph":
        """Return the same edges as a plain graph with these terminals."""
        return graph_like(self, self._row.functions, self.processors, terminals)

    def with_edges(self, functions: Mapping[int, Expr]) -> "Graph":
        edges = replaced(self._row.functions, functions)
        return graph_like(self, edges, self.processors, self.terminals)

    def survives(self, lost_edges: Collection[int]) -> bool:
        import networkx as nx

        lost = [(*self._ends[number - 1], number) for number in lost_edges]
        remaining = nx.restricted_view(self.network, [], lost)
        return set(self.terminals) <= nx.node_connected_component(remaining, self.terminals[0])

    def _check_terminals(self, terminals: Iterable[Hashable]) -> tuple[Hashable, ...]:
        listed = members(terminals, "terminals", "a list of vertices")
        for vertex in listed:
            if not isinstance(vertex, Hashable) or vertex not in self.neighbours:
                hint = suggestion(vertex, (v for v in self.neighbours if isinstance(v, str)))
                raise InputError(f"{quote(vertex)} is not a vertex of the graph{hint}", "terminals")
        if len(set(listed)) != len(listed) or len(listed) < min(2, len(self.neighbours)):
            raise InputError("list two or more vertices, each once", "terminals")
        return listed


def graph_like(
    model: Model, functions: Sequence[Expr], processors: Names, terminals: Iterable[Hashable] | None
) -> Graph:
    """Return a plain graph of the shape of `model`."""
    graph = Graph.__new__(Graph)
    graph._set_up(model.vertices, model.edge_ends, functions, processors, terminals)
    return graph


def is_networkx(value: object) -> "TypeGuard[nx.Graph[Any]]":
    """Tell without importing it: whoever has such a graph has done that already."""
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def marked_terminals(marks: Iterable[tuple[Hashable, object]]) -> list[Hashable] | None:
    """Return the vertices whose mark is true, or None if there are none."""
    terminals = []
    for vertex, mark in marks:
        text = "false" if mark is None else str(mark).lower()
        if text not in ("true", "1", "false", "0"):
            raise InputError(f"terminal is true or false, but {quote(mark)} at {quote(vertex)}")
        terminals += [vertex] * (text in ("true", "1"))
    return terminals or None


def read_edges(
    edges: object, processors: Processors | None, key: str = "edges"
) -> tuple[list[tuple[Hashable, Hashable]], list[Expr], Names]:
    """Return the edges' ends, their functions, and the processors."""
    listed = []
    for number, edge in enumerate(items(edges, key, f"a list of {_EDGE_FORM}"), 1):
        with at(f"{key}[{number}]"):
            listed.append(_checked_edge(edge))
    if not listed:
        raise InputError("give at least one edge", key)
    ends = [(one, other) for one, other, _ in listed]
    names = None if processors is None else processor_names(processors)
    if key == "edges" and all(text is None for *_, text in listed):
        names = names or processor_names(_named_by_ends(ends))
        if len(names) != len(listed):
            raise InputError(
                "no edge has a function, so each is a processor of its own; but there are "
                f"{len(listed)} edges and {len(names)} processors",
                key,
            )
        return ends, list(variables(names).values()), names
    works = AnyName() if names is None else variables(names)
    functions = []
    for number, (one, other, text) in enumerate(listed, 1):
        with at(f"{key}[{number}]"):
            if text is None:
                raise InputError(f"the edge from {quote(one)} to {quote(other)} has no function")
            functions.append(parse(text, works))
    if isinstance(works, AnyName):
        with at(key):
            works.refuse_products_of_letters()
    return ends, plain(functions), names or processor_names(in_natural_order(list(works)))


def _named_by_ends(ends: Iterable[tuple[Hashable, Hashable]]) -> list[str]:
    """Name each edge `a-b`, so that the name holds however the edges are listed."""
    names, seen = [], Counter[str]()
    for pair in ends:
        texts = (" ".join(str(vertex).split()) for vertex in pair)
        name = "-".join(sorted(texts, key=lambda text: (text.isdigit() and len(text), text)))
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return names


def in_natural_order(names: Sequence[str]) -> list[str]:
    """Put x1, x2, … in that order, which is how people write their vectors. Leave other names."""
    if all(map(_NUMBERED.fullmatch, names)):
        return sorted(names, key=lambda name: (len(name), name))
    return list(names)


def _checked_edge(edge: object) -> tuple[Hashable, Hashable, object]:
    parts = items(edge, "", _EDGE_FORM)
    if len(parts) not in (2, 3):
        raise InputError(f"expected {_EDGE_FORM}, got {quote(parts)}")
    for vertex in parts[:2]:
        if vertex is None or not isinstance(vertex, Hashable):
            raise InputError(f"expected a vertex name, got {quote(vertex)}")
    return parts[0], parts[1], parts[2] if len(parts) == 3 else None
