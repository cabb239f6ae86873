"""Split a sum that is too large for memory into independent slices, by fixing a few values."""

from collections import Counter
from random import Random

from gl_bdd.bdd.memory import out_of_memory
from gl_bdd.exact.elimination.annealing import COLD, anneal
from gl_bdd.exact.elimination.factors import Index, each_bit
from gl_bdd.exact.elimination.join_tree import JoinTree, bits_of_work, tables_made

_MOST_FIXED = 40
_SWEEPS_AFTER_FIXING = 10


def sliced(
    tree: JoinTree, most_bits: int, entry_cost: int, memory: int
) -> tuple[JoinTree, list[Index]]:
    """Return a slice's tree, with no table of more than `most_bits`, and the values to fix."""
    tree, random = tree.copy(), Random(0)
    fixed: list[Index] = []
    while tree.most_bits() > most_bits:
        in_large_tables = 0
        work: Counter[Index] = Counter()
        for one, other, joined in tree.sides():
            for scope, bits in tables_made(one, other, joined, tree.counters):
                in_large_tables |= scope if bits > most_bits else 0
            cost = 1 << bits_of_work(one, other, joined, tree.counters)
            cost += entry_cost << joined.bit_count()
            work.update(dict.fromkeys(each_bit(one | other), cost))
        # A counter cannot be fixed, since it has another value in each table.
        values = in_large_tables & ~tree.counters & ~tree.scopes[-1]
        if not values or len(fixed) == _MOST_FIXED:
            raise out_of_memory(memory)
        # Work that does not involve the value is repeated in each slice.
        fixed.append(max(each_bit(values), key=work.__getitem__))
        tree.scopes = [scope & ~(1 << fixed[-1]) for scope in tree.scopes]
        anneal(tree, _SWEEPS_AFTER_FIXING, random, entry_cost, COLD)
    return tree, fixed
