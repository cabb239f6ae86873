"""A compiler that builds thresholds in place of the terms and rings that it recognises."""

from collections.abc import Hashable
from typing import Any

from gl_bdd.bdd.backends.protocol import Node
from gl_bdd.exact.compiler import Steps
from gl_bdd.exact.rings.compositional import CompositionalCompiler
from gl_bdd.exact.structure.gates import ALWAYS, Literal
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.logic.expr import And, Or
from gl_bdd.models.basic import Row


class RecognisingCompiler(CompositionalCompiler):
    """Its goals can be literals. What is not recognised is built as it was written."""

    def __init__(self, translation: Translation, *settings: Any) -> None:
        super().__init__(*settings)
        self.translation, self._circuit, self._law = (
            translation,
            translation.circuit,
            translation.law,
        )
        self._levels = {
            number: self._level_of[name] for name, number in self._circuit.variables.items()
        }

    def literal(self, literal: Literal) -> Node:
        return self._solve(literal)

    def lost_at_least(self, edges: Row, count: int, among: range | None = None) -> Node:
        if edges.origins or among is not None:
            return super().lost_at_least(edges, count, among)
        literals = self.translation.functions(edges.functions)
        return self.literal(self.translation.losses.at_least(literals, count))

    def _steps(self, goal: Hashable) -> Steps:
        if isinstance(goal, int):
            return ~(yield -goal) if goal < 0 else (yield from self._gate(goal))
        if isinstance(goal, And | Or) and type(goal) in (And, Or):
            literal = self.translation.literals.get(goal, ALWAYS)
            if self._is_threshold(literal):
                return (yield literal)
        return (yield from super()._steps(goal))

    def _gate(self, number: int) -> Steps:
        circuit, translation = self._circuit, self.translation
        if number in self._levels or number == ALWAYS:
            return (
                self.store.true if number == ALWAYS else self.store.variable(self._levels[number])
            )
        if number in circuit.copies:
            return (yield circuit.copies[number])
        if number in translation.first_written and not self._is_threshold(number):
            written = translation.first_written[number]
            node = yield written
            return node if translation.literals[written] > 0 else ~node
        term = circuit.terms[number]
        nodes = []
        for member in sorted(term.members):
            nodes.append((yield member))
        if term.is_and:
            return self.conjunction(nodes)
        return ~self._counter(tuple(nodes)).at_least(term.limit)

    def _is_threshold(self, literal: Literal) -> bool:
        term = self._circuit.terms.get(literal)
        return term is not None and term.width > 1 and self._circuit.reads_processors(term.members)
