"""Reduce a diagram that was built level by level, with no diagram library."""

from array import array
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gl_bdd.processors import Names
from gl_bdd.symbolic.diagram import FIRST_INNER, INSIDE, OUTSIDE, Diagram

Numbers: TypeAlias = NDArray[np.integer[Any]]

_TERMINALS = np.array([OUTSIDE, INSIDE], np.int32)
_KEY_BITS = 63


class Layer(NamedTuple):
    """The nodes of one level. A branch is a terminal, or 2 plus a place in the next layer."""

    level: int
    lows: Numbers
    highs: Numbers


def distinct(digits: Iterable[tuple[NDArray[Any], int]], among: Numbers) -> tuple[Numbers, Numbers]:
    """Group the positions `among` by their digits, each given with its radix.

    Return one position of each group, and the number of each position's group.
    """
    room = _KEY_BITS - len(among).bit_length()
    keys, bound = np.zeros(len(among), np.int64), 1
    for values, radix in digits:
        if (bound * radix) >> room:
            firsts, keys = _grouped(keys, bound)
            bound = len(firsts)
        keys *= radix
        keys += values.take(among)
        bound *= radix
    firsts, numbers = _grouped(keys, bound)
    return among[firsts], numbers


def _grouped(keys: NDArray[np.int64], bound: int) -> tuple[Numbers, NDArray[np.int64]]:
    shift = len(keys).bit_length()
    if bound >> _KEY_BITS - shift:
        order = keys.argsort()
        keys = keys[order]
    else:  # a plain sort, with each position riding along, is several times quicker
        keys = keys << shift | np.arange(len(keys))
        keys.sort()
        order = keys & (1 << shift) - 1
        keys >>= shift
    fresh = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=fresh[1:])
    numbers = np.empty(len(keys), np.int64)
    numbers[order] = fresh.cumsum() - 1
    return order[fresh], numbers


def reduced(order: Names, layers: list[Layer], root: int) -> Diagram:
    """Merge equal nodes and drop idle ones, bottom up. This empties `layers`."""
    kept: list[Layer] = []
    made, node_of = FIRST_INNER, _TERMINALS
    while layers:
        level, lows, highs = layers.pop()
        lows, highs = node_of[lows], node_of[highs]
        deciding = np.flatnonzero(lows != highs)
        firsts, numbers = distinct([(lows, made), (highs, made)], deciding)
        kept.append(Layer(level, lows[firsts], highs[firsts]))
        lows[deciding] = made + numbers
        made, node_of = made + len(firsts), np.concatenate([_TERMINALS, lows])
    return _numbered_from_the_top(order, kept[::-1], int(node_of[root]), made)


def _numbered_from_the_top(order: Names, layers: list[Layer], root: int, size: int) -> Diagram:
    """Number the nodes as `export` does, by level and then as first reached, so equals compare."""
    first_reached = np.full(size, 2 * size, np.int64)
    final, levels, lows, highs = (np.empty(size, np.intc) for _ in range(4))
    for column in (final, lows, highs):
        column[:FIRST_INNER] = _TERMINALS
    levels[:FIRST_INNER] = len(order)
    old_stop, start = size, FIRST_INNER
    for layer in layers:
        old_start, stop = old_stop - len(layer.lows), start + len(layer.lows)
        ranked = first_reached[old_start:old_stop].argsort()
        numbers = np.arange(start, stop)
        final[old_start + ranked] = numbers
        levels[start:stop] = layer.level
        for side, (column, branches) in enumerate(((lows, layer.lows), (highs, layer.highs))):
            column[start:stop] = branches[ranked]
            np.minimum.at(first_reached, column[start:stop], 2 * numbers + side)
        old_stop, start = old_start, stop
    columns = (array("i", column.tobytes()) for column in (levels, final[lows], final[highs]))
    return Diagram(order, int(final[root]), *columns)
