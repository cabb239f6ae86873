"""Prove one level of the model equal to the system's level of the same name."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

from gl_bdd.certificates.check import TRUE, ModelSide, SystemSide
from gl_bdd.certificates.claim import WrittenClaim
from gl_bdd.certificates.proofs.diagrams import ProvingDiagram
from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.search import MOST_CONFLICTS, LemmaSearch, RefutedError
from gl_bdd.certificates.proofs.steps import UnprovedError
from gl_bdd.certificates.strategy.canonical import CanonicalGates
from gl_bdd.certificates.strategy.outline import LevelOutline
from gl_bdd.certificates.strategy.rewriting import (
    ExpressionRewriter,
    Rewritten,
    rewritten,
    unchanged,
)
from gl_bdd.certificates.strategy.rule_facts import RuleFacts
from gl_bdd.certificates.strategy.verdicts import VerdictRewriter
from gl_bdd.exact.ordering.choose import variable_order
from gl_bdd.formats.problem_file.system_writer import system_table
from gl_bdd.formats.problem_file.writer import expressions_in
from gl_bdd.logic.expr import Expr
from gl_bdd.models.model import Model
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.system import System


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
        names = outline.circuit.variables  # one that neither side reads may be anything
        self._inputs = {n: known[n].literal if n in known else theirs.get(n, TRUE) for n in names}
        self._reads_the_same = theirs.items() <= self._inputs.items()
        search.inputs = {abs(each) for each in self._inputs.values()} & search.formula.inputs.keys()
        self._gates = CanonicalGates(outline, search, self._inputs)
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
                table = side.subsystems[name] if name else side.claim["model"]
                found = VerdictRewriter(self._gates, side, self._rewriter).verdict(model, table)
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

    def _offer_facts(self, system: System | Expr) -> None:
        """The model may hold the system's expressions with other brackets."""
        side = self._sides.system
        stated_as = system if isinstance(system, Expr) else system_table(system)
        inputs = {name: unchanged(literal) for name, literal in self._inputs.items()}
        rewriter = ExpressionRewriter(self._gates, side, self._claim.system_terms, inputs)
        for stated, literal, lemmas in rewriter.functions(expressions_in(stated_as)):
            for clause in ([-stated, literal], [stated, -literal]):
                prove = partial(self._search.derivation.derive, clause, lemmas)
                self._search.offer([stated], clause, prove)
        if isinstance(system, System):
            table = side.subsystems[self._name] if self._name else side.claim["system"]
            RuleFacts(self._gates, side, system, table).offer()
