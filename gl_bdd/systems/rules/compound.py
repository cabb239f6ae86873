"""What the rules that are made of rules share."""

from collections.abc import Mapping, Sequence
from typing import Self

from gl_bdd.base.processors import Names
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.logic.expr import Expr
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.rule import Rule


class Compound(Rule):
    _parts: Mapping[str, Rule]

    @property
    def parts(self) -> Mapping[str, Rule]:
        return self._parts

    @property
    def names(self) -> Names:
        return tuple(dict.fromkeys(name for part in self.parts.values() for name in part.names))

    def bits(self) -> float | None:
        bits = [part.bits() for part in self.parts.values()]
        return None if None in bits else sum(filter(None, bits))

    def _made_of(
        self, grid: Grid, works: Vocabulary[Expr], parts: Mapping[str, Rule], rules: Sequence[Rule]
    ) -> Self:
        return self._checked(
            grid,
            works,
            rules=rules,
            _parts=parts,
            by_place=any(part.by_place for part in parts.values()),
            free_form=all(part.free_form for part in parts.values()),
            has_own_edges=all(part.has_own_edges for part in parts.values()),
        )
