"""A whole rectangle of failures. A single run is one of one row."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from math import log2
from typing import Any, Self

from gl_bdd.base.checks import boolean, pair, whole_number
from gl_bdd.base.processors import Names, abridge
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.logic.expr import Expr, Not, all_of, any_of
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.placed import Windows, field_of, rows_words, wrapping
from gl_bdd.systems.rules.rule import EdgeBuilder, Holds, Rule

# Fitted to square grids of 2 × 2 blocks.
_BITS_PER_LINE_OF_WINDOWS = 1.5


@dataclass(frozen=True)
class Block(Windows):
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

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        return cls(*pair(table["block"], "block"), **wrapping(table))

    def to_table(self) -> dict[str, Any]:
        size = [self.rows, self.columns]
        if self.torus:
            return {"block": size, "torus": True}
        table: dict[str, Any] = {"block": size} if self.rows > 1 else {"consecutive": self.columns}
        return table | ({"circular": True} if self.circular else {}) | self._along_table()

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        field = self._field(grid, works)
        rows = whole_number(self.rows, "block", 1, field.rows, rows_words(grid, field))
        columns = whole_number(self.columns, "block", 1, field.columns, "the grid's columns")
        circular, torus = boolean(self.circular, "circular"), boolean(self.torus, "torus")
        shape = {"rows": rows, "columns": columns, "count": rows * columns, "field": field}
        return self._checked(grid, works, circular=circular or torus, torus=torus, **shape)

    def fires(self) -> Expr:
        down = {name: Not(self.works[name]) for name in self.names}
        return any_of(all_of(down[name] for name in window) for window in self.windows())

    def explain(self, failed: Collection[str]) -> str | None:
        for window in self.windows():
            if all(name in failed for name in window):
                return f"a whole {self._shape} failed: {abridge(window)}"
        return None

    def cap(self) -> int:
        across, rest = divmod(self.field.columns, self.columns)
        if self.circular and rest:
            across += 1
        return len(self.grid.names) - self._in_grid(self.field.rows // self.rows * across)

    def wanted(self) -> str:
        return f"a whole {self._shape} working{self._along_words()}"

    def bits(self) -> float:
        by_rows = self.field.columns * log2(self.rows) / self.columns
        by_columns = self.field.rows * log2(self.columns) / self.rows
        return _BITS_PER_LINE_OF_WINDOWS * min(by_rows, by_columns)

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return all_of(any_of(self.works[name] for name in window) for window in self.windows())

    def needs_edges(self, rules: Sequence[Rule]) -> bool:
        """A block cannot fail before a run that fits in one of its rows."""
        runs = (rule for rule in rules if type(rule) is Block and rule.rows == 1)
        return self.rows == 1 or not any(
            run.columns <= self.columns and run.circular >= self.circular for run in runs
        )

    @property
    def _shape(self) -> str:
        return f"{self.rows} × {self.columns} block" if self.rows > 1 else f"run of {self.columns}"

    def _field(self, grid: Grid, works: Vocabulary[Expr]) -> Grid:
        return grid


@dataclass(frozen=True)
class RunAlong(Block):
    """What `Consecutive` becomes for a single run along a list."""

    along: Names

    by_place = False

    def _field(self, grid: Grid, works: Vocabulary[Expr]) -> Grid:
        return field_of(grid, works, self.along)
