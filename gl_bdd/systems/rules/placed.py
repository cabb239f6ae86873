"""What the rules about neighbours share: they look at the grid, or `along` a list."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from gl_bdd.base.checks import items
from gl_bdd.base.processors import Names, abridge, subset_of
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import Expr
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.rule import KeyedRule


class Placed(KeyedRule):
    """`field` is where it finds neighbours: the grid, or its list as a grid of one row."""

    field: Grid
    by_place = has_own_edges = True

    @property
    def names(self) -> Names:
        return self.field.names

    @property
    def follows_a_list(self) -> bool:
        return self.field is not self.grid

    def _along_table(self) -> dict[str, Any]:
        return {"along": self.field.names} if self.follows_a_list else {}

    def _along_words(self) -> str:
        return f" along {abridge(self.field.names, 6)}" if self.follows_a_list else ""


class Windows(Placed):
    """Fires when `count` have failed in some window of `rows` × `columns`."""

    count: int
    rows: int
    columns: int
    circular: bool
    torus: bool

    def windows(self) -> Iterator[Names]:
        return self.field.windows(self.rows, self.columns, self.circular, self.torus)

    def fewest(self) -> int:
        return self._in_grid(self.count)


def field_of(grid: Grid, works: Vocabulary[Expr], along: str | Iterable[str] | None) -> Grid:
    if along is None:
        return grid
    # A set would do for `subset_of`, but has no neighbours.
    listed = along if isinstance(along, str) else items(along, "along", "names in their order")
    names = subset_of(works, listed, "along")
    return Grid(names, 1, len(names))


def length_words(grid: Grid, field: Grid) -> str:
    return "the length of a row" if field is grid else "the length of along"


def rows_words(grid: Grid, field: Grid) -> str:
    if field is not grid:
        return "along is one row"
    return "the grid's rows" if grid.rows > 1 else "there is one row; set grid for more"


def wrapping(table: Mapping[str, Any]) -> dict[str, Any]:
    """Read `circular` and `torus` from an entry of a file."""
    if table.get("torus") is True and table.get("circular") is False:
        raise InputError("cannot be false on a torus, which joins each row's ends", "circular")
    return {key: table.get(key, False) for key in ("circular", "torus")}
