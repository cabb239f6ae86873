"""Two-input gates, and the counters made of them.

A signal is twice the number of its source, plus 1 if it is negated. Source 0 is the constant 0,
the inputs follow, and then the gates in the order of their making.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import zip_longest
from typing import TypeAlias

from gl_bdd.models.splits import HALVING, Span, Split, new_spans

Signal: TypeAlias = int
Binary: TypeAlias = list[Signal]  # a number, least significant bit first

ZERO, ONE = 0, 1
AND, XOR = 0, 1


def negated(signal: Signal) -> Signal:
    return signal ^ 1


class Gates:
    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.made: list[tuple[int, Signal, Signal]] = []

    def input(self, row: int) -> Signal:
        return 2 * (row + 1)

    def both(self, one: Signal, other: Signal) -> Signal:
        if one <= ONE or other <= ONE:
            return max(one, other) if min(one, other) == ONE else ZERO
        return self._make(AND, one, other)

    def either(self, one: Signal, other: Signal) -> Signal:
        return negated(self.both(negated(one), negated(other)))

    def differ(self, one: Signal, other: Signal) -> Signal:
        return one ^ other if one <= ONE or other <= ONE else self._make(XOR, one, other)

    def all_of(self, signals: Iterable[Signal]) -> Signal:
        return reduce(self.both, signals, ONE)

    def any_of(self, signals: Iterable[Signal]) -> Signal:
        return reduce(self.either, signals, ZERO)

    def add(self, one: Binary, other: Binary) -> Binary:
        total, carry = [], ZERO
        for a, b in zip_longest(one, other, fillvalue=ZERO):
            odd = self.differ(a, b)
            total.append(self.differ(odd, carry))
            carry = self.either(self.both(a, b), self.both(odd, carry))
        return [*total, carry]

    def at_least(self, number: Binary, least: int) -> Signal:
        if least >> len(number):
            return ZERO
        reached = ONE
        for place, bit in enumerate(number):
            reached = (self.both if least >> place & 1 else self.either)(bit, reached)
        return reached

    def _make(self, kind: int, one: Signal, other: Signal) -> Signal:
        self.made.append((kind, one, other))
        return 2 * (self.inputs + len(self.made))


class Counter:
    """Counts the signals that are 1. It splits as a ring does, so a ring's terms share its sums."""

    def __init__(self, gates: Gates, signals: Sequence[Signal], split: Split = HALVING) -> None:
        self._gates = gates
        self._signals = signals
        self._split = split
        self._sums: dict[Span, Binary] = {}

    def total(self) -> Binary:
        return self.between(0, len(self._signals))

    def between(self, start: int, stop: int) -> Binary:
        for span, parts in new_spans(self._split, (start, stop), self._sums.__contains__):
            if parts:
                total = self._gates.add(*(self._sums[part] for part in parts))
                self._sums[span] = total[: (span[1] - span[0]).bit_length()]
            else:
                self._sums[span] = list(self._signals[slice(*span)])
        return self._sums[start, stop]
