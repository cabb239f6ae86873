"""Read GraphML. Unlike networkx's reader, this keeps the edges' order and every digit."""

from collections.abc import Hashable, Mapping

from gl_bdd.checks import quote, suggestion
from gl_bdd.formats.network import Link, read_network
from gl_bdd.formats.xml_tree import Element
from gl_bdd.problem import Problem


def read_graphml(root: Element) -> Problem:
    keys = {key.required("id"): key for key in _named(root, "key")}
    graphs = _named(root, "graph")
    if len(graphs) != 1:
        raise root.error(f"expected one <graph>, got {len(graphs)}")
    graph = graphs[0]
    for element in (*_named(graph, "hyperedge"), *_named(graph, "locator")):
        raise element.error(f"<{element.tag}> is not supported")
    vertices: dict[Hashable, Mapping[str, str]] = {}
    for node in _named(graph, "node"):
        if node.required("id") in vertices:
            raise node.error(f"the vertex {quote(node.attributes['id'])} is defined twice")
        vertices[node.attributes["id"]] = _data(node, keys)
    directed = graph.attributes.get("edgedefault", "undirected").lower() != "undirected"
    links = []
    for edge in _named(graph, "edge"):
        if edge.attributes.get("directed", str(directed)).lower() not in ("false", "0"):
            raise edge.error(
                'this edge is directed, and a GL-model is not; set edgedefault="undirected" if '
                "the links work both ways"
            )
        one, other = edge.required("source"), edge.required("target")
        for end in (one, other):
            if end not in vertices:
                hint = suggestion(end, map(str, vertices))
                raise edge.error(f"there is no <node> {quote(end)}{hint}")
        links.append(Link(one, other, _data(edge, keys), edge.place))
    return read_network(root.source, vertices, links)


def _named(parent: Element, tag: str) -> list[Element]:
    return [child for child in parent.children if child.tag == tag]


def _data(owner: Element, keys: Mapping[str, Element]) -> dict[str, str]:
    """Return a node's or an edge's attributes by name, defaults included."""
    for nested in _named(owner, "graph"):
        raise nested.error("a <graph> inside another is not supported")
    texts = {
        identifier: default.text
        for identifier, key in keys.items()
        if key.attributes.get("for", "all") in (owner.tag, "all")
        for default in _named(key, "default")
    }
    for data in _named(owner, "data"):
        if data.required("key") not in keys:
            raise data.error(f"there is no <key> {quote(data.attributes['key'])}")
        texts[data.attributes["key"]] = data.text
    return {
        keys[identifier].attributes.get("attr.name", identifier): text.strip()
        for identifier, text in texts.items()
        if text.strip()
    }
