"""So many failures among some processors."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from gl_bdd.base.checks import whole_number
from gl_bdd.base.processors import Names, abridge, subset_of
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.logic.expr import AtLeastZeros, Expr
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.rule import EdgeBuilder, Holds, KeyedRule, Rule, bits_to_count


@dataclass(frozen=True)
class AnyOf(KeyedRule):
    """The system fails when `count` processors have failed, among `of` if that is given."""

    count: int
    of: Collection[str] | None = None

    marks = ("any",)
    keys: ClassVar = {"any": Holds.VALUE, "of": Holds.PROCESSORS}
    has_own_edges = True

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        return cls(table["any"], table.get("of"))

    def to_table(self) -> dict[str, Any]:
        return {"any": self.count} | ({} if self.covers_all else {"of": self.among})

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        among = grid.names if self.of is None else subset_of(works, self.of, "of")
        count = whole_number(self.count, "any", 1, len(among), "the processors it counts")
        return self._checked(grid, works, count=count, of=among)

    @property
    def among(self) -> Names:
        return tuple(self.of or self.grid.names)

    @property
    def covers_all(self) -> bool:
        return set(self.among) == set(self.grid.names)

    def fires(self) -> Expr:
        return AtLeastZeros(self.count, (self.works[name] for name in self.among))

    def explain(self, failed: Collection[str]) -> str | None:
        seen = self.observe(failed)
        return seen and f"{seen}, and any {self.count} bring it down"

    def observe(self, failed: Collection[str]) -> str | None:
        found = sum(name in failed for name in self.among)
        return f"{found} of {self._which} failed" if found >= self.count else None

    def cap(self) -> int:
        return min(
            len(set(self.grid.names) - set(self.among)) + self.count - 1, len(self.grid.names)
        )

    @property
    def names(self) -> Names:
        return self.among

    def fewest(self) -> int:
        return self._in_grid(self.count)

    def wanted(self) -> str:
        return f"{self.count} of {self._which} working"

    def bits(self) -> float:
        return bits_to_count(self.count, len(self.among))

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return builder.kappa(self.count, (self.works[name] for name in self.among))

    def needs_edges(self, rules: Sequence[Rule]) -> bool:
        return not self.covers_all

    @property
    def _which(self) -> str:
        return "the processors" if self.covers_all else abridge(self.among)
