"""Any function of the processors, written out."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from gl_bdd.base.spelling import Vocabulary
from gl_bdd.errors import at
from gl_bdd.logic.evaluate import holds
from gl_bdd.logic.expr import Expr
from gl_bdd.logic.parser import parse
from gl_bdd.logic.printer import write
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.rule import LONGEST_EXPRESSION_IN_PROSE, Holds, KeyedRule, Rule


@dataclass(frozen=True)
class Expression(KeyedRule):
    """Fires when the expression `text` is true. In `works_when` too it is read as written."""

    text: str

    marks = ("expression",)
    keys: ClassVar = {"expression": Holds.EXPRESSION}
    free_form = True

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        return cls(table["expression"])

    def to_table(self) -> dict[str, Any]:
        return {"expression": self._function}

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        with at("expression"):
            return self._checked(grid, works, text=parse(self.text, works))

    def fires(self) -> Expr:
        return self._function

    def explain(self, failed: Collection[str]) -> str | None:
        if not holds(self._function, failed):
            return None
        return f"{write(self._function, LONGEST_EXPRESSION_IN_PROSE)} is true"

    def cap(self) -> int:
        return len(self.grid.names)

    def wanted(self) -> str:
        return f"{write(self._function, LONGEST_EXPRESSION_IN_PROSE)} to be true"

    def bits(self) -> None:
        return None

    @property
    def _function(self) -> Expr:
        return parse(self.text, self.works)  # which passes on what `on` has parsed
