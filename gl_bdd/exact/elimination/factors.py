"""A module as a product of factors, none of which is negative, so that no sum of them cancels.

Every node has an index for its *value*. Every gate also has a *counter* of its deciding arguments,
which stops at the number that settles it. So a gate of any width costs one small index more.

A set of indices is held as bits. An index has as many as its states need, and is known by its
lowest. A table over a set of n bits then has 2^n entries at most.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from gl_bdd.exact.trees.modules import ALWAYS, Module

Index: TypeAlias = int
Indices: TypeAlias = int


class Input(NamedTuple):
    """The probabilities of a value. With no name, it is always true."""

    value: Index
    name: str | None


class Wire(NamedTuple):
    """It counts 1 if the value is `counted`, and otherwise 0."""

    value: Index
    counter: Index
    counted: bool


class Verdict(NamedTuple):
    """A gate's value is `when_full` if its wires fill the counter, and otherwise the opposite."""

    value: Index
    counter: Index
    when_full: bool


Factor: TypeAlias = Input | Wire | Verdict


@dataclass(frozen=True)
class Factors:
    """Summed over all indices but `top`, the product gives the probabilities of the top node."""

    factors: tuple[Factor, ...]
    states: Mapping[Index, int]
    counters: Indices
    top: Index

    def bits(self, index: Index) -> Indices:
        return (1 << _bits_for(self.states[index])) - 1 << index

    def size(self, indices: Indices) -> int:
        """Return the entries of a table over them."""
        size = 1 << indices.bit_count()
        for states, lowest_bits in self._with_spare_states.items():
            count = (indices & lowest_bits).bit_count()
            size = size * states**count >> _bits_for(states) * count
        return size

    @cached_property
    def _with_spare_states(self) -> dict[int, Indices]:
        """The counters whose number of states is no power of two, by that number."""
        found: dict[int, Indices] = {}
        for index, states in self.states.items():
            if states.bit_count() > 1:
                found[states] = found.get(states, 0) | 1 << index
        return found


def _bits_for(states: int) -> int:
    return (states - 1).bit_length()


def indices_of(factor: Factor) -> tuple[Index, ...]:
    return (factor.value,) if isinstance(factor, Input) else (factor.value, factor.counter)


def each_bit(indices: Indices) -> Iterator[int]:
    while indices:
        lowest = indices & -indices
        yield lowest.bit_length() - 1
        indices ^= lowest


def value_indices(module: Module) -> dict[int, Index]:
    return {node: index for index, node in enumerate([*_input_names(module), *module.gates])}


def _input_names(module: Module) -> Mapping[int, str | None]:
    return {ALWAYS: None} if abs(module.top) == ALWAYS else module.inputs


def factors_of(module: Module) -> Factors:
    names, value = _input_names(module), value_indices(module)
    factors: list[Factor] = [Input(value[node], name) for node, name in names.items()]
    states, counter = dict.fromkeys(value.values(), 2), len(value)
    for node, (least, args) in module.gates.items():
        falses_to_fail = len(args) - least + 1
        counts_true = least < falses_to_fail
        full = min(least, falses_to_fail)
        factors.append(Verdict(value[node], counter, counts_true))
        factors += (Wire(value[abs(arg)], counter, (arg > 0) == counts_true) for arg in args)
        states[counter] = full + 1
        counter += _bits_for(full + 1)
    counters = (1 << counter) - (1 << len(value))
    return Factors(tuple(factors), states, counters, value[abs(module.top)])
