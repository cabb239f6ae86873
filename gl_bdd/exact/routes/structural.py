"""Recognise the basic rings in a typed model, and put a threshold in the place of each."""

from functools import cached_property
from typing import Any

from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.ordering.choose import VariableOrder, following_lists
from gl_bdd.exact.ordering.grouping import kept_together
from gl_bdd.exact.routes.direct import DirectRoute
from gl_bdd.exact.routes.route import MORE_PROCESSORS
from gl_bdd.systems.system import System


class StructuralRoute(DirectRoute):
    name, title = "structural", "recognised rings"
    method = "terms and basic rings are recognised in the typed edges, and become thresholds"

    def compiler(self, *settings: Any) -> Compiler:
        from gl_bdd.exact.structure.compiler import RecognisingCompiler

        return RecognisingCompiler(self.question.translation, *settings)

    def lacks(self) -> str | None:
        if self.is_forced:
            return None
        if self.question.is_small:
            return MORE_PROCESSORS
        return None if self.question.recognised_rings else "a typed ring that is mostly a basic one"

    @cached_property
    def order(self) -> VariableOrder:
        """A system's own rules come first, since a ring that is recognised suits any order."""
        question, circuit = self.question, self.question.translation.circuit
        systems = [each for each in question.subjects if isinstance(each, System)]
        if not all(each.is_basic for each in systems):
            return question.order_for(systems)
        if question.is_small or not self.question.recognised_rings:
            return question.order
        from gl_bdd.exact.structure.nesting import nested_order

        nested = nested_order(
            circuit, (match.ring.members for match in self.question.recognised_rings)
        )
        usual = VariableOrder(nested, "as the ring's terms nest")
        names, reason = following_lists(question.subjects, usual)
        return VariableOrder(kept_together(names, question.causes), reason)
