"""Splits as trees over sets of processors, in a form that is quick to list and to change.

A set is a number with one bit for each processor. A tree and its mirror images are one tree.
"""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from random import Random
from typing import TypeAlias

from gl_bdd.base.processors import Names
from gl_bdd.logic.walk import post_order
from gl_bdd.models.splits import Nesting, Span, Split, parts_of

# The two parts that one split makes.
Fork: TypeAlias = tuple[int, int]
SplitTree: TypeAlias = tuple[Fork, ...]


def every_tree(leaves: Sequence[int]) -> list[SplitTree]:
    """There are (2n − 3)!! of them, so this is for a handful of `leaves`."""

    @cache
    def over(own: tuple[int, ...]) -> list[SplitTree]:
        trees: list[SplitTree] = [] if len(own) > 1 else [()]
        for chosen in range(2, 1 << len(own), 2):  # the first leaf stays on the left
            left, right = (
                tuple(leaf for at, leaf in enumerate(own) if chosen >> at & 1 == side)
                for side in (0, 1)
            )
            fork = ((sum(left), sum(right)),)
            trees += (fork + one + other for one in over(left) for other in over(right))
        return trees

    return over(tuple(leaves))


def tree_over(leaves: Sequence[int], split: Split) -> SplitTree:
    """Return the tree that `split` makes of the leaves in this order."""
    before = list(accumulate(leaves, initial=0))
    spans = post_order([(0, len(leaves))], lambda span: parts_of(split, span))
    return tuple(
        (before[left[1]] - before[left[0]], before[right[1]] - before[right[0]])
        for left, right in filter(None, (parts_of(split, span) for span in spans))
    )


def as_nesting(tree: SplitTree, names: Names) -> Nesting:
    """The part with the earliest processor goes on the left."""
    parts = {one | other: sorted((one, other), key=_first) for one, other in tree}
    order: list[str] = []
    middles: dict[Span, int] = {}
    pending = [(1 << len(names)) - 1]
    while pending:
        if (part := pending.pop()) in parts:
            left, right = parts[part]
            middles[len(order), len(order) + part.bit_count()] = len(order) + left.bit_count()
            pending += right, left
        else:
            order.append(names[part.bit_length() - 1])
    return Nesting(tuple(order), middles)


def with_a_part_moved(tree: SplitTree, random: Random) -> SplitTree:
    """Cut off some part, and put it beside another."""
    moved = random.choice(random.choice(tree))
    inside = [fork for fork in tree if not (fork[0] | fork[1]) & ~moved]
    rest = [(one & ~moved, other & ~moved) for one, other in tree if (one | other) & ~moved]
    whole = max(one | other for one, other in rest)
    rest = [fork for fork in rest if all(fork)]
    beside = random.choice([whole, *(part for fork in rest for part in fork)])

    def widened(part: int) -> int:
        return part if beside & ~part else part | moved

    return (*inside, *((widened(one), widened(other)) for one, other in rest), (beside, moved))


def _first(part: int) -> int:
    return part & -part
