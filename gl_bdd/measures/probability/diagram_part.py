"""A diagram as a `Part`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction

from gl_bdd.components.laws import Chance, Floats
from gl_bdd.measures.probability.conditionals import conditionals
from gl_bdd.measures.probability.part import Conditional, Effort, Odds, Part, Summed
from gl_bdd.measures.probability.sums import Summable, exact_probability, reduced, summed


@dataclass(frozen=True)
class DiagramPart(Part):
    """`memory` is the bytes that further work may take."""

    diagram: Summable
    memory: int

    def contains(self, failed: Collection[str]) -> bool:
        return self.diagram.contains(failed)

    def sums(self, chances: Mapping[str, Chance], effort: Effort) -> Summed:
        return summed(self.diagram, chances, self.memory, effort.tolerance)

    def exact_probability(self, chances: Mapping[str, Chance]) -> Fraction:
        return exact_probability(reduced(self.diagram, self.memory), chances)

    def shares(self, odds: Odds, cases: int) -> tuple[Floats, Floats]:
        from gl_bdd.measures.probability.doubles import shares  # which loads NumPy

        return shares(self.diagram, odds, cases)

    def conditionals(self, chances: Mapping[str, Chance], up: bool) -> dict[str, Conditional]:
        diagram = reduced(self.diagram, self.memory)
        return conditionals(diagram.complement() if up else diagram, chances)
