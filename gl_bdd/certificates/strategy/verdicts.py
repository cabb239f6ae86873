"""Rewrite a model's verdict over canonical gates, and offer what is known of its rings."""

from collections.abc import Sequence
from functools import partial

from gl_bdd.certificates.check import TRUE, ModelSide, Table
from gl_bdd.certificates.proofs.search import MOST_CONFLICTS
from gl_bdd.certificates.strategy.canonical import CanonicalGates
from gl_bdd.certificates.strategy.lost_edges import LostEdges
from gl_bdd.certificates.strategy.rewriting import (
    ExpressionRewriter,
    Rewritten,
    counted,
    over_parts,
)
from gl_bdd.logic.expr import Expr
from gl_bdd.models.composition import Chorded, Joined
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model


class VerdictRewriter:
    def __init__(self, gates: CanonicalGates, side: ModelSide, edges: ExpressionRewriter) -> None:
        self._search, self._translation = gates.search, gates.outline.translation
        self._side, self._functions = side, edges.functions
        self._lost_edges = LostEdges(gates)

    def verdict(self, model: Model, table: Table) -> Rewritten:
        """`table` is what the claim has for the model."""
        if not isinstance(model, Graph):
            return self._ring(model.edge_row.functions)
        own = {key: value for key, value in table.items() if key not in ("when", "subsystems")}
        stated = self._side.verdict(own)
        if isinstance(model, Joined):
            parts = self._functions([when.holds for _, when in model.stated if when])
            for (part, _), its_table in zip(model.stated, table["join"], strict=True):
                parts.append(self.verdict(part, its_table))
            return over_parts(self._search, stated, parts)
        if isinstance(model, Chorded):
            return self._ring_with_chords(model, stated)
        return self._graph(model, stated)

    def _ring(self, edges: Sequence[Expr]) -> Rewritten:
        up, change = counted(self._search, 2, self._functions(edges))
        if abs(up.literal) != TRUE:
            self._lost_edges.of_ring(change.image, self._translation.functions(edges))
        return up

    def _ring_with_chords(self, model: Chorded, stated: int) -> Rewritten:
        """Chords only ever help, and only while one of them holds."""
        ring, chords = model.ring.edge_row.functions, self._functions(model.chord_functions)
        edges = [*self._functions(ring), *chords]
        graph, up = over_parts(self._search, stated, edges), self._ring(ring).literal
        helped = [-graph.literal, up, *(chord.literal for chord in chords)]
        self._offer(graph, edges, [[graph.literal, -up], helped])
        return graph

    def _graph(self, model: Graph, stated: int) -> Rewritten:
        row = model.edge_row.functions
        graph = over_parts(self._search, stated, edges := self._functions(row))
        if rings := model.rings():
            needed = [edges[ring[0] - 1] for ring in rings if len(ring) == 1]  # the bridges
            needed += [self._ring([row[n - 1] for n in ring]) for ring in rings if len(ring) > 1]
            up = self._search.formula.all_of(each.literal for each in needed)
            self._offer(graph, edges, [[graph.literal, -up], [-graph.literal, up]])
        return graph

    def _offer(self, graph: Rewritten, edges: list[Rewritten], clauses: list[list[int]]) -> None:
        """These hold whatever the edges are, so they are proved with the edges taken for free."""
        free = {abs(edge.literal) for edge in edges}
        for clause in clauses:
            prove = partial(self._search.prove, clause, MOST_CONFLICTS, free=free)
            self._search.offer([graph.literal], clause, prove)
