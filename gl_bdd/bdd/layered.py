"""Diagrams that are built level by level, with no diagram library, and how to reduce them."""

from array import array
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gl_bdd.base.processors import Names
from gl_bdd.bdd.diagram import FIRST_INNER, INSIDE, OUTSIDE, Diagram
from gl_bdd.bdd.memory import out_of_memory

NodeNumbers: TypeAlias = NDArray[np.integer[Any]]

_TERMINALS = np.array([OUTSIDE, INSIDE], np.int32)
_KEY_BITS = 63
_BYTES_TO_REDUCE_A_NODE = 48


class Layer(NamedTuple):
    """The nodes of one level. A branch is a terminal, or 2 plus a place in the next layer."""

    level: int
    lows: NodeNumbers
    highs: NodeNumbers


@dataclass(frozen=True)
class Layered:
    """A diagram that is not reduced. That is enough for a sum, and layers can share arrays."""

    order: Names
    layers: Sequence[Layer]
    root: int

    @property
    def size(self) -> int:
        return sum(len(layer.lows) for layer in self.layers)

    def contains(self, failed: Collection[str]) -> bool:
        node = self.root
        for level, lows, highs in self.layers:
            if node >= FIRST_INNER:
                node = int((lows if self.order[level] in failed else highs)[node - FIRST_INNER])
        return node == INSIDE

    def reduced(self, memory: int) -> Diagram:
        """Merge equal nodes and drop idle ones, bottom up."""
        if self.size * _BYTES_TO_REDUCE_A_NODE > memory:
            raise out_of_memory(memory)
        kept: list[Layer] = []
        made, node_of = FIRST_INNER, _TERMINALS
        for level, lows, highs in reversed(self.layers):
            lows, highs = node_of[lows], node_of[highs]
            deciding = np.flatnonzero(lows != highs)
            firsts, numbers = distinct([(lows, made), (highs, made)], deciding)
            kept.append(Layer(level, lows[firsts], highs[firsts]))
            lows[deciding] = made + numbers
            made, node_of = made + len(firsts), np.concatenate([_TERMINALS, lows])
        return numbered_from_the_top(self.order, kept[::-1], int(node_of[self.root]), made)


def distinct(
    digits: Iterable[tuple[NDArray[Any], int]], among: NodeNumbers
) -> tuple[NodeNumbers, NodeNumbers]:
    """Group the positions `among` by their digits, each given with its radix.

    Return one position of each group, and the number of each position's group.
    """
    room = _KEY_BITS - len(among).bit_length()
    keys, bound = np.zeros(len(among), np.int64), 1
    for values, radix in digits:
        if (bound * radix) >> room:
            firsts, numbers = grouped(keys, bound)
            keys, bound = numbers.astype(np.int64), len(firsts)
        keys *= radix
        keys += values.take(among)
        bound *= radix
    firsts, numbers = grouped(keys, bound)
    return among[firsts], numbers


def grouped(keys: NDArray[np.int64], bound: int) -> tuple[NodeNumbers, NDArray[np.int32]]:
    """Like `distinct`, for keys below `bound`. The groups are numbered as their keys rise."""
    shift = len(keys).bit_length()
    if bound >> _KEY_BITS - shift:
        order = keys.argsort()
        keys = keys.take(order)
    else:  # a plain sort, with each position riding along, is several times quicker
        order = np.arange(len(keys))
        keys = keys << shift
        keys |= order
        keys.sort()
        np.bitwise_and(keys, (1 << shift) - 1, out=order)
        keys >>= shift
    fresh = np.zeros(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=fresh[1:])
    numbers = np.empty(len(keys), np.int32)
    numbers[order] = fresh.cumsum(dtype=np.int32)
    fresh[:1] = True
    return order.compress(fresh), numbers


def numbered_from_the_top(order: Names, layers: list[Layer], root: int, size: int) -> Diagram:
    """Number the nodes as `export` does, by level and then as first reached, so equals compare.

    Here a branch is a node's number, and those rise from the last layer to the first.
    """
    unreached = 2 * size
    first_reached = np.full(size, unreached, np.int64)
    first_reached[root] = 0
    final, levels, lows, highs = (np.empty(size, np.intc) for _ in range(4))
    for column in (final, lows, highs):
        column[:FIRST_INNER] = _TERMINALS
    levels[:FIRST_INNER] = len(order)
    old_stop, start = size, FIRST_INNER
    for layer in layers:
        old_start = old_stop - len(layer.lows)
        moments = first_reached[old_start:old_stop]
        reached = np.flatnonzero(moments != unreached)
        ranked, stop = reached[moments[reached].argsort()], start + len(reached)
        numbers = np.arange(start, stop)
        final[old_start + ranked] = numbers
        levels[start:stop] = layer.level
        for side, (column, branches) in enumerate(((lows, layer.lows), (highs, layer.highs))):
            column[start:stop] = branches[ranked]
            np.minimum.at(first_reached, column[start:stop], 2 * numbers + side)
        old_stop, start = old_start, stop
    columns = (levels[:start], final[lows[:start]], final[highs[:start]])
    return Diagram(order, int(final[root]), *(array("i", each.tobytes()) for each in columns))
