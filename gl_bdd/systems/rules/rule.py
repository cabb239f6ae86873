"""What every failure rule supplies, so that no other module needs to know the kinds."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import copy
from enum import Enum, auto
from functools import cached_property
from math import log2
from typing import Any, ClassVar, NamedTuple, Self

from gl_bdd.base.checks import quote
from gl_bdd.base.processors import Names
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import Expr, negation
from gl_bdd.systems.grid import Grid

LONGEST_EXPRESSION_IN_PROSE = 80


class Holds(Enum):
    """What a key of a problem file holds, which tells the reader where names can stand."""

    VALUE = auto()
    EXPRESSION = auto()
    PROCESSORS = auto()
    VALUES_BY_PROCESSOR = auto()
    RULES = auto()


class EdgeBuilder(NamedTuple):
    """What a model lends a rule to write edges with, since rules know nothing of models.

    `kappa(k, states)` is true while fewer than k of `states` are 0. `plain(function)` is the same
    function with such terms in place of its counts.
    """

    kappa: Callable[[int, Iterable[Expr]], Expr]
    plain: Callable[[Expr], Expr]


class Rule(ABC):
    """A reason for a system to fail.

    A rule holds just what the user stated. `on` checks that, and returns a copy that knows the
    `grid` of what its system counts, and `works`: the state of every name within reach, which in
    a subsystem are many more. The other methods are for such a copy.
    """

    grid: Grid
    works: Vocabulary[Expr]

    # Its meaning depends on where processors stand in the grid, and not only on their names.
    by_place: bool = False
    # It is any function that the user wrote, and has no structure that we know.
    free_form: bool = False
    # `edge_function` is derived apart from `fires`, so that comparing the two checks something.
    # Without this, `verify` warns that a built ring is compared with a copy of the rule.
    has_own_edges: bool = False
    # Its edges are so unlike `fires` that a proof compares the two by a diagram of their own.
    edges_need_a_diagram: bool = False

    @abstractmethod
    def on(self, grid: Grid, works: Vocabulary[Expr]) -> "Rule":
        """Check it. One that could never fire is taken for a mistake and refused."""

    @abstractmethod
    def fires(self) -> Expr:
        """Return the function that is true when it brings the system down."""

    @abstractmethod
    def explain(self, failed: Collection[str]) -> str | None:
        """Say why it fires when just these have failed, or return None if it does not."""

    @abstractmethod
    def cap(self) -> int:
        """Return an upper bound on the failures that leave it unfired."""

    @abstractmethod
    def bits(self) -> float | None:
        """Guess log2 of the nodes on a level of its diagram. None says that it cannot."""

    @abstractmethod
    def to_table(self) -> dict[str, Any]:
        """Return its entry in a problem file. Expressions stay expressions."""

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        """Return the function that weakens a ring's edges: true while it has not fired."""
        return builder.plain(negation(self.fires()))

    def needs_edges(self, rules: Sequence["Rule"]) -> bool:
        """Say no if the ring's tolerance, or another of the system's `rules`, enforces it."""
        return True

    @property
    def names(self) -> Names:
        """What it counts, in the order that suits its diagram."""
        return self.grid.names

    @property
    def parts(self) -> Mapping[str, "Rule"]:
        """The plain rules that it is made of, by what follows its own place in a file."""
        return {"": self}

    def fewest(self) -> int:
        """Return a lower bound on the failures in the grid that fire it."""
        return 0

    def observe(self, failed: Collection[str]) -> str | None:
        """Like `explain`, but with no claim that this alone brings the system down."""
        return self.explain(failed)

    def wanted(self) -> str:
        """Name what it asks of the working processors, where it stands in `works_when`."""
        return "what its rule asks for"

    def over(self, works: Vocabulary[Expr]) -> Self:
        """Return the same plain rule, with other states for its `names`."""
        return self._checked(self.grid, works)

    def _in_grid(self, count: int) -> int:
        """Of any `count` of its `names`, return how many must be in the grid."""
        return max(0, count - len(set(self.names).difference(self.grid.names)))

    def _checked(self, grid: Grid, works: Vocabulary[Expr], **values: object) -> Self:
        """Return the copy for `on`, with checked values in place of those that were given."""
        rule = copy(self)
        for name in vars(self):
            if isinstance(getattr(type(self), name, None), cached_property):
                del vars(rule)[name]
        vars(rule).update(values, grid=grid, works=works)
        return rule


class KeyedRule(Rule):
    """A rule with `keys` of its own in a problem file. An entry with all its `marks` is one.

    Rules may share their first mark, as `AnyOf` and `Within` do. The one with most marks wins.
    """

    marks: ClassVar[tuple[str, ...]]
    keys: ClassVar[Mapping[str, Holds]]

    @classmethod
    @abstractmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        """Read an entry that has its marks, and no key but its own. `on` checks the values."""


def keyed_rule(rule: object) -> KeyedRule:
    """Refuse whatever is no rule that users can state."""
    if not isinstance(rule, KeyedRule):
        raise InputError(f"expected a rule such as AnyOf or Consecutive, got {quote(rule)}")
    return rule


def bits_to_count(count: int, size: int) -> float:
    """Return `Rule.bits` for counting up to `count` failures among `size` processors."""
    return log2(1 + count * (size - count) / size)
