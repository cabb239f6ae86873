"""Split a sum that is too large for memory into independent slices, by fixing a few values."""

from collections import Counter
from functools import reduce
from operator import or_
from random import Random
from typing import NamedTuple

from gl_bdd.exact.elimination.annealing import COLD, anneal
from gl_bdd.exact.elimination.factors import Index, each_bit
from gl_bdd.exact.elimination.join_tree import JoinTree

# Slices are made this small where that costs little, so that many cores can each hold one.
_HANDY_ENTRIES = 2**24
_LEAST_SHARE_OF_WORK = 0.6
_MOST_FIXED = 30
_SWEEPS_AFTER_FIXING = 10


class Slicing(NamedTuple):
    """The values to fix, the tree that each slice then follows, and its largest table's entries."""

    fixed: list[Index]
    tree: JoinTree
    largest: int


def sliced(tree: JoinTree, most_entries: int, entry_cost: int) -> Slicing:
    """Bring every table down to `most_entries`, if fixing values can."""
    tree, random = tree.copy(), Random(0)
    fixed: list[Index] = []
    while True:
        costs = list(tree.costs())
        made = [table for cost in costs for table in cost.made]
        found = Slicing(fixed, tree, max((size for _, size in made), default=2))
        must = found.largest > most_entries
        large = (scope for scope, size in made if size > (most_entries if must else _HANDY_ENTRIES))
        # A counter cannot be fixed, since it stands for another count in each table.
        values = reduce(or_, large, 0) & ~tree.factors.counters & ~tree.scopes[tree.root]
        if not values or len(fixed) == _MOST_FIXED:
            return found
        # Work that does not involve the value is repeated in each slice.
        involving: Counter[Index] = Counter()
        for cost in costs:
            involving.update(dict.fromkeys(each_bit(cost.indices & values), cost.work(entry_cost)))
        [(value, work)] = involving.most_common(1)
        if not must and work / sum(each.work(entry_cost) for each in costs) < _LEAST_SHARE_OF_WORK:
            return found
        fixed.append(value)
        tree.scopes = [scope & ~(1 << value) for scope in tree.scopes]
        anneal(tree, _SWEEPS_AFTER_FIXING, random, entry_cost, COLD)
