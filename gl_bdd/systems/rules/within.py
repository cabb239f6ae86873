"""So many failures within a stretch or a rectangle of neighbours."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from math import comb, log2
from typing import Any, ClassVar, Self

from gl_bdd.base.checks import boolean, pair, whole_number
from gl_bdd.base.processors import abridge
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.logic.expr import AtLeastZeros, Expr, all_of, any_of
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.placed import Windows, field_of, length_words, rows_words, wrapping
from gl_bdd.systems.rules.rule import EdgeBuilder, Holds, Rule


@dataclass(frozen=True)
class Within(Windows):
    """The system fails when `count` have failed in some window of `rows` × `width` neighbours.

    `circular` joins each row's ends, and `torus` each column's as well. With `along`, neighbours
    are those of that list.
    """

    count: int
    width: int
    circular: bool = False
    _: KW_ONLY
    rows: int = 1
    torus: bool = False
    along: str | Sequence[str] | None = None

    marks = ("any", "within")
    keys: ClassVar = {
        **dict.fromkeys(("any", "within", "circular", "torus"), Holds.VALUE),
        "along": Holds.PROCESSORS,
    }

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        size = table["within"]
        rows, width = pair(size, "within") if isinstance(size, list) else (1, size)
        return cls(table["any"], width, rows=rows, along=table.get("along"), **wrapping(table))

    def to_table(self) -> dict[str, Any]:
        size = [self.rows, self.width] if self.rows > 1 else self.width
        wraps = {"torus" if self.torus else "circular": True} if self.circular else {}
        return {"any": self.count, "within": size, **wraps, **self._along_table()}

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        field = field_of(grid, works, self.along)
        rows = whole_number(self.rows, "within", 1, field.rows, rows_words(grid, field))
        width = whole_number(self.width, "within", 1, field.columns, length_words(grid, field))
        why = f"the {'size' if rows > 1 else 'width'} of the window"
        count = whole_number(self.count, "any", 1, rows * width, why)
        circular, torus = boolean(self.circular, "circular"), boolean(self.torus, "torus")
        shape = {"count": count, "rows": rows, "width": width, "columns": width}
        place = {"field": field, "by_place": field is grid}
        return self._checked(grid, works, circular=circular or torus, torus=torus, **shape, **place)

    def fires(self) -> Expr:
        return any_of(AtLeastZeros(self.count, states) for states in self._states())

    def explain(self, failed: Collection[str]) -> str | None:
        for window in self.windows():
            if (found := sum(name in failed for name in window)) >= self.count:
                return f"{found} of the {self._shape} neighbours {abridge(window)} failed"
        return None

    def cap(self) -> int:
        apart = (self.field.rows // self.rows) * (self.field.columns // self.width)
        working = apart * (self.rows * self.width - self.count + 1)
        return len(self.grid.names) - self._in_grid(working)

    def wanted(self) -> str:
        return f"{self.count} of some {self._shape} neighbours working{self._along_words()}"

    def bits(self) -> float:
        if self.rows == 1:
            return log2(comb(self.width, self.count - 1))
        by_rows = self._bits_across(self.field.columns, self.width, self.rows, self.torus)
        return min(
            by_rows, self._bits_across(self.field.rows, self.rows, self.width, self.circular)
        )

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return all_of(builder.kappa(self.count, states) for states in self._states())

    @property
    def _shape(self) -> str:
        return f"{self.rows} × {self.width}" if self.rows > 1 else str(self.width)

    def _states(self) -> Iterator[list[Expr]]:
        return ([self.works[name] for name in window] for window in self.windows())

    def _bits_across(self, line: int, breadth: int, depth: int, wraps: bool) -> float:
        """Count what can matter in the part already read of each window, side by side on a line."""
        read = (depth - 1) * breadth
        counts = min(self.count, depth * breadth - self.count + 2)
        patterns = sum(comb(read, each) for each in range(counts))
        return (1 + wraps) * line / breadth * log2(patterns)
