"""Runs of failed neighbours."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from math import log2
from typing import Any, Self

from gl_bdd.base.checks import boolean, whole_number
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.logic.evaluate import holds
from gl_bdd.logic.expr import FALSE, TRUE, Expr, all_of, any_of, negation
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.block import Block
from gl_bdd.systems.rules.rule import EdgeBuilder, Holds, KeyedRule, Rule


@dataclass(frozen=True)
class Consecutive(KeyedRule):
    """The system fails when `count` neighbours in one row have failed.

    With `runs`, it takes that many such runs with no processor in common.
    """

    count: int
    circular: bool = False
    _: KW_ONLY
    runs: int = 1

    marks = ("consecutive",)
    keys = dict.fromkeys(("consecutive", "circular", "runs"), Holds.VALUE)
    by_place = True

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        return cls(table["consecutive"], table.get("circular", False), runs=table.get("runs", 1))

    def to_table(self) -> dict[str, Any]:
        circular = {"circular": True} if self.circular else {}
        return {"consecutive": self.count, "runs": self.runs, **circular}

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        """A single run becomes a `Block`, which has edges of its own and a quicker route."""
        circular = boolean(self.circular, "circular")
        count = whole_number(self.count, "consecutive", 1, grid.columns, "the length of a row")
        room = grid.rows * (grid.columns // count)
        runs = whole_number(self.runs, "runs", 1, room, "the most that fit without overlap")
        if runs == 1:
            return Block(1, count, circular=circular).on(grid, works)
        return self._checked(grid, works, count=count, circular=circular, runs=runs)

    def fires(self) -> Expr:
        return negation(self._intact)

    def explain(self, failed: Collection[str]) -> str | None:
        if holds(self._intact, failed):
            return None
        return f"{self.runs} runs of {self.count} failed, with no processor in common"

    def cap(self) -> int:
        room = self.grid.rows * (self.grid.columns // self.count)
        return len(self.grid.names) - room + self.runs - 1

    def bits(self) -> float:
        """It counts whole runs and the present one, and on a circle the first one too."""
        return log2(self.runs * self.count ** (2 if self.circular else 1))

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return self._intact

    @cached_property
    def _intact(self) -> Expr:
        rows = self.grid.windows(1, self.grid.columns)
        states = [[self.works[name] for name in row] for row in rows]
        return _fewer_runs_than(self.runs, self.count, states, self.circular)


def _fewer_runs_than(
    runs: int, length: int, rows: Sequence[Sequence[Expr]], circular: bool
) -> Expr:
    """`rows` hold the processors' states. Built from the last one back, as a diagram is."""
    fewer: list[Expr] = [FALSE, *[TRUE] * runs]
    for row in reversed(rows):
        # Runs that do not overlap leave a circle uncut at one of any `length` places in a row.
        turns = range(length if circular and length < len(row) else 1)
        cuts = [_from_start([*row[turn:], *row[:turn]], length, fewer) for turn in turns]
        fewer = [all_of(alike) for alike in zip(*cuts, strict=True)]
    return fewer[runs]


def _from_start(row: Sequence[Expr], length: int, afterwards: list[Expr]) -> list[Expr]:
    """Entry j of the result, as of `afterwards`, says that fewer than j runs lie from here on."""
    from_place = [afterwards] * (len(row) + 1)
    for place in reversed(range(len(row) - length + 1)):
        no_run_here = any_of(row[place : place + length])
        skipping, taking = from_place[place + 1], from_place[place + length]
        from_place[place] = [
            FALSE,
            *(
                all_of([any_of([no_run_here, one_fewer]), as_many])
                for one_fewer, as_many in zip(taking, skipping[1:], strict=False)
            ),
        ]
    return from_place[0]
