"""Read a rule of the processors that work, where it speaks of those that have failed."""

from collections.abc import Collection, Generator, Iterable
from functools import cached_property
from typing import Any

from gl_bdd.base.processors import Names
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.logic.expr import And, Expr, Not, Or, all_of, any_of, negation
from gl_bdd.logic.walk import solve
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.rule import EdgeBuilder, Rule


class Mirrored(Rule):
    """Fires while the plain, checked `rule` does not hold of the working processors.

    An expression says for itself what works, and is left as written.
    """

    def __init__(self, rule: Rule) -> None:
        self.rule = self._turned = rule
        self.grid, self.works = rule.grid, rule.works
        self.by_place, self.free_form = rule.by_place, rule.free_form
        self.has_own_edges = rule.has_own_edges
        self.edges_need_a_diagram = rule.edges_need_a_diagram
        if not rule.free_form:
            self._turned = rule.over(Vocabulary({n: Not(rule.works[n]) for n in rule.names}))

    @cached_property
    def holds(self) -> Expr:
        return self._turned.fires()

    @property
    def names(self) -> Names:
        return self.rule.names

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        return Mirrored(self.rule.on(grid, works))

    def to_table(self) -> dict[str, Any]:
        return self.rule.to_table()

    def fires(self) -> Expr:
        return negation(self.holds)

    def cap(self) -> int:
        return len(self.grid.names) - self.rule.fewest()

    def bits(self) -> float | None:
        return self.rule.bits()

    def explain(self, failed: Collection[str]) -> str | None:
        """Name what is lacking."""
        if not self.rule.free_form:
            failed = {name for name in self.rule.names if name not in failed}
        return self.rule.wanted() if self.rule.observe(failed) is None else None

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        """Return the dual of the rule's own edge: true while it holds, and with no negation."""
        if self.rule.free_form:
            return builder.plain(self.holds)

        def kappa(count: int, negated: Iterable[Expr]) -> Expr:
            states = [negation(each) for each in negated]
            return Not(builder.kappa(len(states) - count + 1, states))

        return _negated_within(self._turned.edge_function(builder._replace(kappa=kappa)))


def as_stated(part: Rule) -> Rule:
    """Return the rule that says which processors a part looks at together."""
    return part.rule if isinstance(part, Mirrored) else part


def _negated_within(function: Expr) -> Expr:
    """Negate by De Morgan's laws."""

    def steps(node: Expr) -> Generator[Expr, Expr, Expr]:
        if type(node) not in (And, Or):
            return negation(node)
        args = []
        for arg in node.args:
            args.append((yield arg))
        return any_of(args) if type(node) is And else all_of(args)

    return solve(function, steps, {})
