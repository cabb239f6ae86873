"""Choose the order of variables. It decides a diagram's size, never its answers."""

from collections.abc import Hashable, Iterator, Sequence
from math import log2

from gl_bdd.logic.expr import Var
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa, terms_of
from gl_bdd.models.changes import Change, Raise
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.processors import Names
from gl_bdd.systems.failures import WindowFailure
from gl_bdd.systems.system import System

# Any order will do for so few processors, and in their own order vectors come out sorted.
_FEW_PROCESSORS = 20
# Edges that read more than this follow the processors' own order, as a ring's edges do.
_LOCAL_EDGE = 3


def variable_order(subjects: Sequence[Model | System]) -> Names:
    """Return the processors from the top level down: as listed, unless structure says otherwise."""
    listed = subjects[0].processors
    if len(listed) <= _FEW_PROCESSORS:
        return listed
    for subject in subjects:
        shaped = subject.source if isinstance(subject, Ring) else subject
        if isinstance(shaped, Graph) and (order := _along_graph(shaped)):
            return order
        if isinstance(shaped, System) and (order := _down_columns(shaped)):
            return order
    if all(map(_treats_processors_alike, subjects)):
        changed = (name for subject in subjects for name in _under_changed_edge(subject))
        return tuple(dict.fromkeys([*changed, *listed]))
    return listed


def vertex_sweep(graph: Graph) -> list[Hashable]:
    """Return the vertices in an order that keeps neighbours close."""
    import networkx as nx
    from networkx.utils import cuthill_mckee_ordering

    vertices = graph.vertices
    # Numbered, so that the order cannot depend on how names happen to hash.
    numbered = nx.convert_node_labels_to_integers(nx.Graph(graph.network))
    return [vertices[number] for number in cuthill_mckee_ordering(numbered)]


def _along_graph(graph: Graph) -> Names | None:
    place = {vertex: index for index, vertex in enumerate(vertex_sweep(graph))}
    edges = sorted(
        zip(graph.edge_ends, graph.edge_row.functions, strict=True),
        key=lambda edge: sorted((place[end] for end in edge[0]), reverse=True),
    )
    order: list[str] = []
    for _, function in edges:
        read = [node.name for node in post_order([function]) if isinstance(node, Var)]
        if len(read) > _LOCAL_EDGE:
            return None
        order += read
    return tuple(dict.fromkeys([*order, *graph.processors]))


def _down_columns(system: System) -> Names | None:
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


def _treats_processors_alike(subject: Model | System) -> bool:
    """Say whether only the number of failures matters to `subject`, its changes apart."""
    if isinstance(subject, System):
        return len(subject.allowances) == 1 and not subject.failures
    return isinstance(subject, Ring) and len(subject.tolerances) == 1


def _under_changed_edge(subject: Model | System) -> Iterator[str]:
    """Yield the processors that a basic ring's one changed edge reads, its raised term first.

    A change matters only when its term has just so many zeros. Testing that at the top spares
    the levels below from keeping two counts at once.
    """
    if isinstance(subject, Ring) and len(subject.changes) == 1:
        for term in _terms_read(subject.edge_row.origins[0], subject.changes[0]):
            yield from subject.processors[term.start : term.stop]


def _terms_read(ring: Kappa, change: Change) -> Sequence[Kappa]:
    terms = terms_of(ring.edges()[change.edge - 1])
    if terms is None or not isinstance(change, Raise):
        return terms or ()
    raised, other = terms if change.side == "left" else reversed(terms)
    return [*(_terms_read(raised, change.via) if change.via else ()), raised, other]
