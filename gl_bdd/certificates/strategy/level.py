"""Prove one level of the model equal to the system's level of the same name."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

from gl_bdd.certificates.check import TRUE, ModelSide, SystemSide, Table
from gl_bdd.certificates.claim import WrittenClaim
from gl_bdd.certificates.proofs.diagrams import ProvingDiagram
from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.search import LemmaSearch, RefutedError
from gl_bdd.certificates.proofs.steps import UnprovedError
from gl_bdd.certificates.strategy.canonical import CanonicalGates
from gl_bdd.certificates.strategy.lost_edges import LostEdges
from gl_bdd.certificates.strategy.outline import LevelOutline
from gl_bdd.certificates.strategy.rewriting import (
    ExpressionRewriter,
    Rewritten,
    counted,
    over_parts,
    rewritten,
    unchanged,
)
from gl_bdd.certificates.strategy.rule_facts import RuleFacts
from gl_bdd.exact.ordering.choose import variable_order
from gl_bdd.formats.problem_file.system_writer import system_table
from gl_bdd.formats.problem_file.writer import with_expressions
from gl_bdd.logic.expr import Expr
from gl_bdd.models.composition import Chorded, Joined
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.system import System

MOST_CONFLICTS = 400_000


class Sides(NamedTuple):
    model: ModelSide
    system: SystemSide


class LevelProver:
    """`known` are the processors, and the model's subsystems and definitions below this level."""

    def __init__(
        self,
        name: str,
        outline: LevelOutline,
        claim: WrittenClaim,
        sides: Sides,
        search: LemmaSearch,
        known: Mapping[str, Rewritten],
    ) -> None:
        self._name, self._outline, self._claim, self._sides = name, outline, claim, sides
        self._search = search
        theirs = {each: sides.system.value(each) for each in outline.system_reads}
        names = outline.circuit.variables
        self._inputs = {n: known[n].literal if n in known else theirs[n] for n in names}
        self._reads_the_same = theirs.items() <= self._inputs.items()
        search.inputs = {abs(each) for each in self._inputs.values()} & search.formula.inputs.keys()
        self._gates = CanonicalGates(outline, search, self._inputs)
        self._lost_edges = LostEdges(self._gates)
        self._rewriter = ExpressionRewriter(self._gates, sides.model, claim.model_terms, known)

    def verdict(self) -> Rewritten:
        """Return the model's verdict as the system's, or else in the simplest form found."""
        model, system, side = self._outline.model, self._outline.system, self._sides.model
        name = self._claim.model_terms.renamed.get(self._name, self._name)
        stated = self._sides.model.up if name == TOP else side.value(name)
        found = unchanged(stated)
        with suppress(UnprovedError):
            if isinstance(model, Expr):
                (found,) = self._rewriter.functions([model])
            else:
                found = self._rewritten(model, side.subsystems.get(name) or self._top_table())
        if system is None:
            return found
        wanted = self._sides.system.up if name == TOP else self._sides.system.value(self._name)
        if self._reads_the_same and found.literal != wanted:
            with suppress(UnprovedError):
                self._offer_facts(system)
        try:
            lemmas = [self._proved([sign * found.literal, -sign * wanted]) for sign in (1, -1)]
        except UnprovedError:
            if name == TOP:
                raise
            return found
        return rewritten(self._search, stated, wanted, [*found.lemmas, *lemmas])

    def _proved(self, clause: list[int]) -> Lemma:
        """The solver first, then a diagram, and last the solver for as long as is reasonable."""
        try:
            return self._search.prove(clause)
        except RefutedError:
            raise
        except UnprovedError:
            for diagram in self._diagrams:
                with suppress(UnprovedError):
                    return diagram.prove(clause)
        return self._search.prove(clause, MOST_CONFLICTS)

    @cached_property
    def _diagrams(self) -> list[ProvingDiagram]:
        """In the engine's order, in that of the lists, and last under any levels below."""
        model, system, orders = self._outline.model, self._outline.system, [tuple(self._inputs)]
        subjects = [each for each in (model, system) if isinstance(each, Model | System)]
        if subjects and all(set(each.processors) == set(self._inputs) for each in subjects):
            orders.insert(0, variable_order(subjects).names)
        if self._search.inputs:
            orders.append(())  # so that it decides on processors, as it meets them
        literals = ([self._inputs[name] for name in order] for order in dict.fromkeys(orders))
        return [ProvingDiagram(self._search.counts, order) for order in literals]

    def _top_table(self) -> Table:
        return {k: v for k, v in self._sides.model.claim["model"].items() if k != "subsystems"}

    def _rewritten(self, model: Model, table: Table) -> Rewritten:
        functions = self._rewriter.functions
        if not isinstance(model, Graph):
            return self._ring(model.edge_row.functions)
        stated = self._sides.model.verdict({k: v for k, v in table.items() if k != "when"})
        if isinstance(model, Joined):
            parts = functions([when.holds for _, when in model.stated if when])
            for (part, _), own in zip(model.stated, table["join"], strict=True):
                parts.append(self._rewritten(part, own))
            return over_parts(self._search, stated, parts)
        if isinstance(model, Chorded):
            ring, chords = model.ring.edge_row.functions, model.chord_functions
            edges = functions([*ring, *chords])
            graph, up = over_parts(self._search, stated, edges), self._ring(ring).literal
            helping = [chord.literal for chord in functions(chords)]
            self._offer_about_graph(
                graph, edges, [[graph.literal, -up], [-graph.literal, up, *helping]]
            )
            return graph
        row = model.edge_row.functions
        graph = over_parts(self._search, stated, edges := functions(row))
        if rings := model.rings():
            # A bridge is a ring of one edge that cannot spare it.
            up = self._search.formula.all_of(
                self._ring([row[n - 1] for n in ring]).literal
                if ring[1:]
                else edges[ring[0] - 1].literal
                for ring in rings
            )
            self._offer_about_graph(graph, edges, [[graph.literal, -up], [-graph.literal, up]])
        return graph

    def _ring(self, edges: Sequence[Expr]) -> Rewritten:
        up, change = counted(self._search, 2, self._rewriter.functions(edges))
        if abs(up.literal) != TRUE:
            self._lost_edges.of_ring(change.image, self._outline.translation.functions(edges))
        return up

    def _offer_about_graph(
        self, graph: Rewritten, edges: Sequence[Rewritten], clauses: list[list[int]]
    ) -> None:
        """These hold whatever the edges are, so they are proved with the edges taken for free."""
        free = {abs(edge.literal) for edge in edges}
        for clause in clauses:
            prove = partial(self._search.prove, clause, MOST_CONFLICTS, free=free)
            self._search.offer([graph.literal], clause, prove)

    def _offer_facts(self, system: System | Expr) -> None:
        """The model may hold the system's expressions with other brackets."""
        side, expressions = self._sides.system, list[Expr]()
        with_expressions(
            system if isinstance(system, Expr) else system_table(system), expressions.append
        )
        inputs = {name: unchanged(literal) for name, literal in self._inputs.items()}
        rewriter = ExpressionRewriter(self._gates, side, self._claim.system_terms, inputs)
        for stated, literal, lemmas in rewriter.functions(expressions):
            for clause in ([-stated, literal], [stated, -literal]):
                self._search.offer(
                    [stated], clause, partial(self._search.derivation.derive, clause, lemmas)
                )
        if isinstance(system, System):
            table = side.subsystems[self._name] if self._name else side.claim["system"]
            RuleFacts(self._gates, side, system, table).offer()
