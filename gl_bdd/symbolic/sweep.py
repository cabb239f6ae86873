"""Orders that sweep across a graph or a grid, so that a diagram has little to remember."""

from collections.abc import Hashable
from math import log2
from statistics import median

from gl_bdd.logic.walk import names_read
from gl_bdd.models.graph import Graph
from gl_bdd.processors import Names
from gl_bdd.systems.failures import WindowFailure
from gl_bdd.systems.system import System

# Edges that read more than this follow the processors' own order, as a ring's edges do.
_LOCAL_EDGE = 3
_LEAST_HUB_DEGREE = 5


def vertex_sweep(graph: Graph) -> list[Hashable]:
    """Return the vertices in an order that keeps neighbours close.

    Hubs, such as buses, are close to everything, so they come first and stay out of the sweep.
    """
    import networkx as nx
    from networkx.utils import cuthill_mckee_ordering

    # Numbered, so that the order cannot depend on how names happen to hash.
    numbered = nx.convert_node_labels_to_integers(nx.Graph(graph.network))
    degrees = {number: len(numbered[number]) for number in numbered}
    hub_degree = max(_LEAST_HUB_DEGREE, 2 * median(degrees.values()) + 1)
    hubs = [number for number, degree in degrees.items() if degree >= hub_degree]
    rest = numbered.copy()
    rest.remove_nodes_from(hubs)
    vertices = graph.vertices
    return [vertices[number] for number in (*hubs, *cuthill_mckee_ordering(rest))]


def along_graph(graph: Graph) -> Names | None:
    """Return the processors as the sweep meets their edges, if each edge reads only a few."""
    place = {vertex: index for index, vertex in enumerate(vertex_sweep(graph))}
    edges = sorted(
        zip(graph.edge_ends, graph.edge_row.functions, strict=True),
        key=lambda edge: sorted((place[end] for end in edge[0]), reverse=True),
    )
    order: list[str] = []
    for _, function in edges:
        read = names_read(function)
        if len(read) > _LOCAL_EDGE:
            return None
        order += read
    return tuple(dict.fromkeys([*order, *graph.processors]))


def down_columns(system: System) -> Names | None:
    """Return the column-by-column order if a sweep in it has less to remember."""
    grid = system.layout
    windows = [rule for rule in system.failures if isinstance(rule, WindowFailure)]
    if not windows:
        return None
    # In bits: each line that the sweep crosses keeps the length of its current run of failures.
    by_rows = grid.columns * log2(max(rule.height for rule in windows))
    by_columns = grid.rows * log2(max(rule.width ** (1 + rule.circular) for rule in windows))
    if by_rows <= by_columns:
        return None
    return tuple(name for left in range(grid.columns) for name in grid.names[left :: grid.columns])
