"""Prove the loss law for each basic ring, and put a threshold in its place."""

from typing import Any

from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.routes.direct import DirectRoute
from gl_bdd.exact.routes.route import MORE_PROCESSORS


class CompositionalRoute(DirectRoute):
    name = title = "compositional"
    method = "the loss law is proved for each basic ring, which then becomes a threshold"

    def compiler(self, *settings: Any) -> Compiler:
        from gl_bdd.exact.rings.compositional import CompositionalCompiler

        return CompositionalCompiler(*settings)

    def lacks(self) -> str | None:
        if self.question.is_small and not self.is_forced:
            return MORE_PROCESSORS
        if not self.is_forced and self.question.recognised_rings:
            return "a model with no typed ring that the structural route recognises"
        if self.question.has_basic_rings:
            return None
        advice = "; typed-in rings, graphs and bare systems take the direct route"
        return f"a model built on a basic ring{advice if self.is_forced else ''}"
