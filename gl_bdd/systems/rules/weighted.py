"""Failed processors that weigh too much together."""

from bisect import bisect_left
from collections.abc import Collection, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import inf, lcm, log2
from typing import Any, ClassVar, NamedTuple, Self, cast

from gl_bdd.base.arithmetic import Number, as_decimal, exact_number
from gl_bdd.base.checks import items, quote
from gl_bdd.base.labelled import labelled_items
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.components.components import read_column
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import FALSE, TRUE, Expr, all_of, any_of, negation
from gl_bdd.logic.walk import post_order, solve
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.rule import EdgeBuilder, Holds, KeyedRule, Rule

_MOST_CASES = 500_000


@dataclass(frozen=True)
class Weighted(KeyedRule):
    """The system fails when the `weights` of the failed processors add up to `weight` or more."""

    weight: Number
    weights: Iterable[Number] | Mapping[str, Number]

    marks = ("weight",)
    keys: ClassVar = {"weight": Holds.VALUE, "weights": Holds.VALUES_BY_PROCESSOR}

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        if "weights" not in table:
            raise InputError("missing", "weights")
        return cls(table["weight"], table["weights"])

    def to_table(self) -> dict[str, Any]:
        return {"weight": self._limit, "weights": dict(self._by_name)}

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        given = self.weights
        if labelled_items(given) is None:
            given = items(given, "weights", "a list, or a table by name")
        by_name = read_column(grid.names, given, "weights")
        weights = {name: by_name[name] for name in grid.names if by_name.get(name)}
        limit, total = exact_number(self.weight, "weight"), sum(weights.values(), Fraction(0))
        if not 0 < limit <= total:
            cause = (
                f"must be above 0, and at most all the weights together ({as_decimal(total):.15g})"
            )
            raise InputError(f"{cause}, got {quote(self.weight)}", "weight")
        rule = self._checked(grid, works, weight=limit, weights=weights)
        rule.fires()  # now, since it refuses weights with too many sums
        return rule

    def fires(self) -> Expr:
        return negation(self._intact)

    def explain(self, failed: Collection[str]) -> str | None:
        lost = sum((self._by_name.get(name, Fraction(0)) for name in failed), Fraction(0))
        if lost < self._limit:
            return None
        weight, limit = as_decimal(lost), as_decimal(self._limit)
        return f"the failed processors weigh {weight:.15g}, and {limit:.15g} brings it down"

    def cap(self) -> int:
        lightest = accumulate(sorted(self._by_name.values()))
        return len(self.grid.names) - sum(total >= self._limit for total in lightest)

    def bits(self) -> float:
        """Its function is a diagram already, with two gates for a node."""
        gates = sum(1 for _ in post_order([self._intact]))
        return log2(1 + gates / 2 / len(self.grid.names))

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return self._intact

    @property
    def _limit(self) -> Fraction:
        return cast(Fraction, self.weight)

    @property
    def _by_name(self) -> Mapping[str, Fraction]:
        return cast(Mapping[str, Fraction], self.weights)

    @cached_property
    def _intact(self) -> Expr:
        states = [self.works[name] for name in self._by_name]
        return _lighter_than(self._limit, states, list(self._by_name.values()))


class _Case(NamedTuple):
    """`function` is the answer for every limit from `least` to `most`."""

    most: int
    least: int
    function: Expr


def _lighter_than(limit: Fraction, states: Sequence[Expr], weights: Sequence[Fraction]) -> Expr:
    """Limits that no sum of the remaining weights tells apart share one function."""
    unit = lcm(limit.denominator, *(weight.denominator for weight in weights))
    whole = [int(weight * unit) for weight in weights]
    beyond = 2 * sum(whole) + int(limit * unit) + 1
    remaining = [0] * (len(whole) + 1)
    for place in reversed(range(len(whole))):
        remaining[place] = remaining[place + 1] + whole[place]
    cases = [[_Case(0, -beyond, FALSE), _Case(beyond, total + 1, TRUE)] for total in remaining]
    made = 0

    def steps(goal: tuple[int, int]) -> Generator[tuple[int, int], _Case, _Case]:
        nonlocal made
        place, left = goal
        at = bisect_left(cases[place], (left, -inf))
        if cases[place][at].least <= left:
            return cases[place][at]
        if (made := made + 1) > _MOST_CASES:
            cause = f"they have more than {_MOST_CASES} partial sums that matter; round them"
            raise InputError(cause, "weights")
        weight = whole[place]
        works, failed = (yield place + 1, left), (yield place + 1, left - weight)
        function = works.function
        if failed.function is not function:
            function = any_of([all_of([states[place], function]), failed.function])
        most, least = min(works.most, failed.most + weight), max(works.least, failed.least + weight)
        cases[place].insert(at, _Case(most, least, function))
        return cases[place][at]

    return solve((0, int(limit * unit)), steps, {}).function
