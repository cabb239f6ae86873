"""The vectors on which a model or a system is up."""

from collections.abc import Hashable, Iterable, Sequence
from functools import reduce
from operator import and_, invert, or_

from gl_bdd.models.composition import Chorded, Joined
from gl_bdd.models.elimination import Algebra, connected
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.models.sweep import vertex_sweep
from gl_bdd.symbolic.backend import Node
from gl_bdd.symbolic.diagram import Diagram, export, restore
from gl_bdd.symbolic.direct import Compiler
from gl_bdd.systems.system import System


def up(compiler: Compiler, subject: Model | System) -> Node:
    if isinstance(subject, System):
        return compiler.function(subject.function)
    if subject not in compiler.models_up:
        compiler.models_up[subject] = _model_up(compiler, subject)
    return compiler.models_up[subject]


def _model_up(compiler: Compiler, subject: Model) -> Node:
    if subject in compiler.frontier_plans:
        return restore(compiler.store, compiler.order, up_diagram(compiler, subject))
    if isinstance(subject, Joined):
        return compiler.conjunction(up(compiler, part) for part in subject.parts)
    if isinstance(subject, Chorded):
        return _ring_with_chords(compiler, subject)
    if isinstance(subject, Graph):
        alive = map(compiler.function, subject.edge_row.functions)
        edges = zip(subject.edge_ends, alive, strict=True)
        return _connected(compiler, edges, vertex_sweep(subject), subject.terminals)
    return ~compiler.lost_at_least(subject.edge_row, 2)


def up_diagram(compiler: Compiler, subject: Model | System) -> Diagram:
    """Return `up` as a finished diagram, which the frontier method makes without the store."""
    if isinstance(subject, System) or subject not in compiler.frontier_plans:
        return export(compiler.store, compiler.order, up(compiler, subject))
    from gl_bdd.symbolic.frontier import frontier_diagram

    return frontier_diagram(compiler.frontier_plans[subject], compiler.order, compiler.memory)


def _connected(
    compiler: Compiler,
    edges: Iterable[tuple[tuple[Hashable, Hashable], Node]],
    sweep: Sequence[Hashable],
    terminals: Iterable[Hashable],
) -> Node:
    algebra = Algebra[Node](compiler.store.true, compiler.store.false, and_, or_, invert)
    return connected(algebra, edges, sweep, terminals)


def _ring_with_chords(compiler: Compiler, graph: Chorded) -> Node:
    """An arc that loses one edge acts as one lost edge. One that loses two cuts off a vertex."""
    store, row = compiler.store, graph.ring.edge_row
    edges = list(zip(graph.chord_ends, map(compiler.function, graph.chord_functions), strict=True))
    broken = store.false
    for ends, stretches in graph.arcs():
        lost_one = [compiler.lost_at_least(row, 1, stretch) for stretch in stretches]
        broken = reduce(or_, (compiler.lost_at_least(row, 2, each) for each in stretches), broken)
        if len(lost_one) == 2:
            broken |= lost_one[0] & lost_one[1]
        edges.append((ends, ~reduce(or_, lost_one)))
    vertices = sorted({vertex for ends in graph.chord_ends for vertex in ends})
    return ~broken & _connected(compiler, edges, vertices, vertices)
