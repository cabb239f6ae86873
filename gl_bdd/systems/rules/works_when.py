"""The :G forms: rules of which one must hold of the processors that work."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from gl_bdd.base.spelling import Vocabulary
from gl_bdd.errors import at
from gl_bdd.logic.expr import Expr, all_of, any_of, negation
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.compound import Compound
from gl_bdd.systems.rules.mirrored import Mirrored
from gl_bdd.systems.rules.rule import EdgeBuilder, Rule, keyed_rule


@dataclass(frozen=True)
class WorksWhen(Compound):
    """Fires while none of `rules` holds. Its table goes into its system's own."""

    rules: Sequence[Rule]
    # The system can work in any of these, if each part of it holds.
    ways: Sequence[Sequence[Mirrored]] = ()

    def to_table(self) -> dict[str, Any]:
        return {"works_when": [rule.to_table() for rule in self.rules]}

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        rules: list[Rule] = []
        parts: dict[str, Rule] = {}
        ways: list[list[Mirrored]] = []
        for number, stated in enumerate(self.rules, 1):
            with at(f"works_when[{number}]"):
                rules.append(rule := keyed_rule(stated).on(grid, works))
            way = {f"[{number}]{place}": Mirrored(part) for place, part in rule.parts.items()}
            parts |= way
            ways.append(list(way.values()))
        return self._made_of(grid, works, parts, rules)._checked(grid, works, ways=ways)

    def fires(self) -> Expr:
        return negation(any_of(all_of(part.holds for part in way) for way in self.ways))

    def explain(self, failed: Collection[str]) -> str | None:
        lacking = [list(filter(None, (part.explain(failed) for part in way))) for way in self.ways]
        if not all(lacking):
            return None
        return "it does not have " + "; or else ".join(" and ".join(each) for each in lacking)

    def cap(self) -> int:
        return len(self.grid.names) - min(rule.fewest() for rule in self.rules)

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return any_of(all_of(part.edge_function(builder) for part in way) for way in self.ways)
