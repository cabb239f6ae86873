"""Read a networkx graph as a problem, with the terminals and probabilities that it carries."""

import re
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from gl_bdd.checks import quote
from gl_bdd.components import QUANTITIES, Components, components_of, read_value, require_compatible
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import Var
from gl_bdd.models.graph import Graph, marked_terminals
from gl_bdd.problem import Problem

if TYPE_CHECKING:
    import networkx as nx

_LOOKS_MEANT = re.compile(r"terminal|func|reliab|probab|fail|^(p|q|rate)$", re.IGNORECASE)


class Link(NamedTuple):
    """An edge, with its attributes and the place that a message should name."""

    one: Hashable
    other: Hashable
    attributes: Mapping[str, Any]
    place: str


def read_networkx(network: "nx.Graph[Any]") -> Problem:
    if network.is_directed():
        raise InputError("a GL-model is undirected, but this graph is directed")
    links = [Link(*edge, f"edges[{n}]") for n, edge in enumerate(network.edges(data=True), 1)]
    return read_network("the graph", dict(network.nodes(data=True)), links)


def read_network(
    name: str, vertices: Mapping[Hashable, Mapping[str, Any]], links: Sequence[Link]
) -> Problem:
    for vertex, attributes in vertices.items():
        _refuse_failing_vertex(vertex, attributes)
    graph = Graph(
        [(link.one, link.other, link.attributes.get("function")) for link in links],
        terminals=marked_terminals(
            (vertex, marks.get("terminal")) for vertex, marks in vertices.items()
        ),
        vertices=vertices,
    )
    on_vertices = {str(key) for attributes in vertices.values() for key in attributes} - {
        "terminal"
    }
    on_edges = {str(key) for link in links for key in link.attributes} - {"function", *QUANTITIES}
    notes = tuple(
        f"{name}: the attribute {quote(key)} is ignored"
        for key in sorted(on_vertices | on_edges)
        if _LOOKS_MEANT.search(key)
    )
    return Problem(name, graph, None, _components(graph, links), notes)


def _refuse_failing_vertex(vertex: Hashable, attributes: Mapping[str, Any]) -> None:
    # A drawing's vertices have shapes too, but those are words.
    weibull = "scale" in attributes and str(attributes.get("shape"))[:1].isdigit()
    for key in ("p", "q", "rate", "function", *["shape"] * weibull):
        if key in attributes:
            raise InputError(
                f"the vertex {quote(vertex)} has a {key}, but only edges fail. For a vertex that "
                "can, put its processor into the function of each of its edges"
            )


def _components(graph: Graph, links: Sequence[Link]) -> Components | None:
    columns: dict[str, dict[str, Fraction]] = {}
    for link, function in zip(links, graph.edge_row.functions, strict=True):
        for quantity in filter(link.attributes.__contains__, QUANTITIES):
            key = f"{link.place}, {quantity}"
            if not isinstance(function, Var):
                cause = "this edge is not just one processor; give the values in --components"
                raise InputError(cause, key)
            value = read_value(link.attributes[quantity], quantity, key)
            if columns.setdefault(quantity, {}).setdefault(function.name, value) != value:
                raise InputError(f"another edge gives {function.name} a different value", key)
    if not columns:
        return None
    require_compatible(list(columns), "edges")
    return components_of(graph.processors, columns, "edges")
