"""The vectors on which a model is up, as diagram operations on its edge functions."""

from collections.abc import Hashable
from itertools import combinations

from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.symbolic.backend import Node
from gl_bdd.symbolic.direct import Compiler
from gl_bdd.symbolic.sweep import vertex_sweep
from gl_bdd.systems.system import System


def up(compiler: Compiler, subject: Model | System) -> Node:
    if isinstance(subject, System):
        return compiler.function(subject.function)
    if isinstance(subject, Graph):
        return _connected(compiler, subject)
    return ~compiler.lost_at_least(subject.edge_row, 2)


def _connected(compiler: Compiler, graph: Graph) -> Node:
    """Remove vertices one by one, linking each pair of neighbours through the one removed.

    A vertex that stands for a terminal must keep a link to some remaining vertex, which stands
    for that terminal from then on. One terminal is never removed, and all must reach it.
    """
    false = compiler.store.false
    links: dict[Hashable, dict[Hashable, Node]] = {vertex: {} for vertex in graph.vertices}

    def link(one: Hashable, other: Hashable, where: Node) -> None:
        links[one][other] = links[other][one] = links[one].get(other, false) | where

    for (one, other), function in zip(graph.edge_ends, graph.edge_row.functions, strict=True):
        if one != other:
            link(one, other, compiler.function(function))
    stands_for_terminal = dict.fromkeys(graph.terminals, compiler.store.true)
    sweep = vertex_sweep(graph)
    sweep.remove(next(vertex for vertex in sweep if vertex in stands_for_terminal))
    connected = compiler.store.true
    # Against the sweep, and so from the bottom of the diagram up.
    for vertex in reversed(sweep):
        neighbours = links.pop(vertex)
        needed = stands_for_terminal.get(vertex, false)
        linked = false
        for neighbour, where in neighbours.items():
            del links[neighbour][vertex]
            linked |= where
            already = stands_for_terminal.get(neighbour, false)
            if already != compiler.store.true:
                stands_for_terminal[neighbour] = already | (needed & where)
        connected &= linked | ~needed
        for one, other in combinations(neighbours, 2):
            link(one, other, neighbours[one] & neighbours[other])
    return connected
