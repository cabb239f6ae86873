"""A module that is solved by elimination, as a `Part`."""

import decimal
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

import numpy as np

from gl_bdd.base.arithmetic import WORKING_PRECISION, as_decimal
from gl_bdd.base.progress import advance
from gl_bdd.bdd.memory import out_of_memory
from gl_bdd.components.laws import Chance, Floats
from gl_bdd.exact.elimination.contraction import Contraction, Kind, Weights
from gl_bdd.exact.elimination.scheme import COST_OF_A_DOUBLE, Scheme
from gl_bdd.exact.elimination.slicing import sliced
from gl_bdd.exact.elimination.tables import CASES, Tensor
from gl_bdd.measures.probability.conditionals import Pairs, difference_of, with_enough_digits
from gl_bdd.measures.probability.part import (
    LEAST_SAFE_DOUBLE,
    Conditional,
    Effort,
    Odds,
    Part,
    Summed,
    error_of_doubles,
)
from gl_bdd.measures.probability.sums import fractions_working
from gl_bdd.workers.hire import hired

_BYTES_FOR_AN_ENTRY = {float: 8, Decimal: 112, int: 256}
# A sum holds about so many times its largest table.
_TABLES_AT_ONCE = 6
_ENTRIES_WORTH_KEEPING_CLOSE = 2**19
# Quicker sums than this are not worth their rounding errors.
_LEAST_SECONDS_FOR_DOUBLES = 0.01


@dataclass(frozen=True)
class EliminatedPart(Part):
    """`memory` is the bytes that its tables may take."""

    scheme: Scheme
    memory: int

    def contains(self, failed: Collection[str]) -> bool:
        return self.scheme.module.holds(failed)

    def sums(self, chances: Mapping[str, Chance], effort: Effort) -> Summed:
        pairs = {name: [as_decimal(each) for each in chances[name][::-1]] for name in self._names}
        if self._tries_doubles(effort.tolerance):
            table, in_slices = self._contracted(pairs, float, effort)
            works, fails = self._up_and_down(table.entries)
            error = error_of_doubles(table.roundings)
            good_enough = error <= effort.tolerance or not self.scheme.has_all_digits
            if good_enough and min(works, fails) >= LEAST_SAFE_DOUBLE:
                return Summed(Chance(Decimal(works), Decimal(fails)), error, in_slices)
        table, in_slices = self._contracted(pairs, Decimal, effort)
        return Summed(Chance(*map(Decimal, self._up_and_down(table.entries))), 0.0, in_slices)

    def exact_probability(self, chances: Mapping[str, Chance]) -> Fraction:
        works = dict(zip(self._names, fractions_working(self._names, chances), strict=True))
        pairs = {name: (p.denominator - p.numerator, p.numerator) for name, p in works.items()}
        up, _ = self._up_and_down(self._contracted(pairs, int, Effort())[0].entries)
        return Fraction(up, prod(each.denominator for each in works.values()))

    def shares(self, odds: Odds, cases: int) -> tuple[Floats, Floats]:
        step = max(_ENTRIES_WORTH_KEEPING_CLOSE // self.scheme.largest_table, 1)
        given = {name: np.array(odds(name)[::-1]) for name in self._names}
        found = np.empty((2, cases))
        for start in range(0, cases, step):
            some = {name: pair[:, start : start + step] for name, pair in given.items()}
            table, _ = self._contracted(some, float, Effort())
            by_value = table.entries.T if table.indices[0] == CASES else table.entries
            found[:, start : start + step] = by_value.reshape(2, -1)
        up, down = self._up_and_down(found)
        # The smaller has the digits, and the larger must not pass 1.
        return np.where(up < down, up, 1 - down), np.where(up < down, 1 - up, down)

    def conditionals(self, chances: Mapping[str, Chance], up: bool) -> dict[str, Conditional]:
        if self.scheme.entries * _BYTES_FOR_AN_ENTRY[Decimal] > self.memory:
            raise out_of_memory(self.memory)
        names, idle = self._names, set[str]()

        def attempt(pairs: Pairs) -> tuple[list[Conditional], bool]:
            weights = {name: pair[::-1] for name, pair in zip(names, pairs, strict=True)}
            given = self._given_each_input(weights, Decimal, up)
            differences = {name: difference_of(*given[name]) for name in names}
            cancelled = {name for name, each in differences.items() if each is None}
            if cancelled and decimal.getcontext().prec == WORKING_PRECISION.prec:
                idle.update(self._never_critical(chances))
            found = [Conditional(*given[name], differences[name] or Decimal(0)) for name in names]
            return found, bool(cancelled - idle)

        found = with_enough_digits([chances[name] for name in names], attempt)
        return dict(zip(names, found, strict=True))

    def _never_critical(self, chances: Mapping[str, Chance]) -> Iterator[str]:
        """Yield inputs whose difference is exactly 0, which no number of digits would show.

        An input that can only push the top one way is such, if the vectors that can occur put the
        top down equally often with it false and with it true.
        """
        possible = {name: [int(bool(each)) for each in chances[name][::-1]] for name in self._names}
        counts = self._given_each_input(possible, int, up=False)
        return (name for name in self.scheme.module.unate_inputs() if len({*counts[name]}) == 1)

    def _given_each_input(
        self, weights: Weights, kind: Kind, up: bool
    ) -> dict[str, tuple[Any, Any]]:
        scheme = self.scheme
        contraction = Contraction(scheme.tree, weights, kind)
        found = contraction.given_each_input(up == (scheme.module.top > 0))
        return {name: (kind(if_false), kind(if_true)) for name, (if_false, if_true) in found}

    def _tries_doubles(self, tolerance: float) -> bool:
        scheme = self.scheme
        may_do = error_of_doubles(len(scheme.tree.parts)) <= tolerance
        worth_it = scheme.long_seconds > _LEAST_SECONDS_FOR_DOUBLES
        return (may_do and worth_it) or not scheme.has_all_digits

    def _contracted(
        self,
        weights: Weights,
        kind: Kind,
        effort: Effort,
    ) -> tuple[Tensor, bool]:
        """The slices depend on the memory alone, and are added in order, whoever sums them."""
        entries = self.memory // (_BYTES_FOR_AN_ENTRY[kind] * _TABLES_AT_ONCE)
        entry_cost = COST_OF_A_DOUBLE if kind is float else 1
        fixed, tree, largest = sliced(self.scheme.tree, entries, entry_cost)
        if largest > entries:
            raise out_of_memory(self.memory)
        contraction = Contraction(tree, weights, kind, fixed)
        if not fixed:
            return contraction(0), False
        slices = range(1 << len(fixed))
        total: Any = 0
        with (
            closing(hired(min(effort.jobs, entries // largest), effort.scheduler)) as workers,
            decimal.localcontext(WORKING_PRECISION),
        ):
            for number, table in workers.results(contraction, slices):
                total = total + table.entries
                advance("slice", number + 1, len(slices), evenly=True)
        return table._replace(entries=total, roundings=table.roundings + len(slices)), True

    def _up_and_down(self, by_value: Any) -> tuple[Any, Any]:
        false, true = by_value
        return (true, false) if self.scheme.module.top > 0 else (false, true)

    @cached_property
    def _names(self) -> list[str]:
        return list(self.scheme.module.inputs.values())
