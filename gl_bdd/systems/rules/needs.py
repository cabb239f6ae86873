"""What a system cannot do without, such as one of two buses."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from gl_bdd.base.spelling import Vocabulary
from gl_bdd.errors import at
from gl_bdd.logic.evaluate import holds
from gl_bdd.logic.expr import Expr, negation
from gl_bdd.logic.parser import parse
from gl_bdd.logic.printer import write
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.rule import LONGEST_EXPRESSION_IN_PROSE, Rule


@dataclass(frozen=True)
class Needs(Rule):
    """Fires while the expression `text` is false. Its table goes into its system's own."""

    text: str | Expr

    free_form = True

    def to_table(self) -> dict[str, Any]:
        return {"needs": self._function}

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        with at("needs"):
            return self._checked(grid, works, text=parse(self.text, works))

    def fires(self) -> Expr:
        return negation(self._function)

    def explain(self, failed: Collection[str]) -> str | None:
        if holds(self._function, failed):
            return None
        return f"{write(self._function, LONGEST_EXPRESSION_IN_PROSE)} is false"

    def cap(self) -> int:
        return len(self.grid.names)

    def bits(self) -> None:
        return None

    @property
    def _function(self) -> Expr:
        return parse(self.text, self.works)  # which passes on what `on` has parsed
