"""A whole rectangle of failures. A single run is one of one row."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from math import log2
from typing import Any, Self

from gl_bdd.base.checks import boolean, pair, whole_number
from gl_bdd.base.processors import Names, abridge
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import Expr, Not, all_of, any_of
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.rule import EdgeBuilder, Holds, KeyedRule, Rule

# Fitted to square grids of 2 × 2 blocks.
_BITS_PER_LINE_OF_WINDOWS = 1.5


@dataclass(frozen=True)
class Block(KeyedRule):
    """The system fails when a whole block of `rows` × `columns` processors has failed.

    `circular` joins each row's ends, and `torus` each column's as well.
    """

    rows: int
    columns: int
    _: KW_ONLY
    circular: bool = False
    torus: bool = False

    marks = ("block",)
    keys = dict.fromkeys(("block", "circular", "torus"), Holds.VALUE)
    by_place = has_own_edges = True

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        if table.get("torus") is True and table.get("circular") is False:
            raise InputError("cannot be false on a torus, which joins each row's ends", "circular")
        circular, torus = table.get("circular", False), table.get("torus", False)
        return cls(*pair(table["block"], "block"), circular=circular, torus=torus)

    def to_table(self) -> dict[str, Any]:
        size = [self.rows, self.columns]
        if self.torus:
            return {"block": size, "torus": True}
        table: dict[str, Any] = {"block": size} if self.rows > 1 else {"consecutive": self.columns}
        return table | ({"circular": True} if self.circular else {})

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        why = "the grid's rows" if grid.rows > 1 else "there is one row; set grid for more"
        rows = whole_number(self.rows, "block", 1, grid.rows, why)
        columns = whole_number(self.columns, "block", 1, grid.columns, "the grid's columns")
        circular, torus = boolean(self.circular, "circular"), boolean(self.torus, "torus")
        return self._checked(
            grid, works, rows=rows, columns=columns, circular=circular or torus, torus=torus
        )

    def windows(self) -> Iterator[Names]:
        return self.grid.windows(self.rows, self.columns, self.circular, self.torus)

    def fires(self) -> Expr:
        down = {name: Not(self.works[name]) for name in self.grid.names}
        return any_of(all_of(down[name] for name in window) for window in self.windows())

    def explain(self, failed: Collection[str]) -> str | None:
        shape = f"{self.rows} × {self.columns} block" if self.rows > 1 else f"run of {self.columns}"
        for window in self.windows():
            if all(name in failed for name in window):
                return f"a whole {shape} failed: {abridge(window)}"
        return None

    def cap(self) -> int:
        across, rest = divmod(self.grid.columns, self.columns)
        if self.circular and rest:
            across += 1
        return len(self.grid.names) - self.grid.rows // self.rows * across

    def bits(self) -> float:
        by_rows = self.grid.columns * log2(self.rows) / self.columns
        by_columns = self.grid.rows * log2(self.columns) / self.rows
        return _BITS_PER_LINE_OF_WINDOWS * min(by_rows, by_columns)

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return all_of(any_of(self.works[name] for name in window) for window in self.windows())

    def needs_edges(self, rules: Sequence[Rule]) -> bool:
        """A block cannot fail before a run that fits in one of its rows."""
        runs = (rule for rule in rules if isinstance(rule, Block) and rule.rows == 1)
        return self.rows == 1 or not any(
            run.columns <= self.columns and run.circular >= self.circular for run in runs
        )
