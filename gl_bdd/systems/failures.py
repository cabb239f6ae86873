"""Failure rules checked against a grid: when each fires, and how to say so."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from gl_bdd.checks import quote, whole_number
from gl_bdd.errors import InputError, at
from gl_bdd.logic.evaluate import holds
from gl_bdd.logic.expr import AtLeastZeros, Expr, Not, all_of, any_of
from gl_bdd.logic.parser import parse
from gl_bdd.logic.printer import write
from gl_bdd.processors import Names, abridge, subset_of
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules import AnyOf, Block, Consecutive, Expression, Rule

LONGEST_EXPRESSION_IN_PROSE = 80


@dataclass(frozen=True)
class CountFailure:
    """Fires when `count` of the processors `among` have failed."""

    grid: Grid
    count: int
    among: Names

    @property
    def covers_all(self) -> bool:
        return len(self.among) == len(self.grid.names)

    def fires(self, works: Mapping[str, Expr]) -> Expr:
        return AtLeastZeros(self.count, (works[name] for name in self.among))

    def explain(self, failed: Collection[str]) -> str | None:
        found = sum(name in failed for name in self.among)
        if found < self.count:
            return None
        which = "the processors" if self.covers_all else abridge(self.among)
        return f"{found} of {which} failed, and any {self.count} bring it down"


@dataclass(frozen=True)
class WindowFailure:
    """Fires when a whole window has failed: a block, or a run as a window of one row."""

    grid: Grid
    height: int
    width: int
    circular: bool = False

    def windows(self) -> Iterator[Names]:
        return self.grid.windows(self.height, self.width, self.circular)

    def fires(self, works: Mapping[str, Expr]) -> Expr:
        down = {name: Not(state) for name, state in works.items()}
        return any_of(all_of(down[name] for name in window) for window in self.windows())

    def explain(self, failed: Collection[str]) -> str | None:
        shape = f"run of {self.width}"
        if self.height > 1:
            shape = f"{self.height} × {self.width} block"
        for window in self.windows():
            if all(name in failed for name in window):
                return f"a whole {shape} failed: {abridge(window)}"
        return None


@dataclass(frozen=True)
class ExpressionFailure:
    """Fires when `function` is true."""

    function: Expr

    def fires(self, works: Mapping[str, Expr]) -> Expr:
        return self.function

    def explain(self, failed: Collection[str]) -> str | None:
        if not holds(self.function, failed):
            return None
        return f"{write(self.function, LONGEST_EXPRESSION_IN_PROSE)} is true"


Failure: TypeAlias = CountFailure | WindowFailure | ExpressionFailure


def check_rule(rule: Rule, grid: Grid, works: Mapping[str, Expr]) -> Failure:
    """Check `rule`. One that could never fire is taken for a mistake and refused."""
    match rule:
        case AnyOf():
            among = grid.names if rule.of is None else subset_of(grid.names, rule.of, "of")
            count = whole_number(rule.count, "any", 1, len(among), "the processors it counts")
            return CountFailure(grid, count, among)
        case Consecutive():
            if not isinstance(rule.circular, bool):
                raise InputError(f"expected true or false, got {quote(rule.circular)}", "circular")
            width = whole_number(rule.count, "consecutive", 1, grid.columns, "the length of a row")
            return WindowFailure(grid, 1, width, rule.circular)
        case Block():
            why = "the grid's rows" if grid.rows > 1 else "there is one row; set grid for more"
            height = whole_number(rule.rows, "block", 1, grid.rows, why)
            width = whole_number(rule.columns, "block", 1, grid.columns, "the grid's columns")
            return WindowFailure(grid, height, width)
        case Expression():
            with at("expression"):
                return ExpressionFailure(parse(rule.text, works))
    raise InputError(f"expected AnyOf, Consecutive, Block or Expression, got {quote(rule)}")
