"""Tables of doubles, decimals or integers, and the join of two. Nothing is ever subtracted."""

from collections.abc import Sequence
from functools import cache
from math import prod
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gl_bdd.exact.elimination.factors import Index, Indices

Entries: TypeAlias = NDArray[Any]

# The index of the cases of a batch. It has no bit, and is never summed over.
CASES: Index = -1
# Longer sums are taken in blocks, which keeps the bound on their rounding error small.
_MOST_TERMS_AT_ONCE = 4096
# Many products of smaller matrices than this are quicker with the batch innermost.
_LEAST_MATRIX_PRODUCT, _LEAST_BATCH = 512, 32
_LEAST_TO_GATHER, _ENTRIES_IN_A_ROW = 2**18, 2**14


class Tensor(NamedTuple):
    """`entries` has an axis for each of `indices`.

    A counter's axis gives what the table's own wires count. But if the table holds that gate's
    verdict, and so has the counter among `verdicts`, it gives what all other wires must count.
    No entry has been rounded more than `roundings` times on the way from any input.
    """

    entries: Entries
    indices: tuple[Index, ...]
    verdicts: Indices = 0
    roundings: int = 0


def join(one: Tensor, other: Tensor, scope: Indices, counters: Indices) -> Tensor:
    """Multiply two tables, and sum over each index that is not in `scope`."""
    small, large = (one, other) if one.entries.size < other.entries.size else (other, one)
    entries, indices, roundings = small.entries, [*small.indices], one.roundings + other.roundings
    summed, batch, kept = [], [], []
    for index in large.indices:
        if index not in small.indices:
            kept.append(index)
        elif index != CASES and not scope >> index & 1:
            summed.append(index)
        elif index == CASES or not counters >> index & 1:
            batch.append(index)
        else:
            axis = indices.index(index)
            roundings += entries.shape[axis]
            holders = (each.verdicts >> index & 1 for each in (small, large))
            entries = _as_matrix(entries, axis, *holders)
            indices.insert(axis + 1, _after_adding(index))
            summed.append(index)
    added = [index for index in indices if index not in summed and index not in batch]
    states = dict(zip((*indices, *large.indices), entries.shape + large.entries.shape, strict=True))
    sizes = [prod(map(states.__getitem__, each)) for each in (batch, added, summed, kept)]
    count, rows, terms, columns = sizes
    if rows * terms * columns < _LEAST_MATRIX_PRODUCT and count >= _LEAST_BATCH:
        left = _grouped(entries, indices, (added, summed, batch), (rows, terms, count))
        right = _grouped(*large[:2], (summed, kept, batch), (terms, columns, count))
        product, result = np.einsum("rtb,tcb->rcb", left, right), [*added, *kept, *batch]
    else:
        left = _grouped(entries, indices, (batch, added, summed), (count, rows, terms))
        right = _grouped(*large[:2], (batch, summed, kept), (count, terms, columns))
        product, result = _product_in_blocks(left, right), [*batch, *added, *kept]
    return Tensor(
        product.reshape([states[index] for index in result]),
        tuple(index if index >= CASES else _after_adding(index) for index in result),
        (one.verdicts | other.verdicts) & scope,
        roundings + min(terms, _MOST_TERMS_AT_ONCE) + terms // _MOST_TERMS_AT_ONCE,
    )


def _after_adding(counter: Index) -> Index:
    """Name the joined table's axis of a counter apart from the parts'. This is its own inverse."""
    return CASES - 1 - counter


def _as_matrix(entries: Entries, axis: int, has_verdict: int, other_has_verdict: int) -> Entries:
    """Turn a counter's axis into two: the other table's count, and the joined table's."""
    states = entries.shape[axis]
    if has_verdict:
        return entries.take(_sums(states), axis)
    backwards = np.flip(entries, axis)
    at_least = np.flip(np.add.accumulate(backwards, axis), axis)
    choices = np.concatenate([entries, at_least, np.zeros_like(entries.take([0], axis))], axis)
    return choices.take(_steps(states).T if other_has_verdict else _steps(states), axis)


@cache
def _sums(states: int) -> NDArray[np.intp]:
    counts = np.arange(states)
    sums: NDArray[np.intp] = np.minimum(counts[:, None] + counts, states - 1)
    return sums


@cache
def _steps(states: int) -> NDArray[np.intp]:
    """Say which of the `choices` leads from a row's count to a column's."""
    counts = np.arange(states)
    steps = counts - counts[:, None]
    steps[:, -1] += states  # any count that is large enough fills the counter
    return np.where(steps < 0, 2 * states, steps)


def _grouped(
    entries: Entries,
    indices: Sequence[Index],
    groups: Sequence[Sequence[Index]],
    sizes: Sequence[int],
) -> Entries:
    axes = [indices.index(index) for group in groups for index in group]
    turned = entries.transpose(axes)
    if entries.size >= _LEAST_TO_GATHER and entries.flags.c_contiguous and axes != sorted(axes):
        turned = _gathered(entries.reshape(-1), turned)
    return turned.reshape(sizes)


def _gathered(flat: Entries, view: Entries) -> Entries:
    """Copy a view of `flat` row by row. NumPy's own copy is slow where the last axes are short."""
    axes = [
        np.arange(n) * (step // flat.itemsize)
        for n, step in zip(view.shape, view.strides, strict=True)
    ]
    starts, places = np.zeros(1, np.intp), np.zeros(1, np.intp)
    while len(places) < _ENTRIES_IN_A_ROW:
        places = np.add.outer(axes.pop(), places).reshape(-1)
    for steps in axes:
        starts = np.add.outer(starts, steps).reshape(-1)
    rows = np.empty((len(starts), len(places)), flat.dtype)
    for start, row in zip(starts.tolist(), rows, strict=True):
        flat[start:].take(places, out=row, mode="clip")  # "raise" would buffer
    return rows


def _product_in_blocks(left: Entries, right: Entries) -> Entries:
    step = _MOST_TERMS_AT_ONCE
    product: Entries = left[:, :, :step] @ right[:, :step]
    for start in range(step, left.shape[2], step):
        product += left[:, :, start : start + step] @ right[:, start : start + step]
    return product
