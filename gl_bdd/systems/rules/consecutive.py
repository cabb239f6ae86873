"""Runs of failed neighbours."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import groupby
from math import log2
from typing import Any, ClassVar, Self

from gl_bdd.base.checks import boolean, whole_number
from gl_bdd.base.processors import Names, abridge
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.logic.expr import Expr, negation
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.block import Block, RunAlong
from gl_bdd.systems.rules.placed import Placed, field_of, length_words
from gl_bdd.systems.rules.rule import EdgeBuilder, Holds, Rule
from gl_bdd.systems.rules.run_functions import Runs, covering_edge, fewer_runs

_MOST_STRETCHES_NAMED = 4


@dataclass(frozen=True)
class Consecutive(Placed):
    """The system fails when `count` neighbours in one row, or `along` a list, have failed.

    With `runs`, it takes that many such runs, each sharing at most `overlap` with the next.
    """

    count: int
    circular: bool = False
    _: KW_ONLY
    runs: int = 1
    overlap: int = 0
    along: str | Sequence[str] | None = None

    marks = ("consecutive",)
    keys: ClassVar = {
        **dict.fromkeys(("consecutive", "circular", "runs", "overlap"), Holds.VALUE),
        "along": Holds.PROCESSORS,
    }
    edges_need_a_diagram = True

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        return cls(table["consecutive"], **{k: v for k, v in table.items() if k != "consecutive"})

    def to_table(self) -> dict[str, Any]:
        stated = {"runs": self.runs, "overlap": self.overlap, "circular": self.circular}
        given = {key: value for key, value in stated.items() if value}
        return {"consecutive": self.count, **given, **self._along_table()}

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        """A single run becomes a `Block`, which has shorter edges and a quicker route."""
        field, circular = field_of(grid, works, self.along), boolean(self.circular, "circular")
        count = whole_number(self.count, "consecutive", 1, field.columns, length_words(grid, field))
        overlap = whole_number(self.overlap, "overlap", 0, count - 1, "one less than a run")
        shape = {"count": count, "circular": circular, "overlap": overlap}
        rule = self._checked(grid, works, field=field, by_place=field is grid, **shape)
        why = f"the most that fit {'with that' if overlap else 'without'} overlap"
        runs = whole_number(self.runs, "runs", 1, field.rows * rule._in_a_whole_row, why)
        if runs > 1:
            return rule._checked(grid, works, runs=runs)
        if field is grid:
            return Block(1, count, circular=circular).on(grid, works)
        return RunAlong(1, count, field.names, circular=circular).on(grid, works)

    def fires(self) -> Expr:
        return self._fires

    def explain(self, failed: Collection[str]) -> str | None:
        stretches = [each for each in self._stretches(failed) if len(each) >= self.count]
        found = sum(
            self._in_a_whole_row
            if len(each) == self.field.columns
            else (len(each) - self.overlap) // self._step
            for each in stretches
        )
        if found < self.runs:
            return None
        named = [abridge(each) for each in stretches[:_MOST_STRETCHES_NAMED]]
        where = "; ".join(named + ["..."] * (len(stretches) > len(named)))
        return f"{found} runs of {self.count} failed, with {self._in_common}: {where}"

    def cap(self) -> int:
        """Give the runs that are let through to the rows where each saves most."""
        rows, spare = self.field.rows, self.runs - 1
        some = range(1, min(spare, self._in_a_whole_row) + 1)
        saved = {runs: self._working(0) - self._working(runs) for runs in some}
        at_best = max(spare * saving // runs for runs, saving in saved.items())
        working = rows * self._working(0) - min(at_best, rows * max(saved.values()))
        return len(self.grid.names) - self._in_grid(working)

    def fewest(self) -> int:
        """Runs share most where they fill one row after another."""
        rows, rest = divmod(self.runs, self._in_a_whole_row)
        shares = [self._in_a_whole_row] * rows + [rest] * (rest > 0)
        lengths = (min(self.overlap + runs * self._step, self.field.columns) for runs in shares)
        return self._in_grid(sum(lengths))

    def wanted(self) -> str:
        runs = f"{self.runs} runs of {self.count} working{self._along_words()}"
        return f"{runs} with {self._in_common}"

    def bits(self) -> float:
        """It counts whole runs and the present one, and on a circle the first one too."""
        return log2(self.runs * self.count ** (2 if self.circular else 1))

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return covering_edge(self._stated)

    @property
    def _step(self) -> int:
        """The least distance between the starts of two runs."""
        return self.count - self.overlap

    @property
    def _in_a_whole_row(self) -> int:
        return (self.field.columns - (0 if self.circular else self.overlap)) // self._step

    @property
    def _in_common(self) -> str:
        return f"overlaps of at most {self.overlap}" if self.overlap else "no processor in common"

    @property
    def _stated(self) -> Runs:
        rows = [[self.works[name] for name in row] for row in self._rows()]
        return Runs(rows, self.count, self.runs, self.overlap, self.circular)

    @cached_property
    def _fires(self) -> Expr:
        return negation(fewer_runs(self._stated))

    def _rows(self) -> Iterator[Names]:
        return self.field.windows(1, self.field.columns)

    def _working(self, runs: int) -> int:
        """Return the fewest that work in a row with at most so many runs."""
        if runs >= self._in_a_whole_row:
            return 0
        left = self.field.columns - runs * self._step
        return -(-left // self.count) if self.circular else left // self.count

    def _stretches(self, failed: Collection[str]) -> Iterator[Names]:
        """Yield the failed neighbours between those that work."""
        for row in self._rows():
            working = (at for at, name in enumerate(row) if name not in failed)
            turn = next(working, 0) if self.circular else 0
            for down, names in groupby(row[turn:] + row[:turn], failed.__contains__):
                if down:
                    yield tuple(names)
