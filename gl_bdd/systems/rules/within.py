"""So many failures within a stretch of neighbours."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from math import comb, log2
from typing import Any, Self

from gl_bdd.base.checks import boolean, whole_number
from gl_bdd.base.processors import Names, abridge
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.logic.expr import AtLeastZeros, Expr, all_of, any_of
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.rule import EdgeBuilder, Holds, KeyedRule, Rule


@dataclass(frozen=True)
class Within(KeyedRule):
    """The system fails when `count` of some `width` neighbours in one row have failed."""

    count: int
    width: int
    circular: bool = False

    marks = ("any", "within")
    keys = dict.fromkeys(("any", "within", "circular"), Holds.VALUE)
    by_place = has_own_edges = True

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        return cls(table["any"], table["within"], table.get("circular", False))

    def to_table(self) -> dict[str, Any]:
        circular = {"circular": True} if self.circular else {}
        return {"any": self.count, "within": self.width, **circular}

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        width = whole_number(self.width, "within", 1, grid.columns, "the length of a row")
        count = whole_number(self.count, "any", 1, width, "the width of the window")
        circular = boolean(self.circular, "circular")
        return self._checked(grid, works, count=count, width=width, circular=circular)

    def windows(self) -> Iterator[Names]:
        return self.grid.windows(1, self.width, self.circular)

    def fires(self) -> Expr:
        return any_of(AtLeastZeros(self.count, states) for states in self._states())

    def explain(self, failed: Collection[str]) -> str | None:
        for window in self.windows():
            if (found := sum(name in failed for name in window)) >= self.count:
                return f"{found} of the {self.width} neighbours {abridge(window)} failed"
        return None

    def cap(self) -> int:
        apart = self.grid.rows * (self.grid.columns // self.width)
        return len(self.grid.names) - apart * (self.width - self.count + 1)

    def bits(self) -> float:
        return log2(comb(self.width, self.count - 1))

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return all_of(builder.kappa(self.count, states) for states in self._states())

    def _states(self) -> Iterator[list[Expr]]:
        return ([self.works[name] for name in window] for window in self.windows())
